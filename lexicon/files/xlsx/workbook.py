"""A workbook's sheets, and its cells' values as the sheets show them."""

import posixpath
import re
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from typing import IO

from django.utils.translation import gettext as _

from lexicon.files.records import Cells, Unreadable
from lexicon.files.xlsx.archive import Archive, refusing_damage
from lexicon.files.xlsx.sheet import SheetReader, Stored, find_merges
from lexicon.files.xlsx.strings import SharedStrings

# Chinese, Japanese and Korean editions of Excel have built-in date formats of their own.
_EAST_ASIAN_DATE_FORMATS = frozenset([*range(27, 37), *range(50, 59)])
_ROW_END = b"</c></row>"


class Workbook:
    def __init__(self, stream: IO[bytes], max_size: int | None) -> None:
        self._strings = SharedStrings()
        self._epoch = datetime(1899, 12, 30)
        self._number_styles: dict[str, Callable[[float], str]] = {}
        self.sheets: dict[str, str] = {}
        try:
            with refusing_damage():
                self.archive = Archive(stream, max_size)
                self._load()
        except BaseException:
            self.close()
            raise

    def rows(self, sheet: str, *, fill_merged: bool = True) -> Iterator[Cells]:
        part = self.sheets[sheet]
        with refusing_damage():
            merges = find_merges(self.archive, part) if fill_merged else {}
            yield from SheetReader(self.archive, self._spell, merges).rows(part)

    def count_rows(self, sheet: str) -> Iterator[int]:
        """Count, for each block, the rows that end in it with a filled cell."""
        tail = b""
        with refusing_damage():
            for block in self.archive.blocks(self.sheets[sheet]):
                yield (tail + block).count(_ROW_END)
                tail = block[1 - len(_ROW_END) :]

    def close(self) -> None:
        self._strings.close()

    def _load(self) -> None:
        book = self._links("")["officeDocument"]
        links = self._links(book)
        parts: set[str] = set()
        for tag, attributes in self.archive.elements(book, "sheet", "workbookPr"):
            if _is_true(attributes.get("date1904", "")):
                self._epoch = datetime(1904, 1, 1)
            if tag == "sheet" and attributes.get("state", "visible") == "visible":
                link = {key.rpartition(":")[2]: value for key, value in attributes.items()}["id"]
                if links[link] not in parts:
                    parts.add(links[link])
                    self.sheets[attributes["name"]] = links[link]
        if "styles" in links:
            self._load_styles(links["styles"])
        if "sharedStrings" in links:
            self._strings.load(self.archive, links["sharedStrings"])

    def _links(self, part: str) -> dict[str, str]:
        """Return the parts that this one points to, by id and by type."""
        folder, name = posixpath.split(part)
        links = {}
        listing = posixpath.join(folder, "_rels", f"{name}.rels")
        for _tag, link in self.archive.elements(listing, "Relationship"):
            target = posixpath.join(folder, link["Target"].replace("\\", "/").lower())
            target = posixpath.normpath(target).lstrip("/")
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

    def _spell(self, cell: Stored) -> str:
        stored, kind, style = cell
        if isinstance(stored, Unreadable):
            return stored
        if kind == "s":
            return self._strings[int(stored)]
        if kind == "n":
            spell = self._number_styles.get(style)
            if spell is None and stored.isdigit():
                return stored
            return (spell or _spell_number)(float(stored))
        if kind == "b":
            return "TRUE" if _is_true(stored) else "FALSE"
        if kind == "e":
            return Unreadable(_("A cell holds a formula with no result. Format the cell as text."))
        return stored


def _is_true(boolean: str) -> bool:
    return boolean.strip().lower() in ("1", "true")


def _spell_number(number: float) -> str:
    return str(int(number)) if number.is_integer() and abs(number) < 1e21 else f"{number:.15g}"


def _zero_padded(width: int) -> Callable[[float], str]:
    return lambda number: _spell_number(number).zfill(width)
