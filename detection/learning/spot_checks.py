"""Puts a few texts that passed into the review queue, and estimates from them what is missed."""

import math
import random
from datetime import timedelta
from functools import partial
from typing import NamedTuple

from django.db import transaction
from django.db.models import Sum
from django.utils import timezone

from detection.learning.models import LearningState
from detection.models import Action, DailyCount, Policy, Review, SampledText
from detection.models.review import DECIDED, ReceivedText
from detection.sampling.selectors import latest_stored, random_sample
from lexicon.pages import server_date

MAX_DRAWN = 1000
ESTIMATE_DAYS = 30
LEAST_FOR_ESTIMATE = 20
REASON = "a spot check"
_NOT_HELD = (Action.PASS, Action.MASK)
_STORED_SEARCHED = 10_000
_DAY = timedelta(days=1)
_COPIED_FIELDS = (
    *(field.attname for field in ReceivedText._meta.fields),
    *("client_id", "text_format", "action"),
)
_Z_FOR_95_PERCENT = 1.96


class MissEstimate(NamedTuple):
    """The share of passed texts that are harmful, with its 95% interval."""

    checked: int
    share: float
    least: float
    most: float
    passed: int

    @property
    def is_reliable(self) -> bool:
        return self.checked >= LEAST_FOR_ESTIMATE


def spot_checks_draw(count: int, *, newer_than: timedelta | None = None) -> int:
    """Queue texts at random that were not held, and return how many there were.

    They come from the sample of traffic, and from what a policy with a sample stores in its place.
    """
    recent = {"created_at__gt": timezone.now() - newer_than} if newer_than else {}
    sampled = random_sample().filter(action__in=_NOT_HELD, **recent)
    percents = dict(
        Policy.objects.filter(sample_percent__gt=0).values_list("name", "sample_percent")
    )
    stored = latest_stored(_STORED_SEARCHED).filter(
        status=Review.Status.LOGGED, action__in=_NOT_HELD, policy__in=percents, **recent
    )
    candidates = [partial(_queue_sampled, pk) for pk in sampled.values_list("pk", flat=True)]
    for pk, policy in stored.values_list("pk", "policy"):
        # At the sample's rate, or the stored kinds of text would crowd out the others.
        if random.random() * 100 < percents[policy]:
            candidates.append(partial(_queue_stored, pk, percents[policy] / 100))
    return sum(queue() for queue in random.sample(candidates, min(count, len(candidates))))


def spot_checks_draw_due() -> None:
    """Draw the spot checks that are due since the last, until a day's worth is waiting.

    Each draw is from the past 24 hours, so that every time of day has the same chance.
    """
    state, now = LearningState.load(), timezone.now()
    elapsed = min(_DAY, now - state.spot_checked_at) if state.spot_checked_at else _DAY
    waiting = Review.objects.filter(status=Review.Status.PENDING, spot_check_rate__gt=0).count()
    due = min(int(state.daily_spot_checks * (elapsed / _DAY)), state.daily_spot_checks - waiting)
    if due > 0 and spot_checks_draw(due, newer_than=_DAY):
        LearningState.objects.update_or_create(pk=state.pk, defaults={"spot_checked_at": now})


@transaction.atomic
def _queue_sampled(pk: int) -> bool:
    """Move a text out of the sample. An erasure deletes from there first, so it misses neither."""
    text = SampledText.objects.select_for_update().filter(pk=pk).first()
    if text is None:
        return False
    fields = {name: getattr(text, name) for name in _COPIED_FIELDS}
    Review.objects.create(**fields, reason=REASON, spot_check_rate=text.rate)
    text.delete()
    return True


def _queue_stored(pk: int, rate: float) -> bool:
    undecided = Review.objects.filter(pk=pk, status=Review.Status.LOGGED)
    return bool(undecided.update(status=Review.Status.PENDING, spot_check_rate=rate))


def miss_estimate() -> MissEstimate | None:
    """Estimate from the last month's decided spot checks. Returns None if there are none."""
    since = timezone.now() - timedelta(days=ESTIMATE_DAYS)
    checks = Review.objects.filter(
        spot_check_rate__gt=0, action=Action.PASS, created_at__gte=since
    ).filter(status__in=DECIDED)
    decisions = [
        (1 / (rate or 1), status == Review.Status.REJECTED)
        for rate, status in checks.values_list("spot_check_rate", "status")
    ]
    if not decisions:
        return None
    total = sum(weight for weight, _harmful in decisions)
    share = sum(weight for weight, harmful in decisions if harmful) / total
    effective_size = total**2 / sum(weight**2 for weight, _harmful in decisions)
    passed = DailyCount.objects.filter(
        kind=DailyCount.Kind.ACTION,
        key=Action.PASS,
        day__gte=server_date(since),
    ).aggregate(texts=Sum("count", default=0))["texts"]
    return MissEstimate(len(decisions), share, *_wilson_interval(share, effective_size), passed)


def _wilson_interval(share: float, size: float) -> tuple[float, float]:
    spread = _Z_FOR_95_PERCENT**2 / size
    centre = (share + spread / 2) / (1 + spread)
    half = math.sqrt(spread * (share * (1 - share) + spread / 4)) / (1 + spread)
    return max(0, centre - half), min(1, centre + half)
