"""Flat arrays of numbers, which compiled code reads without touching a Python object."""

import contextlib
import ctypes
import mmap
from typing import Any

_HUGE_PAGE = 2 << 20
_WORTH_A_HUGE_PAGE = _HUGE_PAGE // 4


def zeros32(size: int) -> Any:
    return _zeros(4 * size).cast("I")


def zeros64(size: int) -> Any:
    return _zeros(8 * size).cast("Q")


def copied32(numbers: Any, size: int) -> Any:
    """Return a copy of `numbers`, filled up with zeros to `size`."""
    copy = zeros32(size)
    copy[: len(numbers)] = memoryview(numbers)
    return copy


def copied64(numbers: Any, size: int = 0) -> Any:
    copy = zeros64(size or len(numbers))
    copy[: len(numbers)] = memoryview(numbers)
    return copy


def _zeros(size: int) -> memoryview:
    if size < _WORTH_A_HUGE_PAGE or not hasattr(mmap, "MADV_HUGEPAGE"):
        return memoryview(bytearray(size))
    # Large tables are read at random, and with small pages most reads would miss the TLB too.
    try:
        memory = mmap.mmap(-1, size + 2 * _HUGE_PAGE, flags=mmap.MAP_PRIVATE)
    except OSError as error:
        raise MemoryError from error
    with contextlib.suppress(OSError):  # a kernel without huge pages
        memory.madvise(mmap.MADV_HUGEPAGE)
    start = -ctypes.addressof(ctypes.c_char.from_buffer(memory)) % _HUGE_PAGE
    return memoryview(memory)[start : start + size]
