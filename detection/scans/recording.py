"""Adds scanned texts to the review queue and the statistics, for a scan that asks for it."""

from django.db import transaction

from detection.checking import Verdict
from detection.models import Client
from detection.services.counts import counts_store
from detection.services.reviews import Submission, reviews_store


class Recording:
    """Collects verdicts, to store them as if this client had sent the texts."""

    def __init__(self, client: Client | None = None) -> None:
        self._client = client
        self._waiting: list[Submission] = []
        self.length = 0

    def add(self, verdict: Verdict, *, id: str | int | None) -> None:
        self._waiting.append(Submission(verdict, self._client.pk if self._client else None, id))
        self.length += len(verdict.text)

    def store(self) -> None:
        """Store the collected verdicts, in the caller's transaction if it has one."""
        if not self._waiting:
            return
        with transaction.atomic():
            reviews_store([each for each in self._waiting if each.verdict.is_logged])
            counts_store([each.verdict for each in self._waiting], self._client)
        self._waiting, self.length = [], 0
