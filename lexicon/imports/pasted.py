"""Reads pasted text: a word on each line, one line of words, or rows from a spreadsheet."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import zip_longest

from django.utils.translation import gettext as _

from lexicon.files import Row
from lexicon.files.delimited import read_cells
from lexicon.files.headers import Columns, Header, filled, find_header
from lexicon.files.layouts import SAMPLE_ROWS, Layout, named_rows
from lexicon.files.records import Cells, Unreadable, excerpt
from lexicon.files.word_lines import split_line
from lexicon.imports import syntax
from lexicon.imports.parsing import WordParser
from lexicon.imports.spellings import WORD_COLUMNS
from lexicon.models import Match, Word

# The fields that a column with no header is known by, from what its cells hold.
_GUESSED_FIELDS = ("rank", "category", "expires_at", "kind", "match")
_COLUMNS_GUESSED = 20
_DATE_MARK = re.compile(r"\d\D+\d+\D+\d|[a-zA-Z]|^20\d{6}$")


def read_pasted(
    pasted: str, match: str, parser: WordParser, notes: list[str], *, cells_are_words: bool
) -> Iterator[Row]:
    """Yield a row for each word, and add to `notes` what the editor should know of the reading.

    Raises FileError for a table whose header cannot be used.
    """
    lines = pasted.splitlines()
    if "\t" in pasted and not cells_are_words:
        table = list(read_cells(pasted.splitlines(keepends=True), "\t"))
        if rows := _table_rows([row for row in table if filled(row[1])], parser, notes):
            return rows
    is_one_line = len(pasted.strip().splitlines()) == 1 and match not in (Match.COMBO, Match.REGEX)
    return (
        Row(number, {"text": text})
        for number, line in enumerate(lines, 1)
        for text in (_words_of(line, notes) if is_one_line else line.split("\t"))
        if text.strip()
    )


def _words_of(line: str, notes: list[str]) -> Iterator[str]:
    converted = syntax.convert(line, syntaxes=["combos"])
    is_combo = converted and converted.entries[0][1] == Match.COMBO
    return iter([line]) if is_combo else split_line(line, notes)


def _table_rows(table: list[Cells], parser: WordParser, notes: list[str]) -> Iterator[Row] | None:
    """Return the rows of a table, or None if the tabs only separate words."""
    readable = [cells for _line, cells in table if not isinstance(cells, Unreadable)]
    sample = list(zip_longest(*readable[:SAMPLE_ROWS], fillvalue=""))
    layout = Layout(Columns(WORD_COLUMNS, {}), word_list=True)
    header = find_header(table[:SAMPLE_ROWS], layout.columns) if len(table) > 1 else None
    is_plain_list = all(filled(cells) == 1 for cells in readable)
    if is_plain_list and not (header and header.line == table[0][0] and sum(map(any, sample)) == 1):
        return None
    if header and _is_header(header, sample, parser):
        rows = list(named_rows(iter(table), layout, None))
        left_out = [*layout.ignored, *([layout.used["list"]] if "list" in layout.used else [])]
        notes += [*layout.notes, *_column_notes(list(layout.used), left_out)]
        return iter(rows)
    positions = _guess_positions(sample, parser)
    first_cells = {
        position: cell
        for cells in reversed(readable)
        for position, cell in enumerate(cells)
        if cell.strip() and position not in positions.values()
    }
    # Among many words on one line, one may well be the name of a category.
    if len(table) == 1 and len(positions) <= 1 + len(first_cells):
        return None
    fields = sorted(positions, key=positions.__getitem__)
    notes += _column_notes(fields, [first_cells[position] for position in sorted(first_cells)])
    return (_row(line, cells, positions) for line, cells in table)


def _is_header(header: Header, columns: list[tuple[str, ...]], parser: WordParser) -> bool:
    """Say whether a cell such as "word" or 敏感词 names its column, and is not a label in it."""
    if len(header.positions) > 1:
        return True
    position = header.positions["text"]
    cells = [cell for cell in columns[position] if cell.strip()]
    is_repeated = cells.count(header.names[position]) >= max(2, len(cells) / 2)
    return not is_repeated and _guess_field(cells, parser) not in ("kind", "match")


def _guess_positions(columns: list[tuple[str, ...]], parser: WordParser) -> dict[str, int]:
    """Take the first column for the words, and each other for the field that its cells fit."""
    used = [position for position, cells in enumerate(columns) if filled(cells)]
    fields = {at: _guess_field(columns[at], parser) for at in used[1:_COLUMNS_GUESSED]}
    if len(used) > 1 and _numbers_the_rows(columns[used[0]], next_is_text=not fields[used[1]]):
        del used[0]
    positions = {"text": used[0]}
    for position, field in fields.items():
        if field and position != used[0]:
            positions.setdefault(field, position)
    return positions


def _numbers_the_rows(cells: Sequence[str], *, next_is_text: bool) -> bool:
    if len(cells) < 2 or not all(cell.isdecimal() and len(cell) < 8 for cell in cells):
        return False
    numbers = list(map(int, cells))
    is_rising = numbers == sorted(set(numbers))
    return is_rising and (next_is_text or numbers[-1] == len(numbers))


def _guess_field(column: Sequence[str], parser: WordParser) -> str | None:
    cells = [cell for cell in column if cell.strip()]
    for field in _GUESSED_FIELDS:
        if sum(_fits(field, cell, parser) for cell in cells) > len(cells) / 2:
            return field
    return None


def _fits(field: str, cell: str, parser: WordParser) -> bool:
    if field == "expires_at" and not _DATE_MARK.search(cell):
        return False  # a bare number would be read as Excel's date
    with suppress(ValueError):
        return parser.fields({field: cell}).get(field) is not None
    return False


def _row(line: int, cells: list[str] | Unreadable, positions: dict[str, int]) -> Row:
    if isinstance(cells, Unreadable):
        return Row(line, {}, str(cells))
    return Row(line, {name: cells[at] if at < len(cells) else "" for name, at in positions.items()})


def _column_notes(fields: list[str], left_out: list[str]) -> Iterator[str]:
    names = (str(Word._meta.get_field(name).verbose_name) for name in fields if name != "list")  # type: ignore[union-attr]
    message = _(
        "Each line was read as a row, with these columns: %(names)s. "
        "If that is wrong, add a header row or tick “Every cell is a word”."
    )
    yield message % {"names": ", ".join(names)}
    if left_out:
        message = _("The columns that start with %(cells)s were left out.")
        yield message % {"cells": ", ".join(f"“{excerpt(cell, 20)}”" for cell in left_out[:10])}
