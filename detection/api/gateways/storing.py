"""Stores one row for a text that a gateway posts many times, and keeps that row up to date.

A `Receipt` leads from a call's id, or from an answer's beginning, to the row.
"""

import logging
from collections.abc import Callable
from datetime import timedelta

from django.db import Error as DatabaseError
from django.db import transaction
from django.utils import timezone
from django.utils.crypto import salted_hmac

from detection.api import metrics
from detection.api.errors import database
from detection.live.policies import SEVERITY
from detection.models import Client, Receipt, Review
from detection.services.reviews import Submission, reviews_store, turn_to_write

logger = logging.getLogger(__name__)

# After this long, the same call id or the same words belong to a new answer.
ANSWER_LIFETIME = timedelta(hours=1)
# An answer is filed under its beginnings of these lengths.
_BEGINNINGS = (1, 2, 4, 8, 16, 32, 64, 128, 256)
_MOST_COMPARED = 50


def text_store(submission: Submission) -> bool:
    """Store a text that is posted only once. Like the others here, returns whether it did."""
    return _attempt(lambda: bool(reviews_store([submission])))


def call_store(submission: Submission) -> bool:
    """Store the first text of the call that `request_id` names. A later one may replace it."""
    keys = [_key(submission, "call")]
    return _attempt(lambda: _store_once(submission, keys, keys, lambda stored: True))


def answer_store(submission: Submission) -> bool:
    """Store an answer that has no id, unless it continues one that is stored or is part of one."""
    text = submission.verdict.text
    beginnings = [text[:size] for size in _BEGINNINGS if size <= len(text)]
    # Many answers share a short beginning, so an answer's longest one has a key of its own kind.
    longest = [_key(submission, f"longest:{each}") for each in beginnings]
    shorter = [_key(submission, f"shorter:{each}") for each in beginnings]
    sought, filed = [*longest, shorter[-1]], [longest[-1], *shorter[:-1]]

    def is_same(stored: Review | None) -> bool:
        return stored is not None and (text.startswith(stored.text) or stored.text.startswith(text))

    return _attempt(lambda: _store_once(submission, sought, filed, is_same))


def _key(submission: Submission, part: str) -> str:
    # Salted, so that a receipt cannot confirm a guess at a deleted text.
    identity = repr((submission.client_id, submission.user, submission.request_id, part))
    return salted_hmac(__name__, identity, algorithm="sha256").hexdigest()


def _attempt(store: Callable[[], bool]) -> bool:
    """A gateway does not wait for a review, so every verdict stands without its record."""
    try:
        with database.attempt():
            return store()
    except DatabaseError as error:
        # The database's own message can quote the text.
        logger.error("Could not store a gateway's text: %s", type(error).__name__)
        metrics.unstored_observe(1)
        return False


def _store_once(
    submission: Submission,
    sought: list[str],
    filed: list[str],
    is_same: Callable[[Review | None], bool],
) -> bool:
    """Store a text under the keys `filed`, unless `is_same` accepts a row under one of `sought`.

    It is given None for a row that has been erased. A row that no moderator has is replaced by a
    longer or a stricter text.
    """
    with turn_to_write(), transaction.atomic():
        # Posts of one answer can reach several processes at once.
        list(Client.objects.select_for_update().filter(pk=submission.client_id or 0).values("pk"))
        since = timezone.now() - ANSWER_LIFETIME
        receipts = Receipt.objects.filter(key_hash__in=sought, created_at__gte=since)
        for receipt in receipts.order_by("-pk")[:_MOST_COMPARED]:
            row = Review.objects.filter(pk=receipt.result_id or 0)
            if not is_same(stored := row.only("text", "action").first()):
                continue
            if stored and _supersedes(submission, stored):
                deleted, _ = row.filter(status=Review.Status.LOGGED).delete()
                if deleted:
                    Receipt.objects.filter(
                        key_hash__in=sought + filed, result_id=stored.pk
                    ).delete()
                    _store(submission, filed)
            return False
        _store(submission, filed)
        return True


def _store(submission: Submission, keys: list[str]) -> None:
    (review_id,) = reviews_store([submission])
    # The position only keeps apart the receipts of answers that begin alike.
    Receipt.objects.bulk_create(
        Receipt(key_hash=key, position=review_id % 2**31, result_id=review_id) for key in keys
    )


def _supersedes(submission: Submission, stored: Review) -> bool:
    verdict = submission.verdict
    if verdict.action != stored.action:
        return SEVERITY[verdict.action] > SEVERITY[stored.action]
    return len(verdict.text) > len(stored.text) and verdict.text.startswith(stored.text)
