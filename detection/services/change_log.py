"""Putting edits of clients and policies in the change log, which is how processes learn of them."""

from collections.abc import Callable
from dataclasses import dataclass

from django.db.models import Model

from lexicon.models import Snapshot
from lexicon.services import change_record, journal


@dataclass(frozen=True)
class Recorder:
    subject: str
    snapshot: Callable[[int | None], Snapshot | None]

    def record(self, row: Model, *, before: Snapshot | None, author: str) -> None:
        """Record a row as it now stands, in the transaction that saved it and its relations."""
        after = self.snapshot(row.pk)
        if after != before:
            change_record(
                subject=self.subject,
                subject_id=row.pk,
                label=str(row),
                before=before,
                after=after,
                author=author,
            )

    def delete(self, row: Model, *, author: str) -> None:
        with journal(author):
            before = self.snapshot(row.pk)
            type(row)._default_manager.filter(pk=row.pk).delete()
            self.record(row, before=before, author=author)
