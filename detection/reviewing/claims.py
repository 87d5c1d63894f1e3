"""Handing each reviewer their own cards.

A claim only keeps a text out of colleagues' queues. It never refuses a decision: what guards
against two decisions is `reviews_decide`.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime, timedelta
from itertools import islice

from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone

from detection.console.models import Claim
from detection.models import Review
from detection.reviewing.floods import Flood, floods_in
from detection.services.decisions import decisions_lock

CARDS_AT_ONCE = 10
LIFETIME = timedelta(minutes=2)
_ATTEMPTS = 3
_ROWS_PER_INSERT = 500


def live_claims() -> QuerySet[Claim]:
    waiting = Review.objects.filter(pk=OuterRef("review"), status=Review.Status.PENDING)
    return Claim.objects.filter(Exists(waiting), lapses_at__gt=timezone.now())


def holders(ids: Collection[int], *, besides: str) -> dict[int, str]:
    """Return the colleague who has each of these texts, for those that one has."""
    claims = live_claims().filter(review__in=ids).exclude(reviewer=besides)
    return dict(claims.values_list("review", "reviewer"))


def cards_claim(waiting: QuerySet[Review], reviewer: str) -> list[Flood]:
    """Claim the first floods that no one has. A reviewer left with none shares a colleague's."""
    claimed: list[Flood] = []
    for _attempt in range(_ATTEMPTS):
        taken = Claim.objects.filter(lapses_at__gt=timezone.now()).values("review")
        # Outside the lock, which on SQLite would hold up the storing of texts.
        floods = floods_in(waiting.exclude(pk__in=taken))
        wanted = list(islice(floods, CARDS_AT_ONCE - len(claimed)))
        won = _claim_if_free(wanted, reviewer) if wanted else []
        claimed += won
        if len(won) == len(wanted):
            break
    if claimed or live_claims().filter(reviewer=reviewer).exists():
        return claimed
    return _share(waiting, reviewer)


def _claim_if_free(floods: list[Flood], reviewer: str) -> list[Flood]:
    with _claiming():
        taken = set(Claim.objects.values_list("review", flat=True))
        free = [flood for flood in floods if taken.isdisjoint(flood.ids)]
        _create([flood.ids for flood in free], reviewer)
    return free


def _share(waiting: QuerySet[Review], reviewer: str) -> list[Flood]:
    """Take the later half of the cards of the colleague who has most, but not the one in use."""
    wanted = live_claims().filter(Exists(waiting.filter(pk=OuterRef("review"))))
    hands: defaultdict[str, dict[int, bool]] = defaultdict(dict)
    for holder, card, is_in_use in wanted.order_by("pk").values_list("reviewer", "card", "in_use"):
        hands[holder][card] = is_in_use
    hand = max(hands.values(), key=len, default={})
    spare = [card for card, is_in_use in reversed(hand.items()) if not is_in_use]
    if not (cards := spare[: len(hand) // 2]):
        return []
    claims = wanted.filter(card__in=cards, in_use=False)
    seen = dict(claims.values_list("review", "pk"))
    floods = list(islice(floods_in(waiting.filter(pk__in=seen)), CARDS_AT_ONCE))
    with _claiming():
        # By the claims' own ids: a third reviewer may have taken these texts meanwhile.
        given_up = [seen[pk] for flood in floods for pk in flood.ids]
        Claim.objects.filter(pk__in=given_up, in_use=False).delete()
        return _claim_if_free(floods, reviewer)


def claims_renew(cards: Sequence[Sequence[int]], reviewer: str, *, in_use: Collection[int]) -> None:
    """Keep the reviewer's claims on these cards, and claim again the texts that no one has."""
    ids = [pk for card in cards for pk in card]
    with _claiming():
        own = Claim.objects.filter(review__in=ids, reviewer=reviewer)
        own.update(lapses_at=timezone.now() + LIFETIME, in_use=False)
        free = Review.objects.filter(pk__in=ids, status=Review.Status.PENDING)
        free = free.exclude(pk__in=Claim.objects.values("review"))
        free_ids = set(free.values_list("pk", flat=True))
        _create([sorted(free_ids.intersection(card)) for card in cards], reviewer)
        cards_in_use = list(own.filter(review__in=in_use).values_list("card", flat=True))
        own.filter(card__in=cards_in_use).update(in_use=True)


def claims_release(
    reviewer: str, ids: Collection[int] | None = None, *, as_of: datetime | None = None
) -> None:
    """Give up the reviewer's claims on these texts, or on all.

    Claims made or renewed after `as_of` stay: a reloaded page's goodbye can arrive late.
    """
    claims = Claim.objects.filter(reviewer=reviewer)
    if ids is not None:
        claims = claims.filter(review__in=ids)
    if as_of:
        claims = claims.filter(lapses_at__lte=min(as_of, timezone.now()) + LIFETIME)
    if claims.exists():
        with _claiming():
            claims.delete()


@contextmanager
def _claiming() -> Iterator[None]:
    with transaction.atomic():
        decisions_lock()
        Claim.objects.filter(lapses_at__lte=timezone.now()).delete()
        yield


def _create(cards: list[list[int]], reviewer: str) -> None:
    lapses_at = timezone.now() + LIFETIME
    claims = [
        Claim(review_id=pk, card=card[0], reviewer=reviewer, lapses_at=lapses_at)
        for card in cards
        for pk in card
    ]
    Claim.objects.bulk_create(claims, batch_size=_ROWS_PER_INSERT, ignore_conflicts=True)
