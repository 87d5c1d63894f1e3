"""Keeping an erased user's texts from being written by a process that still holds them.

A request puts a sampled text in memory, and a thread writes it a few seconds later. An erasure can
come in between, from any process, so it first records an `Erasure` and then deletes rows. Recording
and writing hold the same lock: either the texts are written first and the deletion finds them, or
the writer sees the record and drops them.
"""

import hashlib
from datetime import timedelta

from django.db import transaction
from django.utils import timezone

from detection.models import Client, Erasure, SampledText, SampleLock

# An erasure also covers texts of the next minute, since the servers' clocks may differ.
CLOCK_MARGIN = timedelta(minutes=1)
# A text that has waited longer, in a suspended process, may have outlived its user's `Erasure`.
MAX_WAIT = timedelta(minutes=10)
ERASURE_RETENTION = timedelta(hours=1)


@transaction.atomic
def erasure_record(user: str, client_id: int | None) -> None:
    """Stop every process from writing a user's waiting texts, of one client or (None) of all."""
    _lock()
    Erasure.objects.create(user_hash=_user_hash(user), client_id=client_id)


def texts_not_erased(texts: list[SampledText]) -> list[SampledText]:
    """Return the unsaved texts that may still be written. Call it in the writing transaction.

    The texts of a deleted client are left out too: an erasure by its name would not find them.
    """
    _lock()
    senders = Client.objects.filter(pk__in={text.client_id for text in texts})
    client_ids = set(senders.values_list("pk", flat=True))
    erasures = Erasure.objects.filter(user_hash__in={_user_hash(text.user) for text in texts})
    last_erased = {
        (erasure.user_hash, erasure.client_id): erasure.created_at
        for erasure in erasures.order_by("created_at")
    }
    oldest = timezone.now() - MAX_WAIT

    def is_erased(text: SampledText) -> bool:
        user_hash = _user_hash(text.user)
        moments = (last_erased.get((user_hash, sender)) for sender in (text.client_id, None))
        return any(text.created_at <= moment + CLOCK_MARGIN for moment in moments if moment)

    return [
        text
        for text in texts
        if text.client_id in client_ids and text.created_at > oldest and not is_erased(text)
    ]


def _lock() -> None:
    SampleLock.objects.select_for_update().get_or_create(pk=1)


def _user_hash(user: str) -> str:
    # The record of an erasure should not itself name the user.
    return hashlib.sha256(user.encode()).hexdigest()
