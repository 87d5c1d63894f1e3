"""Adding and updating many words of one list at once."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, Literal, NamedTuple

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from lexicon.files.flags import advice
from lexicon.models import DEFAULT_CATEGORY, Snapshot, Word, WordList
from lexicon.selectors import list_named, word_snapshots
from lexicon.services.groups import list_create
from lexicon.services.journal import journal
from lexicon.services.storing import insert_words, update_words
from lexicon.services.validation import (
    NEW_WORD,
    WordCleaner,
    check_text,
    same_word,
    with_changes,
    word_key,
)

MAX_IMPORT_ROWS = 2_000_000
_PAGE_SIZE = 1000
_MAX_ERRORS = 1000

Row = tuple[int, Mapping[str, Any]]


class RowOutcome(NamedTuple):
    """What an import does with one row.

    A `duplicate` repeats an earlier row and is ignored. An `unchanged` row is already in the list.
    """

    line: int
    status: Literal["new", "changed", "unchanged", "duplicate", "bad"]
    text: str
    before: Snapshot | None = None
    after: Snapshot | None = None
    error: str = ""


@dataclass
class ImportResult:
    new: int = 0
    changed: int = 0
    unchanged: int = 0
    duplicate: int = 0
    bad: int = 0
    errors: list[RowOutcome] = field(default_factory=list)  # the first thousand bad rows
    batch_id: int | None = None

    def count(self, outcome: RowOutcome) -> None:
        setattr(self, outcome.status, getattr(self, outcome.status) + 1)
        if outcome.status == "bad" and len(self.errors) < _MAX_ERRORS:
            self.errors.append(outcome)


class ImportRefused(ValidationError):
    """Raised when an import has bad rows. Nothing was saved."""

    def __init__(self, result: ImportResult) -> None:
        line = _("Line %(line)d: %(error)s")
        super().__init__([line % row._asdict() for row in result.errors[:20]])
        self.result = result


def words_import(
    rows: Iterable[Row],
    *,
    list_name: str,
    author: str,
    note: str = "",
    defaults: Mapping[str, Any] | None = None,
    update: bool = True,
    skip_bad: bool = False,
    dry_run: bool = False,
    on_row: Callable[[RowOutcome], object] | None = None,
    amend: Callable[[RowOutcome, Mapping[str, Any]], RowOutcome] | None = None,
    trial: bool = False,
) -> ImportResult:
    """Import `(line number, fields)` rows as one batch, making the list if it is new.

    A field that a row leaves out stays as it is in a listed word, and comes from `defaults` in a
    new one. With `update` off, listed words are left alone. A dry run takes no lock, writes
    nothing and counts bad rows without raising ImportRefused.

    `amend` is given each outcome with its row's fields, and returns the outcome to save.
    With `trial`, a new list is put on trial, and one that exists must be on trial already.
    """
    result = ImportResult()
    with nullcontext() if dry_run else journal(author, note) as log:
        word_list = list_named(list_name)
        if word_list is None:
            word_list = _new_list(list_name, author, trial=trial, dry_run=dry_run)
        elif trial and not word_list.trial:
            raise ValidationError(
                advice(
                    _(
                        "It is not on trial, and a trial would stop the words that it has from "
                        "taking effect. Give the trial a new list (--list NAME)."
                    )
                )
            )
        planner = _Planner(word_list, defaults or {}, update)
        for page in _pages(rows):
            outcomes = planner.plan(page)
            if amend:
                outcomes = list(map(amend, outcomes, (fields for _line, fields in page)))
            for outcome in outcomes:
                result.count(outcome)
            if log and (skip_bad or not result.bad):
                edits = [(row.before, row.after) for row in outcomes if row.after]
                insert_words(log, [after for before, after in edits if not before])
                update_words(log, [(before, after) for before, after in edits if before])
            if on_row:
                for outcome in outcomes:
                    on_row(outcome)
        if log and result.bad and not skip_bad:
            raise ImportRefused(result)
        if log and log.counter.revision >= log.first_revision:
            result.batch_id = log.first_revision
    return result


def _new_list(name: str, author: str, *, trial: bool, dry_run: bool) -> WordList:
    if not dry_run:
        return list_create(name=name.strip(), trial=trial, author=author)
    word_list = WordList(name=name.strip())
    word_list.clean_fields(exclude=["key"])
    return word_list


def _pages(rows: Iterable[Row]) -> Iterator[list[Row]]:
    remaining, total = iter(rows), 0
    while page := list(islice(remaining, _PAGE_SIZE)):
        total += len(page)
        if total > MAX_IMPORT_ROWS:
            message = _("An import holds at most %(limit)s rows. Split the file.")
            raise ValidationError(message % {"limit": f"{MAX_IMPORT_ROWS:,}"})
        yield page


class _Planner:
    """Decides what each row would do, with a few queries for each page of rows."""

    def __init__(self, word_list: WordList, defaults: Mapping[str, Any], update: bool) -> None:
        self._cleaner = WordCleaner()
        self._list_id = word_list.pk
        self._had_words = bool(word_list.pk) and Word.objects.filter(list=word_list).exists()
        self._update = update
        self._seen: set[int] = set()
        self._new_word: Snapshot = (
            NEW_WORD
            | self._cleaner.clean({"category": DEFAULT_CATEGORY, **defaults})
            | {"list_id": word_list.pk, "list": word_list.name}
        )

    def plan(self, page: list[Row]) -> list[RowOutcome]:
        checked = [self._check(line, fields) for line, fields in page]
        keys = [row[2] for row in checked if self._had_words and not isinstance(row, RowOutcome)]
        # By key alone: given the list too, SQLite may walk that list's index for every page.
        found = Word.objects.filter(key__in=keys).values_list("id", "key", "list_id")
        key_of = {word_id: key for word_id, key, list_id in found if list_id == self._list_id}
        words = word_snapshots(Word.objects.filter(id__in=key_of)) if key_of else ()
        listed = defaultdict(list)
        for word in words:
            listed[key_of[word["id"]]].append(word)
        return [
            row if isinstance(row, RowOutcome) else self._match(*row, listed.get(row[2], ()))
            for row in checked
        ]

    def _check(
        self, line: int, fields: Mapping[str, Any]
    ) -> RowOutcome | tuple[int, Snapshot, str]:
        try:
            if "list" in fields:
                fields = {name: value for name, value in fields.items() if name != "list"}
            cleaned = self._cleaner.clean(fields)
            word: Snapshot = self._new_word | cleaned
            check_text(word)
        except ValidationError as error:
            return RowOutcome(
                line, "bad", str(fields.get("text", "")), error=" ".join(error.messages)
            )
        return line, cleaned, word_key(word)

    def _match(
        self, line: int, cleaned: Snapshot, key: str, listed: Sequence[Snapshot]
    ) -> RowOutcome:
        """Compare a row with the listed word that has its key, unless an earlier row was.

        A change of folding can leave several such words. Prefer the one with the row's spelling.
        """
        index = 0
        if len(listed) > 1:
            index = next((i for i, word in enumerate(listed) if word["text"] == cleaned["text"]), 0)
        number = int(key, 16) + index  # half the memory of the string
        if number in self._seen:
            return RowOutcome(line, "duplicate", cleaned["text"])
        self._seen.add(number)
        return self._compare(line, cleaned, listed[index] if listed else None)

    def _compare(self, line: int, cleaned: Snapshot, before: Snapshot | None) -> RowOutcome:
        if before is None:
            return RowOutcome(line, "new", cleaned["text"], after=self._new_word | cleaned)
        after = with_changes(before, cleaned)
        if "match" not in cleaned and before["match"] != self._new_word["match"]:
            # The row's spelling was checked as another kind of entry, so the listed one stays.
            after["text"] = before["text"]
        if not self._update or same_word(before, after):
            return RowOutcome(line, "unchanged", cleaned["text"], before)
        return RowOutcome(line, "changed", cleaned["text"], before, after)
