"""Reading words' hits and reviewers' decisions over the last 30 days."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import Any

from django.db.models import (
    BigIntegerField,
    Case,
    CharField,
    Count,
    OuterRef,
    Q,
    QuerySet,
    Sum,
    When,
)
from django.db.models.functions import Cast
from django.utils import timezone

from detection.health.models import Decision
from detection.models import DailyCount
from lexicon.pages import server_date

DAYS = 30


@dataclass(slots=True)
class Figures:
    """Numbers of texts: a word counts once in each text that it hits."""

    hits: int = 0
    sound_hits: int = 0
    decided: int = 0
    approved: int = 0

    @property
    def approved_share(self) -> str:
        return f"{self.approved / self.decided:.0%}" if self.decided else ""


def days() -> list[date]:
    """Return the days of the period, ending with today."""
    today = server_date()
    return [today - timedelta(days=ago) for ago in reversed(range(DAYS))]


def period_start() -> datetime:
    return datetime.combine(days()[0], time.min, timezone.get_default_timezone())


def daily_counts(word_ids: Collection[int], *kinds: str) -> QuerySet[DailyCount]:
    # With the days listed, the index finds each row. With a range, every word's would be read.
    return DailyCount.objects.filter(kind__in=kinds, day__in=days(), key__in=map(str, word_ids))


def word_figures(word_ids: Collection[int] | None = None) -> defaultdict[int, Figures]:
    """Return the figures of these words, or of all that have any."""
    kinds = (DailyCount.Kind.WORD, DailyCount.Kind.SOUND)
    decisions = Decision.objects.filter(received_at__gte=period_start())
    if word_ids is None:
        counts = DailyCount.objects.filter(kind__in=kinds, day__in=days())
    else:
        counts, decisions = daily_counts(word_ids, *kinds), decisions.filter(word__in=word_ids)
    figures: defaultdict[int, Figures] = defaultdict(Figures)
    for key, kind, texts in counts.values_list("key", "kind").annotate(Sum("count")):
        if key.isdecimal():  # the other keys name detectors
            name = "hits" if kind == DailyCount.Kind.WORD else "sound_hits"
            setattr(figures[int(key)], name, texts)
    totals = decisions.values_list("word").annotate(Count("pk"), yes=Count("pk", Q(approved=True)))
    for word_id, decided, approved in totals:
        figures[word_id].decided, figures[word_id].approved = decided, approved
    return figures


def hits_by_day(word_id: int) -> list[tuple[date, int]]:
    counts = dict(daily_counts([word_id], DailyCount.Kind.WORD).values_list("day", "count"))
    return [(day, counts.get(day, 0)) for day in days()]


def texts_checked_by_day() -> dict[date, int]:
    counts = DailyCount.objects.filter(kind=DailyCount.Kind.ACTION, day__in=days())
    return dict(counts.values_list("day").annotate(Sum("count")))


def has_hits(*, ever: bool = False) -> Q:
    """Return the condition that a word hit in the period, or on any day whose counts are kept."""
    # Digits sort before the letters of the detectors' names.
    counts = DailyCount.objects.filter(kind=DailyCount.Kind.WORD, key__lt="a")
    if not ever:
        counts = counts.filter(day__in=days())
    return Q(pk__in=counts.values(word_id=Cast("key", BigIntegerField())))


def hits_expression() -> Any:
    """Return a word's hits as an expression to sort by. Only words that hit are added up."""
    key = Cast(OuterRef("pk"), CharField())
    counts = DailyCount.objects.filter(kind=DailyCount.Kind.WORD, day__in=days(), key=key)
    total = counts.values("kind").annotate(total=Sum("count")).values("total")
    return Case(When(has_hits(), then=total), default=0, output_field=BigIntegerField())
