"""Recording changes under the lock that orders all writers."""

import os
import socket
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import datetime
from functools import partial
from typing import NamedTuple

import orjson
from django.db import connection, transaction
from django.db.models import DateTimeField, Func, Max

from lexicon.models import Batch, Change, ChangeAction, Counter, Snapshot, Word
from lexicon.selectors import RESTORE_SUBJECT
from lexicon.services.sql import insert_rows
from lexicon.signals import changes_committed, changes_recorded

_COLUMNS = ("revision", "batch_id", "subject", "subject_id", "label", "action", "before", "after")
_PRUNE_STEP = 20_000


class Edit(NamedTuple):
    subject_id: int | str
    label: str
    before: Snapshot | None
    after: Snapshot | None


class Journal:
    def __init__(self, counter: Counter) -> None:
        self.counter = counter
        self.first_revision = counter.revision + 1

    def record(self, subject: str, edits: Iterable[Edit], action: str | None = None) -> None:
        rows = [
            (
                revision,
                self.first_revision,
                subject,
                str(edit.subject_id),
                edit.label[:255],
                str(action or _action(edit)),
                _json(edit.before),
                _json(edit.after),
            )
            for revision, edit in enumerate(edits, self.counter.revision + 1)
        ]
        insert_rows(Change, _COLUMNS, rows)
        self.counter.revision += len(rows)

    def word_ids(self, count: int) -> Iterator[int]:
        """Ids that no word has ever had, so that undo can give a deleted word its own back."""
        highest = Word.objects.aggregate(id=Max("id"))["id"] or 0
        first = max(self.counter.last_word_id, highest) + 1
        self.counter.last_word_id = first + count - 1
        return iter(range(first, first + count))


_open_journal: ContextVar[Journal | None] = ContextVar("journal", default=None)


@contextmanager
def journal(author: str, note: str = "", undoes: int | None = None) -> Iterator[Journal]:
    """A transaction that holds the writers' lock. All that is recorded inside is one batch.

    A journal opened inside another joins it, as a savepoint.
    """
    if outer := _open_journal.get():
        revision = outer.counter.revision
        try:
            with transaction.atomic():
                yield outer
        except BaseException:
            outer.counter.revision = revision
            raise
        return

    with transaction.atomic():
        log = Journal(_locked_counter(author))
        token = _open_journal.set(log)
        try:
            yield log
        finally:
            _open_journal.reset(token)
        if log.counter.revision < log.first_revision:
            return
        log.counter.save()
        batch = Batch.objects.create(
            first_revision=log.first_revision,
            last_revision=log.counter.revision,
            author=_storable(author)[:200],
            note=_storable(note)[:255],
            undoes=undoes,
        )
        changes_recorded.send(Batch, batch=batch)
        transaction.on_commit(partial(changes_committed.send_robust, Batch, batch=batch))


def change_record(
    *,
    subject: str,
    subject_id: int | str,
    label: str,
    before: Snapshot | None,
    after: Snapshot | None,
    author: str,
) -> None:
    """Record a change to anything that processes cache. Save it inside the same `journal`.

    Moderators and manage keys can read the snapshots, so leave secrets out.
    """
    with journal(author) as log:
        log.record(subject, [Edit(subject_id, label, before, after)])


def revisions_skip(*, past: int, author: str) -> int:
    """Record a restore, and number later changes and words above `past`. Returns its revision."""
    with journal(author) as log:
        before = {"revision": log.counter.revision}
        log.counter.revision = max(log.counter.revision, past)
        log.counter.last_word_id = max(log.counter.last_word_id, past)
        log.first_revision = log.counter.revision + 1
        after = {"revision": log.first_revision}
        log.record(RESTORE_SUBJECT, [Edit("", "Restored from a backup", before, after)])
    return log.first_revision


def changes_prune(*, before: datetime) -> int:
    """Delete the batches older than `before`, and return how many changes that was."""
    old = Batch.objects.filter(created_at__lt=before)
    last = old.aggregate(last=Max("last_revision"))["last"]
    if last is None:
        return 0
    with transaction.atomic():
        counter = _locked_counter("pruning")
        counter.pruned_revision = max(counter.pruned_revision, last)
        counter.save()
    # In steps, so that SQLite's other writers get their turn. Batches go last: a run that is
    # cut short leaves them for the next to find.
    deleted = 0
    changes = Change.objects.filter(revision__lte=last).order_by("revision")
    while first := changes.values_list("revision", flat=True).first():
        deleted += changes.filter(revision__lt=first + _PRUNE_STEP).delete()[0]
    Batch.objects.filter(first_revision__lte=last).delete()
    return deleted


def _locked_counter(author: str) -> Counter:
    if connection.vendor == "mysql":
        holder = f"process {os.getpid()} on {socket.gethostname()}, for {_storable(author)}"
        now = Func(template="UTC_TIMESTAMP(6)", output_field=DateTimeField())
        Counter.objects.filter(pk=1).update(locked_by=holder[:255], locked_at=now)
    return Counter.objects.select_for_update().get_or_create(pk=1)[0]


def _action(edit: Edit) -> ChangeAction:
    if edit.before is None:
        return ChangeAction.CREATE
    return ChangeAction.DELETE if edit.after is None else ChangeAction.UPDATE


def _json(snapshot: Snapshot | None) -> str | None:
    return None if snapshot is None else orjson.dumps(snapshot).decode()


def _storable(text: str) -> str:
    # A file name that is not UTF-8 arrives with lone surrogates.
    return text.encode(errors="replace").decode()
