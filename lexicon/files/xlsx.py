"""Reads a workbook's rows in constant memory.

The libraries do not: calamine lays out a whole sheet (one far cell costs gigabytes), and
openpyxl keeps every shared string, which in an archive of messages is all of the text.
"""

import posixpath
import re
import struct
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from functools import lru_cache
from tempfile import SpooledTemporaryFile
from typing import IO

from django.utils.translation import gettext as _

from lexicon.files.records import MAX_ROW_LENGTH, Cells, Unreadable
from lexicon.files.xlsx_parts import Archive, Attributes, damaged, refusing_damage

_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_MERGE = re.compile(rb'mergeCell ref="([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})"')
_MAX_MERGES = 100_000
_MAX_COLUMNS = 16_384
# Chinese, Japanese and Korean editions of Excel have built-in date formats of their own.
_EAST_ASIAN_DATE_FORMATS = frozenset([*range(27, 37), *range(50, 59)])
_KEPT_STRINGS, _KEPT_BYTES = 10_000, 256 * 1024
_SPAN = struct.Struct("<QI")


class _TextCollector:
    """Gathers the text of one cell or shared string, less its phonetic guide."""

    def __init__(self) -> None:
        self._parts: list[str] = []
        self._length = 0
        self._is_wanted = self._in_guide = False

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "rPh":
            self._in_guide = True
        self._is_wanted = tag in ("t", "v") and not self._in_guide

    def end(self, tag: str) -> None:
        self._is_wanted = False
        if tag == "rPh":
            self._in_guide = False

    def add(self, text: str) -> None:
        if self._is_wanted:
            self._parts.append(text)
            self._length += len(text)
            if self._length > MAX_ROW_LENGTH:
                raise damaged()

    def take(self) -> str:
        text = "".join(self._parts)
        self._parts, self._length = [], 0
        if "_x" in text:
            text = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
            # An escaped emoji is two surrogates.
            text = text.encode("utf-16", "surrogatepass").decode("utf-16", "surrogatepass")
        return text


class _SharedStrings:
    """The workbook's table of strings, which moves to disk when it is large."""

    def __init__(self) -> None:
        self._texts = SpooledTemporaryFile(2 * 1024**2)  # noqa: SIM115
        self._spans = SpooledTemporaryFile(1024**2)  # noqa: SIM115
        # Excel numbers strings as it meets them, so those that every row repeats come early.
        self._first: list[str] = []

    def load(self, archive: Archive, part: str) -> None:
        collector = _TextCollector()

        def end(tag: str) -> None:
            collector.end(tag)
            if tag == "si":
                text = collector.take()
                if self._texts.tell() < _KEPT_BYTES and len(self._first) < _KEPT_STRINGS:
                    self._first.append(text)
                data = text.encode("utf-8", "surrogatepass")
                self._spans.write(_SPAN.pack(self._texts.tell(), len(data)))
                self._texts.write(data)

        for _pause in archive.parse(part, collector.start, end, collector.add):
            pass

    def __getitem__(self, index: int) -> str:
        if 0 <= index < len(self._first):
            return self._first[index]
        self._spans.seek(index * _SPAN.size)
        start, length = _SPAN.unpack(self._spans.read(_SPAN.size))
        self._texts.seek(start)
        return self._texts.read(length).decode("utf-8", "surrogatepass")

    def close(self) -> None:
        self._texts.close()
        self._spans.close()


