"""Works out how a file is laid out, and names the values in each of its rows."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import chain, islice

from django.utils.translation import gettext as _

from lexicon.files import word_lines
from lexicon.files.decoding import split_lines
from lexicon.files.delimited import SEPARATORS, read_cells
from lexicon.files.formulas import unguard_formula
from lexicon.files.headers import Columns, Header, check_header, filled, find_header
from lexicon.files.json_values import JsonDocument, is_json_lines, read_json_lines
from lexicon.files.records import Cells, FileError, Row, Unreadable, excerpt
from lexicon.files.xlsx import Workbook

_SAMPLE_ROWS = 30
_SAMPLE_LENGTH = 1024 * 1024
_SEPARATOR_LINE = re.compile(r'"?sep=([^"\r\n])"?\s*$', re.IGNORECASE)


@dataclass
class Layout:
    """What is wanted of a file, and what reading has shown of it."""

    columns: Columns
    word_list: bool
    used: dict[str, str] = field(default_factory=dict)
    ignored: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def record(self, names: Sequence[str], positions: dict[str, int]) -> None:
        for position, name in enumerate(names[:100]):
            fields = [key for key, place in positions.items() if place == position]
            shown = excerpt(name.strip())
            self.used.update(dict.fromkeys(fields, shown))
            if shown and not fields and shown not in self.ignored and len(self.ignored) < 100:
                self.ignored.append(shown)


def text_rows(
    lines: Iterator[str], format: str, split: bool | None, layout: Layout
) -> Iterator[Row]:
    columns = layout.columns
    if format == "txt" and not layout.word_list and not columns.chosen:
        return _messages(lines, layout)
    sample = _sample_lines(lines)
    separators: Sequence[str] = ("\t", *SEPARATORS) if format == "tsv" else SEPARATORS
    if sample and (declared := _SEPARATOR_LINE.match(sample[0])):
        separators, sample[0] = [declared[1]], "\n"
    separator, header = _find_separator(sample, separators, columns)
    lines = chain(sample, lines)
    is_bare = layout.word_list and not columns.chosen
    if header and is_bare and _is_just_words(header, sample, separator, format):
        header = None
    if format == "txt" and is_bare and (header is None or filled(header.names) == 1):
        return _word_lines(sample, lines, header, split, layout)
    if header is None and is_bare and split is not None:
        return _word_lines(sample, lines, None, split, layout)
    if header is None and is_bare and _is_one_line_of_words(sample):
        return word_lines.split_words(lines, columns.main)
    padded = header is not None and any(name.startswith(" ") for name in header.names[1:])
    rows = _named_rows(read_cells(lines, separator, padded=padded), layout, separator)
    return map(_unguarded, rows) if layout.word_list else rows


def _sample_lines(lines: Iterator[str]) -> list[str]:
    sample: list[str] = []
    length = count = 0
    for line in islice(lines, 10_000):
        sample.append(line)
        length += len(line)
        count += not line.isspace()
        if count >= _SAMPLE_ROWS or (length > _SAMPLE_LENGTH and count > 1):
            break
    return sample


def _is_just_words(header: Header, sample: list[str], separator: str, format: str) -> bool:
    """Whether the line that passed for a header only happens to list a word such as "text"."""
    width = filled(header.names)
    if width == 1 or len(header.positions) > width / 2:
        return False
    if _is_one_line_of_words(sample):
        return True
    below = [separator in line for line in sample[header.line :] if line.strip()]
    return format == "txt" and sum(below) <= len(below) / 2


def _is_one_line_of_words(sample: list[str]) -> bool:
    lines = [line.strip() for line in sample if line.strip()]
    if len(lines) != 1 or re.fullmatch('"[^"]*"', lines[0]):
        return False
    return word_lines.looks_separated(lines)


def _find_separator(
    sample: list[str], separators: Sequence[str], columns: Columns
) -> tuple[str, Header | None]:
    """The separator under which the header names most fields, or else the rows are even."""

    def merit(separator: str) -> tuple[tuple[int, bool], str, Header | None]:
        rows = list(read_cells(sample, separator))
        header = find_header(rows, columns)
        if header:
            return (len(header.positions), len(header.names) > 1), separator, header
        widths = {len(cells) for _line, cells in rows if filled(cells)}
        is_even = separator.isascii() and len(widths) == 1 and widths != {1}
        return (0, is_even), separator, None

    return max(map(merit, separators), key=lambda scored: scored[0])[1:]


def _messages(lines: Iterator[str], layout: Layout) -> Iterator[Row]:
    """Every line is a text, unless the first is the header that Excel's text formats have."""
    first = list(islice(lines, 1))
    names = first[0].split("\t", 100) if first else []
    positions = layout.columns.locate(names)
    if len(positions) > 1 and layout.columns.main in positions:
        return _named_rows(read_cells(chain(first, lines), "\t"), layout, "\t")
    return _whole_lines(chain(first, lines), layout.columns.main)


def _whole_lines(lines: Iterable[str], main: str) -> Iterator[Row]:
    for number, line in enumerate(lines, 1):
        if isinstance(line, Unreadable):
            yield Row(number, {}, str(line))
        else:
            yield Row(number, {main: line.rstrip("\r\n")})


