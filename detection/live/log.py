"""Reading the change log, forwards to follow it and backwards to see an earlier revision."""

from collections.abc import Iterator
from typing import NamedTuple

from lexicon.models import Snapshot
from lexicon.selectors import changes_after

PAGE_SIZE = 1000


class RevisionUnavailable(Exception):
    """The changes that lead to or from a revision are not in the log."""


class Step(NamedTuple):
    """One change, reduced to what a process needs to apply it."""

    revision: int
    subject: str
    subject_id: str
    before: Snapshot | None
    after: Snapshot | None


def step_pages(after: int, last: int) -> Iterator[list[Step]]:
    """The changes from revision `after + 1` to `last`, in order, a query a page."""
    for start in range(after, last, PAGE_SIZE):
        end = min(start + PAGE_SIZE, last)
        rows = changes_after(start).filter(revision__lte=end).values_list(*Step._fields)
        page = [Step(*row) for row in rows]
        if len(page) != end - start:
            raise RevisionUnavailable(f"The history after revision {after} has been pruned.")
        yield page
