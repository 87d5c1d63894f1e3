"""Building the home page's chart and rankings from the daily counts."""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import NamedTuple

from django.db.models import Max, Sum

from detection.models import Action, DailyCount
from lexicon.pages import server_date

GRID_STEPS = 4
_MAX_DATE_LABELS = 8
_TOP_ROWS = 8


class Share(NamedTuple):
    action: Action
    texts: int


class Day(NamedTuple):
    day: date
    shares: list[Share]
    total: int
    percent_of_axis: float
    is_labelled: bool


class Chart(NamedTuple):
    days: list[Day]
    totals: list[Share]
    total: int
    ticks: list[int]


class Ranked(NamedTuple):
    key: str
    label: str
    texts: int


def first_day(days: int) -> date:
    return server_date() - timedelta(days=days - 1)


def verdict_counts(days: int) -> dict[tuple[date, str], int]:
    rows = DailyCount.objects.filter(kind=DailyCount.Kind.ACTION, day__gte=first_day(days))
    return {(day, key): count for day, key, count in rows.values_list("day", "key", "count")}


def verdict_chart(
    counts: dict[tuple[date, str], int], days: int, actions: Sequence[Action]
) -> Chart:
    dates = [first_day(days) + timedelta(days=offset) for offset in range(days)]
    shares = [[Share(action, counts.get((day, action), 0)) for action in actions] for day in dates]
    totals = [sum(share.texts for share in of_day) for of_day in shares]
    step = _round_step(max(totals) / GRID_STEPS)
    label_every = -(-days // _MAX_DATE_LABELS)
    return Chart(
        days=[
            Day(day, of_day, total, 100 * total / (step * GRID_STEPS), not ago % label_every)
            for day, of_day, total, ago in zip(
                dates, shares, totals, reversed(range(days)), strict=True
            )
        ],
        totals=[
            Share(action, sum(counts.get((day, action), 0) for day in dates)) for action in actions
        ],
        total=sum(totals),
        ticks=[step * line for line in range(GRID_STEPS, -1, -1)],
    )


def _round_step(at_least: float) -> int:
    steps = (int(factor * 10**power) for power in range(20) for factor in (1, 1.5, 2, 3, 5, 7.5))
    return next(step for step in steps if step >= at_least)


def most_counted(kind: DailyCount.Kind, days: int) -> list[Ranked]:
    rows = (
        DailyCount.objects.filter(kind=kind, day__gte=first_day(days))
        .values("key")
        .annotate(name=Max("label"), texts=Sum("count"))
        .order_by("-texts", "key")
    )
    return [Ranked(row["key"], row["name"], row["texts"]) for row in rows[:_TOP_ROWS]]
