"""Imports a file of words as one batch. The command and the console both come here."""

from collections import deque
from collections.abc import Iterable, Iterator, Mapping
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from tempfile import SpooledTemporaryFile
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from lexicon import services
from lexicon.files import FileError, ReadOptions, Row, open_table
from lexicon.files.records import excerpt
from lexicon.files.table import Source
from lexicon.files.terminal import Progress, no_progress
from lexicon.imports.parsing import WordParser
from lexicon.imports.reports import ImportReport
from lexicon.imports.spellings import WORD_COLUMNS
from lexicon.imports.staging import StagedRows
from lexicon.models import DEFAULT_LIST
from lexicon.selectors import list_named
from lexicon.services.importing import RowOutcome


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


class _Refused(Exception):
    """Rolls back an import that met bad rows."""


def file_import(
    source: Source,
    options: ImportOptions,
    *,
    author: str,
    name: str = "",
    dry_run: bool = False,
    progress: Progress = no_progress,
) -> ImportReport:
    """Save every row or, if some are bad and may not be skipped, none: see ``report.saved``.

    Raises FileError, having saved nothing, if the file or an option cannot be used.
    """
    reading = options.reading
    if options.defaults.get("match") in ("combo", "regex") and reading.split is None:
        reading = replace(reading, split=False)  # bars and commas belong to such entries
    with SpooledTemporaryFile(8 * 1024**2) as scratch:
        with open_table(source, WORD_COLUMNS, reading, name=name, word_list=True) as table:
            staged = StagedRows(table, scratch, progress)
        report = ImportReport(
            table.format, table.encoding, table.columns, table.ignored_columns, table.notes
        )
        try:
            run = _Run(staged, options, report, progress, dry_run)
            with nullcontext() if dry_run else services.journal(author, name) as log:
                run.import_lists(author)
                if log and report.counts["bad"] and not options.skip_bad:
                    raise _Refused
                if log and log.counter.revision >= log.first_revision:
                    report.batch_id = log.first_revision
            report.saved = not dry_run
        except _Refused:
            pass
        except ValidationError as error:
            raise FileError(" ".join(error.messages)) from error
    report.rows["bad"].sort(key=lambda row: row["order"])
    return report


class _Run:
    def __init__(
        self,
        staged: StagedRows,
        options: ImportOptions,
        report: ImportReport,
        progress: Progress,
        dry_run: bool,
    ) -> None:
        self._staged = staged
        self._options = options
        self._report = report
        self._progress = progress
        self._dry_run = dry_run
        self._parser = WordParser(options.date_order or staged.date_order)
        self._waiting: deque[Row] = deque()
        self._done = 0
        try:
            self._defaults = self._parser.fields(options.defaults)
        except ValueError as error:
            raise FileError(str(error)) from None

    def import_lists(self, author: str) -> None:
        for list_name, rows in self._rows_by_list():
            if not self._options.create_lists and not list_named(list_name):
                message = _('The list "%(name)s" does not exist, and you may not add lists.')
                raise FileError(message % {"name": excerpt(list_name)})
            services.words_import(
                self._parsed(rows),
                list_name=list_name,
                author=author,
                update=self._options.update,
                skip_bad=True,  # decided here, where the rows that did not parse are known too
                dry_run=self._dry_run,
                on_row=lambda outcome: self._report.add(self._waiting.popleft(), outcome),
            )

    def _rows_by_list(self) -> Iterator[tuple[str, Iterable[Row]]]:
        if self._options.list_name is not None:
            yield self._options.list_name, self._staged
            return
        self._staged.check_list_count()
        for name in self._staged.list_names:
            rows = (row for row in self._staged if row.values.get("list", "") == name)
            yield name or DEFAULT_LIST, rows

    def _parsed(self, rows: Iterable[Row]) -> Iterator[tuple[int, dict[str, Any]]]:
        stage = _("Checking") if self._dry_run else _("Saving")
        for row in rows:
            self._done += 1
            if self._done % 1000 == 0:
                self._progress(stage, self._done / self._staged.count)
            try:
                if row.error:
                    raise ValueError(row.error)
                fields = self._defaults | self._parser.fields(row.values)
            except ValueError as error:
                text = row.values.get("text", "")
                self._report.add(row, RowOutcome(row.line, "bad", text, error=str(error)))
            else:
                self._waiting.append(row)
                yield row.line, fields
