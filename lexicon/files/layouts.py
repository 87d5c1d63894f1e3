"""Names the cells of a table's rows by its header."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain

from django.utils.translation import gettext as _

from lexicon.files.headers import Columns, Header, check_header, filled, find_header
from lexicon.files.records import Cells, FileError, Row, Unreadable, excerpt

SAMPLE_ROWS = 30
SAMPLE_LENGTH = 1024 * 1024
_SINGLE_QUOTED = re.compile(r" *+'(.*)' *")
_RULE = re.compile(r"[-+:= ]{6,}")


@dataclass
class Layout:
    """What is wanted of a file, and what reading has shown of it."""

    columns: Columns
    word_list: bool
    bars_mean_or: bool = False
    used: dict[str, str] = field(default_factory=dict)
    ignored: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    # Counts the rows of the whole text much faster than they are read. It may find too few.
    count_rows: Callable[[Iterable[str]], Iterable[int]] | None = None

    def record(self, names: Sequence[str], positions: dict[str, int]) -> None:
        for position, name in enumerate(names[:100]):
            fields = [key for key, place in positions.items() if place == position]
            shown = excerpt(name.strip())
            self.used.update(dict.fromkeys(fields, shown))
            if shown and not fields and shown not in self.ignored and len(self.ignored) < 100:
                self.ignored.append(shown)


def sample_rows(rows: Iterator[Cells]) -> list[Cells]:
    """Return the first rows that are not blank, to find the header in."""
    sample: list[Cells] = []
    length = 0
    for row in rows:
        if filled(row[1]):
            sample.append(row)
            length += sum(map(len, row[1]))
            if len(sample) >= SAMPLE_ROWS or (length > SAMPLE_LENGTH and len(sample) > 1):
                break
    return sample


def _choose_header(sample: list[Cells], layout: Layout, separator: str | None) -> Header:
    """Return the header, or one at line 0 for a file that needs none."""
    columns = layout.columns
    header = find_header(sample, columns)
    table = [cells for _line, cells in sample if not isinstance(cells, Unreadable)]
    if header is None:
        header = Header(0, [], {})
        in_use = {place for cells in table for place, cell in enumerate(cells) if cell.strip()}
        is_ragged = (
            separator is not None and sum(len(cells) == 1 for cells in table) > len(table) / 2
        )
        if columns.main not in columns.numbered:
            # Under "id" stand no messages, whereas "status" may well be a list's first word.
            is_other_column = not layout.word_list and table and columns.locate(table[0])
            if columns.chosen or is_other_column or (len(in_use) > 1 and not is_ragged):
                raise FileError(columns.missing(columns.main, max(table, key=filled, default=[])))
            header.positions[columns.main] = min(in_use, default=0)
    header.positions.update(columns.numbered)
    check_header(header, columns)
    layout.record(header.names, header.positions)
    if titles := [cells for line, cells in sample if line < header.line]:
        layout.notes.append(
            _('What stands above the header on line %(line)d was left out: "%(title)s".')
            % {"line": header.line, "title": excerpt(" ".join(titles[0][:5]).strip())}
        )
    return header


def _belongs_to(header: Header, line: int, cells: list[str]) -> bool:
    """Say whether a row is the line under the header, or the header again in joined files."""
    if line == header.line + 1 and header.line and _RULE.fullmatch("".join(cells)):
        return True
    if cells[0].startswith("\ufeff"):
        cells = [cells[0].strip('\ufeff"'), *cells[1:]]
    return cells == header.names


def _without_single_quotes(cell: str) -> str:
    quoted = _SINGLE_QUOTED.fullmatch(cell)
    return quoted[1].replace("''", "'") if quoted else cell


def named_rows(rows: Iterator[Cells], layout: Layout, separator: str | None) -> Iterator[Row]:
    sample = sample_rows(rows)
    if not sample:
        return
    header = _choose_header(sample, layout, separator)
    main = header.positions[layout.columns.main]
    positions = list(header.positions.items())
    width = len(header.names) or main + 1
    # A sheet's cells cannot shift, and nothing says how wide a table without a header is.
    may_shift = separator is not None and (header.line or not layout.columns.numbered)
    is_single_quoted = bool(header.names) and all(map(_SINGLE_QUOTED.fullmatch, header.names))
    for line, cells in chain(sample, rows):
        if line <= header.line:
            continue
        if isinstance(cells, Unreadable):
            yield Row(line, {}, str(cells))
            continue
        if not any(map(str.strip, cells)) or (width > 1 and _belongs_to(header, line, cells)):
            continue
        values = {name: cells[place] for name, place in positions if place < len(cells)}
        if is_single_quoted:
            values = {name: _without_single_quotes(value) for name, value in values.items()}
        error = ""
        if separator is None:
            if len(values) < len(positions):
                values = {name: values.get(name, "") for name, _place in positions}
        elif main >= len(cells):
            error = _("It has too few columns.")
        elif may_shift and len(cells) > width and filled(cells[width:]):
            if width == 1 and not layout.word_list:
                values[layout.columns.main] = separator.join(cells)
            else:
                error = _(
                    'It has too many columns. Put a text that holds "%(separator)s" in quotes.'
                ) % {"separator": separator}
        yield Row(line, values, error)