class Workbook:
    def __init__(self, stream: IO[bytes]) -> None:
        self._strings = _SharedStrings()
        self._epoch = datetime(1899, 12, 30)
        self._number_styles: dict[str, Callable[[float], str]] = {}
        self.sheets: dict[str, str] = {}
        with refusing_damage():
            self.archive = Archive(stream)
            self._load()

    def close(self) -> None:
        self._strings.close()

    def _load(self) -> None:
        book = self._links("")["officeDocument"]
        links = self._links(book)
        for tag, attributes in self.archive.elements(book, "sheet", "workbookPr"):
            if attributes.get("date1904") in ("1", "true"):
                self._epoch = datetime(1904, 1, 1)
            if tag == "sheet" and attributes.get("state", "visible") == "visible":
                link = {key.rpartition(":")[2]: value for key, value in attributes.items()}["id"]
                self.sheets[attributes["name"]] = links[link]
        if "styles" in links:
            self._load_styles(links["styles"])
        if "sharedStrings" in links:
            self._strings.load(self.archive, links["sharedStrings"])

    def _links(self, part: str) -> dict[str, str]:
        """The parts that this one points to, by id and by type."""
        folder, name = posixpath.split(part)
        links = {}
        listing = posixpath.join(folder, "_rels", f"{name}.rels")
        for _tag, link in self.archive.elements(listing, "Relationship"):
            target = posixpath.normpath(posixpath.join(folder, link["Target"])).lstrip("/")
            links[link["Id"]] = links[link["Type"].rpartition("/")[2]] = target
        return links

    def _load_styles(self, part: str) -> None:
        from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format

        codes = dict(BUILTIN_FORMATS)
        cell_formats: list[int] = []
        for tag, attributes in self.archive.elements(part, "numFmt", "cellXfs", "xf"):
            if tag == "numFmt":
                codes.setdefault(int(attributes["numFmtId"]), attributes["formatCode"][:255])
            elif tag == "cellXfs":
                cell_formats.clear()
            else:
                cell_formats.append(int(attributes.get("numFmtId", 0)))
        for index, number in enumerate(cell_formats):
            code = codes.get(number, "")
            if number in _EAST_ASIAN_DATE_FORMATS or is_date_format(code):
                self._number_styles[str(index)] = self._spell_date
            elif re.fullmatch("0{2,}", code):
                self._number_styles[str(index)] = _zero_padded(len(code))

    def _spell_date(self, days: float) -> str:
        try:
            moment = self._epoch + timedelta(seconds=round(days * 86400))
        except (OverflowError, ValueError):
            return _spell_number(days)
        return moment.isoformat(" ").removesuffix(" 00:00:00")

    def spell(self, stored: str, cell: Attributes) -> str:
        """A cell's value as the sheet shows it."""
        kind = cell.get("t", "n")
        if not stored:
            return ""
        if kind == "s":
            return self._strings[int(stored)]
        if kind == "n":
            spell = self._number_styles.get(cell.get("s", "0"))
            if spell is None and stored.isdigit():
                return stored
            return (spell or _spell_number)(float(stored))
        if kind == "b":
            return "TRUE" if stored == "1" else "FALSE"
        if kind == "e":
            return _formula_fault()
        return stored

    def rows(self, sheet: str) -> Iterator[Cells]:
        part = self.sheets[sheet]
        with refusing_damage():
            reader = _SheetReader(self, self._merges(part))
            for _pause in self.archive.parse(part, reader.start, reader.end, reader.text.add):
                yield from reader.take_rows()

    def _merges(self, part: str) -> dict[tuple[int, int], int]:
        """The last row of each cell that is merged downwards. The sheet lists them at its end."""
        merges: dict[tuple[int, int], int] = {}
        tail = b""
        for block in self.archive.blocks(part):
            for column, first, last in _MERGE.findall(tail + block):
                if int(last) > int(first) and len(merges) < _MAX_MERGES:
                    merges[int(first), _column_index(column.decode())] = int(last)
            tail = block[-64:]
        return merges


class _SheetReader:
    def __init__(self, workbook: Workbook, merges: dict[tuple[int, int], int]) -> None:
        self.text = _TextCollector()
        self._workbook = workbook
        self._merges = merges
        self._merged: dict[int, tuple[int, str]] = {}
        # Cells are spelled only as their row is taken: many may point to one huge string.
        self._rows: list[tuple[int, dict[int, tuple[str, Attributes]]]] = []
        self._cells: dict[int, tuple[str, Attributes]] = {}
        self._cell: Attributes = {}
        self._number = self._column = 0
        self._has_formula = False

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "c":
            self._cell, self._has_formula = attributes, False
            place = attributes.get("r")
            self._column = _column_index(place.rstrip("0123456789")) if place else self._column + 1
        elif tag == "row":
            self._number = int(attributes.get("r", self._number + 1))
            self._column = -1
        elif tag == "f":
            self._has_formula = True
        elif tag != "is":
            self.text.start(tag, attributes)

    def end(self, tag: str) -> None:
        if tag == "c":
            if not 0 <= self._column < _MAX_COLUMNS:
                raise damaged()
            if stored := self.text.take():
                self._cells[self._column] = (stored, self._cell)
            elif self._has_formula and self._cell.get("t") != "str":
                self._cells[self._column] = ("#", {"t": "e"})
        elif tag == "row":
            if self._cells:
                self._rows.append((self._number, self._cells))
            self._cells = {}
        elif tag != "is":
            self.text.end(tag)

    def take_rows(self) -> Iterator[Cells]:
        rows, self._rows = self._rows, []
        for number, stored in rows:
            if self._merged:
                self._merged = {at: held for at, held in self._merged.items() if held[0] >= number}
            cells = [""] * (max([*stored, *self._merged]) + 1)
            for column, (_last, value) in self._merged.items():
                cells[column] = value
            length = 0
            for column, (text, cell) in stored.items():
                cells[column] = value = self._workbook.spell(text, cell)
                if (length := length + len(value)) > MAX_ROW_LENGTH:
                    raise damaged()
                if self._merges and (last := self._merges.get((number, column))):
                    self._merged[column] = (last, value)
            yield number, cells


def _formula_fault() -> Unreadable:
    return Unreadable(_("A cell holds a formula with no result. Format the cell as text."))


@lru_cache(maxsize=1024)
def _column_index(letters: str) -> int:
    index = 0
    for letter in letters[:4]:
        index = index * 26 + ord(letter) - ord("A") + 1
    return index - 1


def _spell_number(number: float) -> str:
    return str(int(number)) if number.is_integer() and abs(number) < 1e21 else f"{number:.15g}"


def _zero_padded(width: int) -> Callable[[float], str]:
    return lambda number: _spell_number(number).zfill(width)
