"""The `Idempotency-Key` header: a request that is sent again creates nothing a second time.

What a request creates gets a `Receipt`. Its unique constraint decides between concurrent repeats,
in whichever processes they arrive.
"""

import hmac
from collections.abc import Callable, Mapping
from datetime import timedelta
from typing import Any

import orjson
from django.db import IntegrityError, transaction
from django.utils import timezone
from rest_framework.exceptions import APIException, ValidationError

from detection.models import Receipt, Review
from detection.services.reviews import Submission, reviews_store, turn_to_write

HEADER = "Idempotency-Key"
MAX_KEY_LENGTH = 255
# A job that has not started after this long is taken to have died with its process.
START_TIMEOUT = timedelta(minutes=5)


class KeyReused(APIException):
    status_code = 422
    default_detail = f"This {HEADER} was used for a different request. Send a new one."
    default_code = "idempotency_key_reused"


class StillStarting(APIException):
    status_code = 409
    default_detail = f"The first request with this {HEADER} is still at work. Try again shortly."
    default_code = "still_starting"
    wait = 1  # DRF sends this as Retry-After


def idempotency_key(meta: Mapping[str, Any]) -> str:
    """Read the header. Returns "" if there is none."""
    key: str = meta.get("HTTP_IDEMPOTENCY_KEY", "")
    if len(key) > MAX_KEY_LENGTH:
        raise ValidationError({HEADER: [f"Must have at most {MAX_KEY_LENGTH} characters."]})
    return key


class KeyedRequest:
    """A client's request that has a key. `content` is the JSON data that a repeat must share."""

    def __init__(self, client_id: int, key: str, content: Any) -> None:
        self._secret = f"{client_id}:{key}".encode(errors="surrogatepass")
        self._hashes = {
            "key_hash": self._hash(b""),
            "request_hash": self._hash(orjson.dumps(content, option=orjson.OPT_SORT_KEYS)),
        }

    def _hash(self, data: bytes) -> str:
        # The key is not stored, so a receipt cannot confirm a guess at an erased text.
        return hmac.new(self._secret, data, "sha256").hexdigest()

    def store_once(self, submissions: Mapping[int, Submission]) -> tuple[dict[int, int], bool]:
        """Store the texts that no earlier attempt stored.

        Returns the review ids of all attempts by position, and whether this is a repeat.
        """
        try:
            return self._store_missing(submissions)
        except IntegrityError:  # a concurrent repeat committed first
            return self._store_missing(submissions)

    def _store_missing(self, submissions: Mapping[int, Submission]) -> tuple[dict[int, int], bool]:
        known = {each.position: each.result_id for each in self._receipts() if each.result_id}
        # The lexicon may have changed since the first attempt. The client will now wait for a
        # decision on these, so a moderator must see them.
        held = [
            known[position]
            for position, submission in submissions.items()
            if position in known and submission.verdict.action == "review"
        ]
        unqueued = Review.objects.filter(pk__in=held, status=Review.Status.LOGGED)
        if unqueued.exists():
            unqueued.update(status=Review.Status.PENDING)
        missing = {
            position: each for position, each in submissions.items() if position not in known
        }
        stored = {}
        if missing:
            with turn_to_write(), transaction.atomic():
                stored = dict(zip(missing, reviews_store(list(missing.values())), strict=True))
                Receipt.objects.bulk_create(
                    Receipt(position=position, result_id=review_id, **self._hashes)
                    for position, review_id in stored.items()
                )
        return known | stored, bool(known)

    def start_once(self, start: Callable[[], int]) -> int:
        """Call `start` unless an earlier attempt did, and return the id of the job that it made.

        Starting a job copies a file and calls the queue, so no transaction is held meanwhile.
        """
        if receipts := self._receipts():
            (receipt,) = receipts
            if receipt.result_id:
                return receipt.result_id
            abandoned = timezone.now() - START_TIMEOUT
            Receipt.objects.filter(pk=receipt.pk, result_id=None, created_at__lt=abandoned).delete()
        try:
            with transaction.atomic():
                claim = Receipt.objects.filter(pk=Receipt.objects.create(**self._hashes).pk)
        except IntegrityError:
            raise StillStarting from None
        try:
            job_id = start()
        except Exception:
            claim.delete()
            raise
        claim.update(result_id=job_id)
        return job_id

    def _receipts(self) -> list[Receipt]:
        receipts = list(Receipt.objects.filter(key_hash=self._hashes["key_hash"]))
        if any(each.request_hash != self._hashes["request_hash"] for each in receipts):
            raise KeyReused
        return receipts
