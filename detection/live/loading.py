"""Loading the lexicon as it stood at one revision, while writers carry on.

No transaction is held. Tables are read a page at a time, and after each read the change log
tells which rows have changed since the wanted revision, and what they held before.
"""

from collections.abc import Collection, Iterator
from datetime import UTC
from functools import lru_cache
from typing import Any

from django.db import connection
from django.db.models import QuerySet

from detection.engine import Matcher
from detection.learning.models import SUBJECT as SCORER
from detection.learning.models import LearningState
from detection.live.loaded import (
    CategoryState,
    ListState,
    LoadedLexicon,
    Traits,
    WordRecord,
    can_hit,
    entry_for,
    set_group,
    set_replacement,
)
from detection.live.log import RevisionUnavailable, step_pages
from detection.live.memory import freeze_gc_objects
from detection.live.scorers import LoadedScorer, scorer_for
from lexicon.models import Category, Kind, Snapshot, Word, WordList
from lexicon.selectors import current_revision
from lexicon.text import Entry

PAGE_SIZE = 10_000
_OPTIONS = ("match", "homophones", "initials", "distance")
_COLUMNS = ("id", "text", *_OPTIONS, *Traits._fields)


def snapshot(lists: Collection[int] | None = None, revision: int | None = None) -> LoadedLexicon:
    """Load the lexicon at `revision` or the newest, with the words of `lists` (ids) or all.

    Raises RevisionUnavailable if the history since that revision has been pruned.
    """
    newest = current_revision()
    if revision is None:
        revision = newest
    elif revision > newest:
        raise RevisionUnavailable(f"There is no revision {revision}: the newest is {newest}.")
    matcher = Matcher(
        _entries(revision, Kind.BLOCK, lists),
        allow=_entries(revision, Kind.ALLOW, lists),
        homophones=True,
    )
    replacements, scorer = _replacements(revision, lists), _scorer(revision)
    groups = _groups(revision)
    return LoadedLexicon(revision, matcher, *groups, replacements=replacements, scorer=scorer)


class _Rewind:
    """Finds what rows held at a revision, from the first change to each after it."""

    def __init__(self, revision: int) -> None:
        self.seen = revision
        self.originals: dict[str, dict[int, Snapshot | None]] = {
            subject: {} for subject in ("word", "list", "category", SCORER)
        }

    def read_new_changes(self, passed_word_id: int = 0) -> None:
        """Note what changed rows held before. Words up to `passed_word_id` were read already."""
        newest = current_revision()
        for page in step_pages(self.seen, newest):
            for step in page:
                if step.subject not in self.originals:
                    continue
                if step.subject != "word" or int(step.subject_id) > passed_word_id:
                    self.originals[step.subject].setdefault(int(step.subject_id), step.before)
        self.seen = newest


def _groups(revision: int) -> tuple[dict[int, ListState], dict[int, CategoryState]]:
    lists = {row[0]: ListState(*row) for row in WordList.objects.values_list(*ListState._fields)}
    categories = {
        row[0]: CategoryState(*row) for row in Category.objects.values_list(*CategoryState._fields)
    }
    rewind = _Rewind(revision)
    rewind.read_new_changes()
    for list_id, original in rewind.originals["list"].items():
        set_group(lists, ListState, list_id, original)
    for category_id, original in rewind.originals["category"].items():
        set_group(categories, CategoryState, category_id, original)
    return lists, categories


def _replacements(revision: int, lists: Collection[int] | None) -> dict[int, str]:
    words = Word.objects.exclude(replacement="")
    if lists is not None:
        words = words.filter(list_id__in=lists)
    replacements = dict(words.values_list("id", "replacement"))
    rewind = _Rewind(revision)
    rewind.read_new_changes()
    for word_id, original in rewind.originals["word"].items():
        set_replacement(replacements, word_id, original)
    return replacements


def _scorer(revision: int) -> LoadedScorer | None:
    state = LearningState.load()
    rewind = _Rewind(revision)
    rewind.read_new_changes()
    return scorer_for(rewind.originals[SCORER].get(state.pk, state.snapshot()))


def _entries(revision: int, kind: Kind, lists: Collection[int] | None) -> Iterator[Entry]:
    words = Word.objects.unexpired().filter(enabled=True, expired=False, kind=kind)
    if lists is not None:
        if not lists:
            return
        words = words.filter(list_id__in=lists)
    rewind = _Rewind(revision)
    changed = rewind.originals["word"]
    passed_id = 0
    while True:
        rows = _raw_rows(words.filter(id__gt=passed_id).order_by("id"))
        rewind.read_new_changes(passed_id)
        for row in rows:
            if row[0] not in changed:
                options, traits = _shared(row[2:])
                yield Entry._make((row[1], *options, WordRecord(row[0], traits)))
        if len(rows) < PAGE_SIZE:
            break
        passed_id = rows[-1][0]
        freeze_gc_objects()
    for word in filter(None, changed.values()):
        if word["kind"] == kind and can_hit(word) and (lists is None or word["list_id"] in lists):
            yield entry_for(word)


def _raw_rows(words: QuerySet[Word]) -> list[tuple[Any, ...]]:
    """Read one page. The ORM's conversion of each value would take longer than the query."""
    statement, parameters = words.values_list(*_COLUMNS)[:PAGE_SIZE].query.sql_with_params()
    with connection.cursor() as cursor:
        cursor.execute(statement, parameters)
        return cursor.fetchall()


@lru_cache(maxsize=4096)
def _shared(columns: tuple[Any, ...]) -> tuple[tuple[Any, ...], Traits]:
    """Build the options and traits once for all the words that differ only in their text."""
    match, homophones, initials, distance, *details, expiry = columns
    options = (match, None if homophones is None else bool(homophones), bool(initials), distance)
    expires_at = expiry.replace(tzinfo=UTC).timestamp() if expiry else None
    return options, Traits._make((*details, expires_at))
