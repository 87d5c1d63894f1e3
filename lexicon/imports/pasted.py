"""Reads pasted text: a word on each line, one line of words, or rows from a spreadsheet."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import zip_longest

from django.utils.translation import gettext as _

from lexicon.files import Row
from lexicon.files.delimited import read_cells
from lexicon.files.headers import Columns, filled, find_header
from lexicon.files.layouts import SAMPLE_ROWS, Layout, named_rows
from lexicon.files.records import Cells, Unreadable, excerpt
from lexicon.files.word_lines import split_line
from lexicon.imports import syntax
from lexicon.imports.parsing import WordParser
from lexicon.imports.spellings import WORD_COLUMNS
from lexicon.models import Match, Word

# The fields that a column with no header is known by, from what its cells hold.
_GUESSED_FIELDS = ("rank", "category", "expires_at", "kind", "match")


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
    columns = Columns(WORD_COLUMNS, {})
    header = find_header(table[:SAMPLE_ROWS], columns)
    if header and len(table) > 1:
        layout = Layout(columns, word_list=True)
        rows = list(named_rows(iter(table), layout, None))
        left_out = [*layout.ignored, *([layout.used["list"]] if "list" in layout.used else [])]
        notes += [*layout.notes, *_column_notes(list(layout.used), left_out)]
        return iter(rows)
    readable = [cells for _line, cells in table if not isinstance(cells, Unreadable)]
    by_position = list(zip_longest(*readable, fillvalue=""))
    positions = _guess_positions(by_position, parser)
    left_out = [
        next(cell for cell in cells if cell.strip())
        for position, cells in enumerate(by_position)
        if position not in positions.values() and filled(cells)
    ]
    if len(table) > 1:
        is_table = len(positions) + len(left_out) > 1
    else:  # among many words, one may well be the name of a category
        is_table = len(positions) > 1 + len(left_out)
    if not is_table:
        return None
    notes += _column_notes(sorted(positions, key=positions.__getitem__), left_out)
    return (_row(line, cells, positions) for line, cells in table)


def _guess_positions(columns: list[tuple[str, ...]], parser: WordParser) -> dict[str, int]:
    """Take the first column for the words, and each other for the field that its cells fit."""
    used = [position for position, cells in enumerate(columns) if filled(cells)]
    if len(used) > 1 and len(columns[0]) > 1 and all(map(str.isdecimal, columns[used[0]])):
        del used[0]  # the rows' numbers
    positions = {"text": used[0]} if used else {}
    for position in used[1:]:
        cells = [cell for cell in columns[position][:SAMPLE_ROWS] if cell.strip()]
        for field in _GUESSED_FIELDS:
            fitting = sum(_fits(field, cell, parser) for cell in cells)
            if field not in positions and fitting > len(cells) / 2:
                positions[field] = position
                break
    return positions


def _fits(field: str, cell: str, parser: WordParser) -> bool:
    with suppress(ValueError):
        return parser.fields({field: cell}).get(field) is not None
    return False


def _row(line: int, cells: list[str] | Unreadable, positions: dict[str, int]) -> Row:
    if isinstance(cells, Unreadable):
        return Row(line, {}, str(cells))
    return Row(line, {name: cells[at] if at < len(cells) else "" for name, at in positions.items()})


def _column_notes(fields: list[str], left_out: list[str]) -> Iterator[str]:
    names = (str(Word._meta.get_field(name).verbose_name) for name in fields if name != "list")  # type: ignore[union-attr]
    yield _("Each line was read as a row, with these columns: %(names)s.") % {
        "names": ", ".join(names)
    }
    if left_out:
        message = _(
            "The columns that start with %(cells)s were left out. Name them in a header row, "
            "or tick “Every cell is a word”."
        )
        yield message % {"cells": ", ".join(f"“{excerpt(cell, 20)}”" for cell in left_out[:10])}
