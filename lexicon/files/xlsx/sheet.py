"""Turns a sheet's XML into rows of cells."""

import re
from collections.abc import Callable, Iterator
from functools import lru_cache

from lexicon.files.records import MAX_COLUMNS, MAX_ROW_LENGTH, Cells, Unreadable, too_long
from lexicon.files.xlsx.archive import Archive, Attributes, damaged
from lexicon.files.xlsx.strings import TextCollector

_MERGE = re.compile(rb'mergeCell ref="([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})"')
_MAX_MERGES = 100_000

# What a cell stores, its type and its style.
Stored = tuple[str, str, str]
# The last row of each cell that is merged downwards, by its first row and its column.
Merges = dict[tuple[int, int], int]


def find_merges(archive: Archive, part: str) -> Merges:
    """Find the merged cells in a separate pass, since the sheet lists them at its end."""
    merges: Merges = {}
    tail = b""
    for block in archive.blocks(part):
        for column, first, last in _MERGE.findall(tail + block):
            if int(last) > int(first) and len(merges) < _MAX_MERGES:
                merges[int(first), _column_index(column.decode())] = int(last)
        tail = block[-64:]
    return merges


class SheetReader:
    def __init__(self, archive: Archive, spell: Callable[[Stored], str], merges: Merges) -> None:
        self._archive = archive
        self._spell = spell
        self._merges = merges
        self._merged: dict[int, tuple[int, str]] = {}
        self._text = TextCollector()
        # Cells are spelled only as their row is taken: many may point to one huge string.
        self._rows: list[tuple[int, dict[int, Stored] | None]] = []
        self._cells: dict[int, Stored] = {}
        self._cell: Attributes = {}
        self._number = self._column = self._length = 0
        self._has_formula = False

    def rows(self, part: str) -> Iterator[Cells]:
        for _pause in self._archive.parse(part, self._start, self._end, self._text.add, unit="row"):
            rows, self._rows = self._rows, []
            for number, stored in rows:
                yield number, self._spelled(number, stored) if stored else too_long()

    def _start(self, tag: str, attributes: Attributes) -> None:
        if tag == "c":
            self._cell, self._has_formula = attributes, False
            place = attributes.get("r")
            self._column = (
                _column_index(place[:10].rstrip("0123456789")) if place else self._column + 1
            )
        elif tag == "row":
            self._number = int(attributes.get("r", self._number + 1))
            self._column = -1
            if not 0 <= self._number < 2**32:
                raise damaged()
        elif tag == "f":
            self._has_formula = True
        elif tag != "is":
            self._text.start(tag, attributes)

    def _end(self, tag: str) -> None:
        if tag == "c":
            self._end_cell()
        elif tag == "row":
            if self._length > MAX_ROW_LENGTH:
                self._rows.append((self._number, None))
            elif self._cells:
                self._rows.append((self._number, self._cells))
            self._cells, self._length = {}, 0
        elif tag != "is":
            self._text.end(tag)

    def _end_cell(self) -> None:
        if not 0 <= self._column < MAX_COLUMNS:
            raise damaged()
        kind = self._cell.get("t", "n")[:9]
        if text := self._text.take():
            self._length += len(text)
            if self._length <= MAX_ROW_LENGTH:
                self._cells[self._column] = (text, kind, self._cell.get("s", "0")[:9])
        elif self._has_formula and kind != "str":
            self._cells[self._column] = ("#", "e", "0")

    def _spelled(self, number: int, stored: dict[int, Stored]) -> list[str] | Unreadable:
        if self._merged:
            self._merged = {at: held for at, held in self._merged.items() if held[0] >= number}
        cells = [""] * (max([*stored, *self._merged]) + 1)
        length = len(cells)
        for column, (_last, value) in self._merged.items():
            cells[column] = value
            length += len(value)
        for column, cell in stored.items():
            cells[column] = value = self._spell(cell)
            if (length := length + len(value)) > MAX_ROW_LENGTH:
                break
            if self._merges and (last := self._merges.get((number, column))):
                self._merged[column] = (last, value)
        self._archive.count_shown(length)
        return too_long() if length > MAX_ROW_LENGTH else cells


@lru_cache(maxsize=1024)
def _column_index(letters: str) -> int:
    index = 0
    for letter in letters[:4]:
        index = index * 26 + ord(letter) - ord("A") + 1
    return index - 1
