"""Reading the change log, forwards to follow it and backwards to see an earlier revision.

A database that is restored from a backup can give the same revision to another change. A revision's
*stamp* tells the two apart: it is the time of its batch in microseconds, or 0 if the log lacks it.
"""

from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from typing import Any, NamedTuple

from django.db.models import OuterRef, Subquery

from lexicon.models import Batch, Change, Counter, Snapshot
from lexicon.selectors import RESTORE_SUBJECT, changes_after

PAGE_SIZE = 1000
_EPOCH = datetime.fromtimestamp(0, UTC)
_COLUMNS = ("revision", "subject", "subject_id", "before", "after")


class RevisionUnavailable(Exception):
    """The changes that lead to or from a revision are not in the log."""


class Step(NamedTuple):
    """One change, reduced to what a process needs to apply it."""

    revision: int
    subject: str
    subject_id: str
    before: Snapshot | None
    after: Snapshot | None
    stamp: int = 0
    previous_stamp: int = 0

    @property
    def previous_revision(self) -> int:
        if self.subject == RESTORE_SUBJECT and self.before:
            return int(self.before["revision"])
        return self.revision - 1


class Position(NamedTuple):
    """A revision in one history."""

    revision: int = 0
    stamp: int = 0


def stamp_of(moment: datetime | None) -> int:
    return (moment - _EPOCH) // timedelta(microseconds=1) if moment else 0


def newest_position(known: Position) -> tuple[Position, bool]:
    """Return the end of the log, and whether the log passes through `known`, in one query."""

    def written_at(revision: Any) -> Subquery:
        return Subquery(Change.objects.filter(revision=revision).values("batch__created_at"))

    columns = "revision", written_at(OuterRef("revision")), written_at(known.revision)
    revision, newest_at, known_at = Counter.objects.values_list(*columns).first() or (0, None, None)
    is_same_history = revision >= known.revision and stamp_of(known_at) == known.stamp
    return Position(revision, stamp_of(newest_at)), is_same_history


def step_pages(after: int, last: int) -> Iterator[list[Step]]:
    """Yield the changes that follow revision `after`, up to `last`, in order, a query a page."""
    # Not a join, which MySQL might start from the batches and then sort for every page.
    written_at = Subquery(Batch.objects.filter(pk=OuterRef("batch_id")).values("created_at"))
    reached = Position(after)
    while reached.revision < last:
        # The row that was reached is read too, for its stamp.
        rows = changes_after(reached.revision - 1).filter(revision__lte=last)
        page = []
        for *change, moment in rows.values_list(*_COLUMNS, written_at)[: PAGE_SIZE + 1]:
            step = Step._make((*change, stamp_of(moment), reached.stamp))
            if step.previous_revision == reached.revision:
                page.append(step)
            elif step.revision != reached.revision:
                break
            reached = Position(step.revision, step.stamp)
        if not page:
            raise RevisionUnavailable(f"The history after revision {after} has been pruned.")
        yield page
