"""Flat arrays of numbers, which compiled code reads without touching a Python object."""

from array import array
from typing import Any


def zeros32(size: int) -> "array[int]":
    return array("I", [0]) * size


def zeros64(size: int) -> "array[int]":
    return array("Q", [0]) * size


def grown32(numbers: Any, needed: int) -> "array[int]":
    """Return a copy with room for `needed` numbers and half as many again."""
    larger = zeros32(needed + needed // 2)
    memoryview(larger)[: len(numbers)] = memoryview(numbers)
    return larger
