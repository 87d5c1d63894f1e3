"""The history of decisions on stored texts: adding to it, reading it, and undoing.

A text's own columns hold the decision in force, and `ReviewDecision` holds every one. Release 1.0
writes only the columns, so a decision that the history lacks is read from them, and is copied
into the history before anything replaces it.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import timedelta
from typing import NamedTuple
from uuid import UUID, uuid4

from django.db import transaction
from django.db.models import OuterRef, QuerySet
from django.utils import timezone

from detection.models import Action, DecisionClock, Review
from detection.models.review import ReviewDecision
from detection.signals import reviews_decided

_ROWS_PER_INSERT = 500


class Undone(NamedTuple):
    done: list[int]
    # How many texts were left alone, because they have been decided again or undone already.
    skipped: int


def decisions_lock() -> DecisionClock:
    """Wait until no one else is deciding. The lock lasts as long as the transaction."""
    return DecisionClock.objects.select_for_update().get_or_create(pk=1)[0]


def without_texts(reviews: QuerySet[Review]) -> QuerySet[Review]:
    return reviews.defer("text", "hits", "score_spans", "categories", "request_id").order_by("pk")


def histories(reviews: Sequence[Review]) -> dict[int, list[ReviewDecision]]:
    """Return each text's decisions and undos, the oldest first."""
    found: dict[int, list[ReviewDecision]] = {review.pk: [] for review in reviews}
    touched = [review for review in reviews if review.decided_at]
    for row in ReviewDecision.objects.filter(review__in=touched).order_by("decided_at"):
        found[row.review_id].append(row)
    for review in touched:
        history = found[review.pk]
        if review.is_decided and (not history or history[-1].decided_at != review.decided_at):
            history.append(_unrecorded(review, history))
    return found


def _unrecorded(review: Review, history: list[ReviewDecision]) -> ReviewDecision:
    was_queued = review.action == Action.REVIEW or review.is_spot_check
    first_status = Review.Status.PENDING if was_queued else Review.Status.LOGGED
    return ReviewDecision(
        review_id=review.pk,
        status=review.status,
        previous_status=history[-1].status if history else first_status,
        decided_at=review.decided_at or review.created_at,
        decided_by=review.decided_by,
        note=review.note,
    )


def not_undone(history: Iterable[ReviewDecision]) -> list[ReviewDecision]:
    """Return the decisions that no undo took back. The last of them is in force."""
    decisions: list[ReviewDecision] = []
    for row in history:
        if not row.is_undo:
            decisions.append(row)
        elif decisions:
            decisions.pop()
    return decisions


def decisions_write(
    clock: DecisionClock,
    changes: Sequence[tuple[ReviewDecision, ReviewDecision | None]],
    earlier: dict[int, list[ReviewDecision]],
) -> None:
    """Save new rows of one batch, each with the decision that it puts in force, if any."""
    by_columns: defaultdict[tuple[str, str, str], list[int]] = defaultdict(list)
    rows = []
    for row, in_force in changes:
        row.decided_at = max(timezone.now(), clock.last_decided_at + timedelta(microseconds=1))
        clock.last_decided_at = row.decided_at
        rows += [*(each for each in earlier[row.review_id] if each.pk is None), row]
        author, note = (in_force.decided_by, in_force.note) if in_force else ("", "")
        by_columns[row.status, author, note].append(row.review_id)
    ReviewDecision.objects.bulk_create(rows, batch_size=_ROWS_PER_INSERT)
    latest = ReviewDecision.objects.filter(review=OuterRef("pk")).order_by("-pk")
    for (status, author, note), ids in by_columns.items():
        Review.objects.filter(pk__in=ids).update(
            status=status, decided_at=latest.values("decided_at")[:1], decided_by=author, note=note
        )
    clock.save()
    reviews_decided.send(Review, ids=[row.review_id for row, _in_force in changes])


@transaction.atomic
def decisions_undo(batch: UUID, *, moderator: str) -> Undone:
    """Give a batch's texts the status that they had before it, unless they were decided again.

    Each gets a new `decided_at`, even if it waits again, so that a client that polls is told.
    """
    clock = decisions_lock()
    decided = ReviewDecision.objects.filter(batch=batch, is_undo=False)
    reviews = list(without_texts(Review.objects.filter(pk__in=decided.values("review"))))
    earlier, undo_batch = histories(reviews), uuid4()
    changes = []
    for review in reviews:
        decisions = not_undone(earlier[review.pk])
        if decisions and decisions[-1].batch == batch:
            undo = ReviewDecision(
                review_id=review.pk,
                status=decisions.pop().previous_status,
                previous_status=review.status,
                decided_by=moderator,
                batch=undo_batch,
                is_undo=True,
            )
            changes.append((undo, decisions[-1] if decisions else None))
    decisions_write(clock, changes, earlier)
    return Undone([undo.review_id for undo, _in_force in changes], len(reviews) - len(changes))
