"""Lays out curves of harmful texts found against clean texts flagged, for an SVG."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from django_stubs_ext import StrOrPromise

from detection.learning.report import percent

WIDTH, HEIGHT = 560, 240
# The clean texts' axis is logarithmic, since the rates that matter are small.
_LEAST_RATE, _MOST_RATE = 0.001, 0.2
_RATE_TICKS = (0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2)
_FOUND_TICKS = (0, 0.25, 0.5, 0.75, 1)


class Point(NamedTuple):
    x: int
    y: int
    clean: str
    harmful: str


class Series(NamedTuple):
    style: str
    label: StrOrPromise
    points: list[Point]


class Chart(NamedTuple):
    series: list[Series]
    columns: list[tuple[int, str]]
    rows: list[tuple[int, str]]
    width: int = WIDTH
    height: int = HEIGHT


def series(style: str, label: StrOrPromise, curve: Sequence[Sequence[float]]) -> Series:
    points = [
        Point(_x(rate), _y(found), percent(rate), percent(found)) for rate, found, *_ in curve
    ]
    return Series(style, label, points)


def chart(*lines: Series) -> Chart:
    columns = [(_x(rate), f"{100 * rate:g}%") for rate in _RATE_TICKS]
    return Chart(list(lines), columns, [(_y(found), f"{found:.0%}") for found in _FOUND_TICKS])


def _x(rate: float) -> int:
    inside = min(max(rate, _LEAST_RATE), _MOST_RATE)
    return round(WIDTH * math.log(inside / _LEAST_RATE, _MOST_RATE / _LEAST_RATE))


def _y(found: float) -> int:
    return round(HEIGHT * (1 - found))