def _word_lines(
    sample: list[str],
    lines: Iterator[str],
    header: Header | None,
    split: bool | None,
    layout: Layout,
) -> Iterator[Row]:
    main = layout.columns.main
    # Lower down, or among other words on its line, a column's name is just another word.
    if header and not "".join(sample[: header.line - 1]).strip():
        layout.record(header.names, header.positions)
        layout.notes.append(
            _('"%(name)s" on the first line was taken for a header, not a word.')
            % {"name": layout.used[main]}
        )
        lines = chain(["\n"] * header.line, islice(lines, header.line, None))
    elif split is None:
        split = word_lines.should_split(sample)
    if split:
        return word_lines.split_words(lines, main)
    return (row for row in _whole_lines(lines, main) if row.error or row.values[main].strip())


def _unguarded(row: Row) -> Row:
    for name, value in row.values.items():
        if value.startswith("'"):
            row.values[name] = unguard_formula(value)
    return row


def _sample_rows(rows: Iterator[Cells]) -> list[Cells]:
    return list(islice((row for row in rows if filled(row[1])), _SAMPLE_ROWS))


def sheet_rows(workbook: Workbook, chosen: str | None, layout: Layout) -> Iterator[Row]:
    """Read the chosen sheet, or else the first with a header, or else the first with cells."""
    if chosen and chosen not in workbook.sheets:
        raise FileError(
            _('There is no sheet "%(name)s". Use one of: %(names)s.')
            % {"name": excerpt(chosen), "names": ", ".join(map(excerpt, workbook.sheets))}
        )
    has_header = {}
    for name in [chosen] if chosen else list(workbook.sheets)[:50]:
        if sample := _sample_rows(workbook.rows(name)):
            has_header[name] = find_header(sample, layout.columns) is not None
    if not has_header:
        return iter(())
    sheet = max(has_header, key=has_header.__getitem__)
    if others := [excerpt(name) for name in has_header if name != sheet]:
        layout.notes.append(
            _('Only the sheet "%(name)s" was read. Choose another (--sheet) to read: %(others)s.')
            % {"name": excerpt(sheet), "others": ", ".join(others)}
        )
    return _named_rows(workbook.rows(sheet), layout, separator=None)


def _settle_header(sample: list[Cells], layout: Layout, separator: str | None) -> Header:
    """The header, or one at line 0 for a file that needs none."""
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
            if columns.chosen or (len(in_use) > 1 and not is_ragged):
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


def _named_rows(rows: Iterator[Cells], layout: Layout, separator: str | None) -> Iterator[Row]:
    sample = _sample_rows(rows)
    if not sample:
        return
    header = _settle_header(sample, layout, separator)
    main = header.positions[layout.columns.main]
    positions = list(header.positions.items())
    width = len(header.names) or main + 1
    # A sheet's cells cannot slip, and nothing says how wide a table without a header is.
    may_slip = separator is not None and (header.line or not layout.columns.numbered)
    for line, cells in chain(sample, rows):
        if line <= header.line:
            continue
        if isinstance(cells, Unreadable):
            yield Row(line, {}, str(cells))
            continue
        if not any(map(str.strip, cells)) or (width > 1 and cells == header.names):
            continue
        values = {name: cells[place] for name, place in positions if place < len(cells)}
        error = ""
        if separator is None:
            if len(values) < len(positions):
                values = {name: values.get(name, "") for name, _place in positions}
        elif main >= len(cells):
            error = _("It has too few columns.")
        elif may_slip and len(cells) > width and filled(cells[width:]):
            if width == 1 and not layout.word_list:
                values[layout.columns.main] = separator.join(cells)
            else:
                error = _(
                    'It has too many columns. Put a text that holds "%(separator)s" in quotes.'
                ) % {"separator": separator}
        yield Row(line, values, error)


def json_rows(start: str, rest: Iterator[str], format: str, layout: Layout) -> Iterator[Row]:
    pieces = chain([start], rest)
    is_array = re.match(r'\s*\[\s*([{"]|$)', start) is not None
    by_line = not is_array if format == "jsonl" else not is_array and is_json_lines(start)
    columns = layout.columns

    @lru_cache(maxsize=64)
    def locate(keys: tuple[str, ...]) -> dict[str, str]:
        positions = columns.locate(keys)
        layout.record(keys, positions)
        return {name: keys[position] for name, position in positions.items()}

    records = read_json_lines(split_lines(pieces)) if by_line else JsonDocument(pieces)
    for line, item, record in records:
        if not isinstance(record, dict):
            yield Row(line, {columns.main: _spell_json(record)}, item=item)
            continue
        keys = tuple(record)[:1000]
        values = {name: _spell_json(record[key]) for name, key in locate(keys).items()}
        error = "" if columns.main in values else columns.missing(columns.main, keys)
        yield Row(line, values, error, item)


def _spell_json(value: object) -> str:
    if isinstance(value, str):
        return value
    if value is None:
        return ""
    if isinstance(value, bool):
        return "true" if value else "false"
    return Unreadable(_("It has a JSON array or object where a text should be."))
