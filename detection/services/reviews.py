"""Storing texts for moderators, deciding on them, and forgetting them."""

import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any, NamedTuple
from uuid import UUID, uuid4

from django.conf import settings
from django.db import OperationalError, connection, transaction
from django.db.models import BigIntegerField, Exists, OuterRef, Q, QuerySet
from django.db.models.functions import Coalesce
from django.utils import timezone

from detection.checking import Verdict
from detection.checking.responses import MAX_LISTED_HITS, hit_as_dict
from detection.models import Action, Erasure, Receipt, Review, SampledText
from detection.models.review import DECIDED, ReviewDecision
from detection.services.decisions import decisions_lock, decisions_write, histories, without_texts
from detection.services.erasures import ERASURE_RETENTION, erasure_record

ROWS_PER_DELETE = 500
ROWS_PER_INSERT = 50
# Rows share a statement only while it stays far below MySQL's max_allowed_packet.
SHORT_TEXT_LENGTH = 5000
FEW_HITS = 20
TURN_SECONDS = 3
RECEIPT_RETENTION = timedelta(hours=24)
# The id of the client that sent a text, whether or not that client still exists.
SENDER_ID = Coalesce("client_id", "deleted_client_id", output_field=BigIntegerField())

_writing = threading.Lock()


@dataclass(frozen=True, slots=True)
class Submission:
    verdict: Verdict
    client_id: int | None = None
    request_id: str | int | None = None
    user: str = ""
    ip: str | None = None


class Decided(NamedTuple):
    done: list[int]
    conflicts: list[Review]


class Erased(NamedTuple):
    stored: int
    sampled: int


def reviews_store(submissions: Sequence[Submission]) -> list[int]:
    """Store all of the texts or none, and return their ids in order."""
    reviews = [_review(submission) for submission in submissions]
    in_bulk = connection.features.can_return_rows_from_bulk_insert and all(
        len(review.text) <= SHORT_TEXT_LENGTH and len(review.hits) <= FEW_HITS for review in reviews
    )
    with turn_to_write(), transaction.atomic():
        if in_bulk:
            Review.objects.bulk_create(reviews, batch_size=ROWS_PER_INSERT)
        else:
            for review in reviews:
                review.save()
    return [review.pk for review in reviews]


@contextmanager
def turn_to_write() -> Iterator[None]:
    """SQLite's writers wait by sleeping ever longer, so this process's queue up here instead."""
    # Inside a transaction the caller has the database's lock already.
    if connection.vendor != "sqlite" or connection.in_atomic_block:
        yield
        return
    # Behind a long import, waiting on would take every thread that answers from memory.
    if not _writing.acquire(timeout=TURN_SECONDS):
        raise OperationalError("database is locked")
    try:
        yield
    finally:
        _writing.release()


def _review(submission: Submission) -> Review:
    verdict = submission.verdict
    hits = [hit_as_dict(hit, "") for hit in verdict.hits[:MAX_LISTED_HITS]]
    for hit in hits:
        del hit["matched"]
    return Review(
        client_id=submission.client_id,
        request_id=submission.request_id,
        user=submission.user,
        ip=submission.ip,
        text=verdict.text,
        text_format=verdict.rules.text_format,
        policy=verdict.rules.name,
        action=verdict.action,
        reason=verdict.reason,
        rank=verdict.rank or "",
        categories=list(verdict.categories),
        hits=hits,
        score=verdict.score,
        score_spans=verdict.score_spans() if verdict.has_notable_score else None,
        status=Review.Status.PENDING if verdict.action == Action.REVIEW else Review.Status.LOGGED,
    )


@transaction.atomic
def reviews_decide(
    ids: Iterable[int],
    *,
    status: str,
    moderator: str,
    note: str = "",
    seen_decided_at: datetime | None = None,
    batch: UUID | None = None,
) -> Decided:
    """Approve or reject texts, leaving alone any whose decision the moderator has not seen.

    To overrule decisions, pass the latest of their `decided_at` as `seen_decided_at`. Ids that
    no longer exist are in neither list of the result. `decisions_undo` takes the `batch`.
    """
    if status not in DECIDED:
        raise ValueError(f'A decision is "approved" or "rejected", not "{status}".')
    clock, batch = decisions_lock(), batch or uuid4()
    reviews = list(without_texts(Review.objects.filter(pk__in=list(ids))))
    result, rows = Decided([], []), []
    for review in reviews:
        is_seen = seen_decided_at and review.decided_at and review.decided_at <= seen_decided_at
        if review.is_decided and not is_seen:
            result.conflicts.append(review)
            continue
        result.done.append(review.pk)
        rows.append(
            ReviewDecision(
                review_id=review.pk,
                status=status,
                previous_status=review.status,
                decided_by=moderator,
                note=note,
                batch=batch,
            )
        )
    decisions_write(clock, [(row, row) for row in rows], histories(reviews))
    return result


def reviews_erase(user: str, *, client_id: int | None = None) -> Erased:
    """Delete every stored and sampled text of one user, at one client or at all."""
    _check_named(user)
    erasure_record(user, client_id)
    return _erase(Q(user=user) if client_id is None else Q(user=user, client_id=client_id))


def reviews_erase_at_deleted_client(user: str, client_id: int | None) -> Erased:
    """Delete every stored and sampled text of one user of a deleted client.

    None stands for all the clients that were deleted without their id being recorded.
    """
    _check_named(user)
    return _erase(Q(user=user, client__name=None, sender_id=client_id))


def _check_named(user: str) -> None:
    if not user:
        raise ValueError("Name the user whose texts are to be erased.")


def _erase(texts: Q) -> Erased:
    # In this order, because a spot check moves a text from the sample to the stored ones.
    sampled = delete_rows(SampledText.objects.alias(sender_id=SENDER_ID).filter(texts))
    stored = delete_rows(Review.objects.alias(sender_id=SENDER_ID).filter(texts))
    return Erased(stored, sampled)


def reviews_prune() -> int:
    """Delete old receipts and erasure records, and the stored and sampled texts past retention.

    A text goes whether or not it was decided. Returns how many stored texts were deleted.
    """
    now = timezone.now()
    delete_rows(Receipt.objects.filter(created_at__lt=now - RECEIPT_RETENTION))
    delete_rows(Erasure.objects.filter(created_at__lt=now - ERASURE_RETENTION))
    # Release 1.0 leaves these behind, and so does a decision at the moment of an erasure.
    has_text = Exists(Review.objects.filter(pk=OuterRef("review")))
    delete_rows(ReviewDecision.objects.filter(~has_text))
    days = settings.WORDGUARD_REVIEW_RETENTION_DAYS
    return _erase(Q(created_at__lt=now - timedelta(days=days))).stored if days else 0


def delete_rows(rows: QuerySet[Any]) -> int:
    """Delete in short transactions, so that storing new texts never waits long. Counts the rows."""
    deleted = 0
    while ids := list(rows.values_list("pk", flat=True)[:ROWS_PER_DELETE]):
        _total, by_model = rows.model.objects.filter(pk__in=ids).only("pk").delete()
        deleted += by_model.get(rows.model._meta.label, 0)
    return deleted
