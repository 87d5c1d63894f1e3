"""Imports a file of words as one batch, for the command and the console."""

from collections import deque
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from copy import deepcopy
from dataclasses import dataclass, field, replace
from tempfile import SpooledTemporaryFile
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from lexicon import services
from lexicon.files import FileError, ReadOptions, Row, open_table
from lexicon.files.records import excerpt, is_comment
from lexicon.files.table import Source
from lexicon.files.terminal import Progress, no_progress
from lexicon.imports import syntax
from lexicon.imports.holding import Hold, RiskReview
from lexicon.imports.parsing import WordParser
from lexicon.imports.reports import ImportReport
from lexicon.imports.spellings import WORD_COLUMNS
from lexicon.imports.staging import StagedRows
from lexicon.imports.traffic import TrafficSearch, sample
from lexicon.models import Match
from lexicon.selectors import list_named
from lexicon.services.validation import NEW_WORD, WordCleaner, check_text


@dataclass(frozen=True)
class ImportOptions:
    # None sends each word to the list that its row names, or else to the default one.
    list_name: str | None = None
    # Cells, such as {"rank": "high"}, for the rows that leave them empty.
    defaults: Mapping[str, str] = field(default_factory=dict)
    reading: ReadOptions = field(default_factory=ReadOptions)
    date_order: str | None = None
    update: bool = True
    skip_bad: bool = False
    create_lists: bool = True
    syntaxes: tuple[str, ...] = ()
    hold: Hold = "none"
    # The texts of risky entries that are not to be held back.
    not_held: frozenset[str] = frozenset()
    trial: bool = False


class _Rollback(Exception):
    """Rolls back what an import has written."""


