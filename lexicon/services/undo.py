"""Undoing changes. An undo is a batch like any other, so it can be undone too."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from typing import Any, Literal, NamedTuple

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from lexicon.models import Category, Change, ChangeAction, Snapshot, Word, WordList
from lexicon.selectors import LEXICON_SUBJECTS, snapshot_completed, word_snapshots
from lexicon.services.groups import group_snapshot
from lexicon.services.journal import Journal, journal
from lexicon.services.storing import (
    delete_words,
    duplicates,
    insert_words,
    update_words,
    word_identity,
)
from lexicon.services.subjects import WRITES
from lexicon.services.validation import same_word
from lexicon.signals import list_restored

OnConflict = Literal["refuse", "skip", "overwrite"]
Redact = Callable[[ValidationError], ValidationError]

_PAGE_SIZE = 1000
_MAX_CONFLICTS = 100


class Conflict(NamedTuple):
    label: str
    reason: str


@dataclass
class UndoResult:
    undone: int = 0
    skipped: int = 0
    can_overwrite: bool = False
    conflicts: list[Conflict] = field(default_factory=list)  # the first hundred skipped


class UndoConflict(ValidationError):
    """Raised when later changes conflict with an undo. Nothing was undone."""

    def __init__(self, result: UndoResult) -> None:
        super().__init__([f"{label}: {reason}" for label, reason in result.conflicts])
        self.result = result


def undoable(changes: QuerySet[Change]) -> QuerySet[Change]:
    return changes.filter(subject__in=LEXICON_SUBJECTS).exclude(action=ChangeAction.EXPIRE)


def changes_undo(
    changes: QuerySet[Change],
    *,
    author: str,
    on_conflict: OnConflict = "refuse",
    redact: Redact = lambda error: error,
) -> UndoResult:
    """Undo the changes, newest first, in one transaction.

    What was edited since raises UndoConflict, is skipped, or is overwritten. What cannot be put
    back at all (its list is gone, say) is skipped by the last two. The reason for each conflict
    goes through `redact`.
    """
    changes = undoable(changes)
    first = changes.order_by("revision").values_list("revision", flat=True).first()
    if first is None:
        raise ValidationError(_("Only changes to words, lists and categories can be undone."))
    with journal(author, undoes=first) as log:
        undo = _Undo(log, author, redact, overwrite=on_conflict == "overwrite")
        for run in _runs(changes):
            if run[0].subject == "word":
                undo.revert_words(run)
            else:
                undo.revert_group(run[0])
        if undo.result.skipped and on_conflict == "refuse":
            raise UndoConflict(undo.result)
    return undo.result


def _runs(changes: QuerySet[Change]) -> Iterator[list[Change]]:
    """Yield the changes newest first, grouping consecutive changes to different words."""
    changes = changes.order_by("-revision")
    page = list(changes[:_PAGE_SIZE])
    while page:
        for change in page:
            change.before = snapshot_completed(change.subject, change.before)
            change.after = snapshot_completed(change.subject, change.after)
        for subject, consecutive in groupby(page, lambda change: change.subject):
            run = list(consecutive)
            if subject == "word" and len({change.subject_id for change in run}) == len(run):
                yield run
            else:
                yield from ([change] for change in run)
        page = list(changes.filter(revision__lt=page[-1].revision)[:_PAGE_SIZE])


class _Undo:
    def __init__(self, log: Journal, author: str, redact: Redact, overwrite: bool) -> None:
        self._log = log
        self._author = author
        self._redact = redact
        self._overwrite = overwrite
        self.result = UndoResult()

    def revert_words(self, run: list[Change]) -> None:
        stored = Word.objects.filter(id__in=[int(change.subject_id) for change in run])
        current = {str(word["id"]): word for word in word_snapshots(stored)}
        removed, restored = [], []
        for change in run:
            now = current.get(change.subject_id)
            if _same(now, change.before):
                continue
            if self._skip_if_conflict(change, now, _same(now, change.after)):
                continue
            if change.before:
                restored.append(change.before)
            elif now:
                removed.append(now)
        delete_words(self._log, removed)
        restored = self._restorable(restored)
        insert_words(self._log, [word for word in restored if str(word["id"]) not in current])
        pairs = [(now, word) for word in restored if (now := current.get(str(word["id"])))]
        update_words(self._log, pairs)
        self.result.undone += len(removed) + len(restored)

    def revert_group(self, change: Change) -> None:
        model: Any = WordList if change.subject == "list" else Category
        create, update, delete = WRITES[change.subject]
        group = model.objects.filter(pk=change.subject_id).first()
        now = group and group_snapshot(group)
        if now == change.before or self._skip_if_conflict(change, now, now == change.after):
            return
        try:
            if change.before is None:
                if group.words.exists():
                    raise ValidationError(_("It still has words."))
                delete(group, author=self._author)
            elif group is None:
                group = create(**change.before, author=self._author)
                if model is WordList:
                    list_restored.send(WordList, word_list=group, author=self._author)
            else:
                fields = {name: value for name, value in change.before.items() if name != "id"}
                update(group, **fields, author=self._author)
        except ValidationError as error:
            self._skip(change.label, error)
        else:
            self.result.undone += 1

    def _skip_if_conflict(self, change: Change, now: Snapshot | None, is_unchanged: bool) -> bool:
        if is_unchanged or self._overwrite:
            return False
        self.result.can_overwrite = True
        self._skip(change.label, _("It was changed later.") if now else _("It was deleted later."))
        return True

    def _restorable(self, words: list[Snapshot]) -> list[Snapshot]:
        lists = dict(WordList.objects.values_list("id", "name"))
        categories = dict(Category.objects.values_list("id", "slug"))
        duplicate_ids = _new_duplicate_ids(words)
        kept = []
        for word in words:
            if word["list_id"] not in lists or word["category_id"] not in categories:
                self._skip(word["text"], _("Its list or its category was deleted."))
            elif word["id"] in duplicate_ids:
                self._skip(word["text"], _("It has been listed again."))
            else:
                names = {
                    "list": lists[word["list_id"]],
                    "category": categories[word["category_id"]],
                }
                kept.append(word | names)
        return kept

    def _skip(self, label: str, reason: StrOrPromise | ValidationError) -> None:
        self.result.skipped += 1
        if len(self.result.conflicts) < _MAX_CONFLICTS:
            messages = self._redact(ValidationError(reason)).messages
            self.result.conflicts.append(Conflict(label, " ".join(messages)))


def _new_duplicate_ids(words: list[Snapshot]) -> set[int]:
    """Return the ids of the words that would duplicate another word if they were restored.

    Two equal words that were once in the list together, as a change of folding allows, are exempt.
    """
    pairs = [(word, str(word["id"]), str(other)) for word, other, _text in duplicates(words)]
    ids = {word_id for _word, *pair in pairs for word_id in pair}
    history = defaultdict(list)
    for change in Change.objects.filter(subject="word", subject_id__in=ids).order_by("revision"):
        history[change.subject_id].append(change)
    return {
        word["id"]
        for word, own, other in pairs
        if not any(
            max(start, other_start) < min(end, other_end)
            for start, end in _revision_ranges(word, history[own])
            for other_start, other_end in _revision_ranges(word, history[other])
        )
    }


def _revision_ranges(word: Snapshot, changes: list[Change]) -> list[tuple[float, float]]:
    """Return the ranges of revisions in which the changed word had the key and list of `word`."""
    # With no recorded change, the word has always had its present key and list.
    states = [changes[0].before if changes else word, *(change.after for change in changes)]
    ranges = pairwise([0, *(change.revision for change in changes), math.inf])
    return [
        revisions
        for state, revisions in zip(states, ranges, strict=True)
        if state and word_identity(state) == word_identity(word)
    ]


def _same(one: Snapshot | None, other: Snapshot | None) -> bool:
    return same_word(one, other) if one and other else one is other
