"""What previews read: the texts to search, and the allow phrases that apply."""

import heapq
from collections.abc import Iterator
from datetime import datetime
from itertools import islice
from operator import attrgetter
from typing import NamedTuple

from django.db.models import QuerySet
from django.db.models.functions import Coalesce, Left

from detection.live.loaded import entry_for
from detection.models import Action, Review, SampledText
from lexicon.models import Kind, Word
from lexicon.selectors import word_snapshots
from lexicon.text import Entry

CHARACTERS_SEARCHED = 5000


class RecentText(NamedTuple):
    text: str
    text_format: str
    policy: str
    rate: float
    created_at: datetime


def random_sample() -> QuerySet[SampledText]:
    """Return the texts that were kept at random, the newest first."""
    return SampledText.objects.filter(rate__gt=0).order_by("-pk")


def recent_texts(limit: int) -> Iterator[RecentText]:
    """Yield at most `limit` texts of ordinary traffic, the newest first.

    They are the sample, and the texts that passed a policy that stores all of those.
    """
    sampled = random_sample().values_list(*RecentText._fields)[:limit]
    passed = latest_stored(limit).filter(action=Action.PASS)
    sources = map(RecentText._make, sampled.iterator()), _beginnings(passed)
    return islice(heapq.merge(*sources, key=attrgetter("created_at"), reverse=True), limit)


def flagged_texts(limit: int) -> Iterator[RecentText]:
    """Yield the texts that did not pass, among the latest `limit` stored ones, the newest first."""
    return _beginnings(latest_stored(limit).exclude(action=Action.PASS))


def allowed_entries() -> Iterator[Entry]:
    """Yield the allow phrases in force, which would also excuse a new word's hits."""
    return map(entry_for, word_snapshots(Word.objects.active().filter(kind=Kind.ALLOW)))


def latest_stored(limit: int) -> QuerySet[Review]:
    # Bounded by id: `action` has no index, and the table can hold millions of texts.
    reviews = Review.objects.order_by("-pk")
    beyond = reviews.values_list("pk", flat=True)[limit : limit + 1].first()
    return reviews.filter(pk__gt=beyond or 0)


def _beginnings(reviews: QuerySet[Review]) -> Iterator[RecentText]:
    text, rate = Left("text", CHARACTERS_SEARCHED), Coalesce("spot_check_rate", 1.0)
    rows = reviews.values_list(text, "text_format", "policy", rate, "created_at")
    return map(RecentText._make, rows.iterator())