class FileImport:
    """Previews or saves the words of a file that has been read to its end."""

    def __init__(
        self, staged: StagedRows, options: ImportOptions, reading: ImportReport, progress: Progress
    ) -> None:
        self._staged = staged
        self._options = options
        self._reading = reading
        self._progress = progress
        self._parser = WordParser(options.date_order or staged.date_order)
        self._done = 0
        try:
            self._defaults = self._parser.fields(options.defaults)
        except ValueError as error:
            raise FileError(str(error)) from None
        self._match: str = self._defaults.get("match") or Match.AUTO.value

    def preview(self, *, on_traffic: bool = False) -> ImportReport:
        """Report what saving would do and, if asked, what the words hit in sampled traffic."""
        search = sample.start_search() if on_traffic else None
        report = self._compare(author="", dry_run=True, search=search)
        if on_traffic:
            report.traffic = dict(search.result()) if search else {"searched": 0}
        return report

    def save(
        self,
        *,
        author: str,
        note: str,
        on_saved: Callable[[ImportReport], object] = lambda report: None,
    ) -> ImportReport:
        """Save every row or none: see ``report.saved``. A refusal's report has only the bad rows.

        ``on_saved`` runs in the transaction that saves the words, and may raise to roll it back.
        """
        if not self._options.skip_bad and (checked := self._check()).counts["bad"]:
            return checked
        report = deepcopy(self._reading)
        with suppress(_Rollback), services.journal(author, note) as log:
            report = self._compare(author, dry_run=False)
            if report.counts["bad"] and not self._options.skip_bad:
                raise _Rollback  # such as a row whose category was deleted a moment ago
            if log.counter.revision >= log.first_revision:
                report.batch_id = log.first_revision
            report.saved = True
            on_saved(report)
        return report

    def _check(self) -> ImportReport:
        """Find the bad rows without the writers' lock, so that a refusal keeps nobody waiting."""
        report, cleaner = self._new_report(), WordCleaner()
        for list_name in self._staged.list_names:
            for row, fields in self._parsed(list_name, report, _("Checking")):
                try:
                    check_text(NEW_WORD | cleaner.clean(fields))
                except ValidationError as error:
                    report.add_bad(row, " ".join(error.messages))
        return report.in_order()

    def _compare(
        self, author: str, *, dry_run: bool, search: TrafficSearch | None = None
    ) -> ImportReport:
        report = self._new_report()
        review = RiskReview(self._options.hold, self._options.not_held, search)
        waiting: deque[Row] = deque()

        def amend(outcome: services.RowOutcome, fields: Mapping[str, Any]) -> services.RowOutcome:
            row = waiting.popleft()
            outcome = review.judge(row, outcome, states_enabled="enabled" in fields)
            report.add(row, outcome)
            return outcome

        def rows(list_name: str) -> Iterator[tuple[int, dict[str, Any]]]:
            stage = _("Checking") if dry_run else _("Saving")
            for row, fields in self._parsed(list_name, report, stage):
                waiting.append(row)
                yield row.line, fields

        for list_name in self._staged.list_names:
            word_list = list_named(list_name)
            if self._options.trial or (word_list and word_list.trial):
                report.trial_lists.append(list_name)
            if not self._options.create_lists and not word_list:
                message = _('The list "%(name)s" does not exist, and you may not add lists.')
                raise FileError(message % {"name": excerpt(list_name)})
            try:
                services.words_import(
                    rows(list_name),
                    list_name=list_name,
                    author=author,
                    update=self._options.update,
                    skip_bad=True,  # decided here, where the rows that did not parse are known too
                    dry_run=dry_run,
                    amend=amend,
                    trial=self._options.trial,
                )
            except ValidationError as error:
                raise FileError(
                    _('The list "%(name)s" cannot be used: %(reason)s')
                    % {"name": excerpt(list_name), "reason": " ".join(error.messages)}
                ) from error
        report.risk = review.summary()
        return report.in_order()

    def _new_report(self) -> ImportReport:
        self._done = 0
        return deepcopy(self._reading)

    def _parsed(
        self, list_name: str, report: ImportReport, stage: str
    ) -> Iterator[tuple[Row, dict[str, Any]]]:
        """Yield the rows that parse, and add the others to the report."""
        for row in self._staged.rows(list_name):
            self._done += 1
            if self._done % 1000 == 0:
                self._progress(stage, self._done / self._staged.count)
            try:
                if row.error:
                    raise ValueError(row.error)
                stated = self._parser.fields(row.values)
            except ValueError as error:
                # A comment's commas can make a table's row bad.
                if not is_comment(row.values.get("text", "")) or self._entries(row, report) != ():
                    report.add_bad(row, str(error))
                continue
            fields = self._defaults | stated
            # A row that names its kind of match, as an export's do, is in our own syntax.
            entries = None if "match" in stated else self._entries(row, report)
            if entries is None:
                yield row, fields
                continue
            for text, match in entries:
                # A listed word keeps its kind of match unless the syntax asks for another.
                chosen = {} if match == self._match else {"match": match}
                yield row, fields | {"text": text} | chosen

    def _entries(self, row: Row, report: ImportReport) -> tuple[tuple[str, str], ...] | None:
        """Report a row's foreign syntax. Return its entries if it is to be converted."""
        text, wanted = row.values["text"], self._options.syntaxes
        noticed = syntax.convert(text, self._match)
        if noticed is None:
            return None
        applied = syntax.convert(text, self._match, wanted)
        becomes = [entry for entry, _match in noticed.entries]
        for name in noticed.syntaxes:
            if name not in wanted or (applied and name in applied.syntaxes):
                report.add_syntax(name, row, becomes, converted=name in wanted)
        return applied.entries if applied else None


@contextmanager
def open_import(
    source: Source, options: ImportOptions, *, name: str = "", progress: Progress = no_progress
) -> Iterator[FileImport]:
    """Read a file to import. A bad file or option raises FileError, and nothing is saved."""
    reading = replace(options.reading, bars_mean_or="combos" in options.syntaxes)
    if options.defaults.get("match") in ("combo", "regex") and reading.split is None:
        reading = replace(reading, split=False)  # bars and commas belong to such entries
    with SpooledTemporaryFile(8 * 1024**2) as scratch:
        with open_table(source, WORD_COLUMNS, reading, name=name, word_list=True) as table:
            staged = StagedRows(table, options.list_name, scratch, progress)
        report = ImportReport(
            table.format, table.encoding, table.columns, table.ignored_columns, table.notes
        )
        if not staged.count:
            # A header alone, or [], is an empty list. Nothing at all is more likely a mistake.
            if table.is_blank:
                raise FileError(_("The file holds no words."))
            report.notes.append(_("The file holds no words."))
        yield FileImport(staged, options, report, progress)
