"""The text of a cell, and the table of strings that a workbook's cells share."""

import re
import struct
from tempfile import SpooledTemporaryFile

from lexicon.files.records import MAX_ROW_LENGTH, Unreadable, too_long
from lexicon.files.xlsx.archive import Archive, Attributes

_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_KEPT_STRINGS, _KEPT_BYTES = 10_000, 256 * 1024
_SPAN = struct.Struct("<Qi")
_TOO_LONG = -1


class TextCollector:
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
            self._length += len(text)
            if self._length <= MAX_ROW_LENGTH:
                self._parts.append(text)

    def take(self) -> str:
        text = too_long() if self._length > MAX_ROW_LENGTH else "".join(self._parts)
        self._parts, self._length = [], 0
        if "_x" in text:
            text = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
            # An escaped emoji is two surrogates.
            text = text.encode("utf-16", "surrogatepass").decode("utf-16", "surrogatepass")
        return text


class SharedStrings:
    """Holds the strings that cells share, in temporary files when they are many."""

    def __init__(self) -> None:
        self._texts = SpooledTemporaryFile(2 * 1024**2)  # noqa: SIM115
        self._spans = SpooledTemporaryFile(1024**2)  # noqa: SIM115
        # Excel numbers strings as it meets them, so those that every row repeats come early.
        self._first: list[str] = []

    def load(self, archive: Archive, part: str) -> None:
        collector = TextCollector()
        size = 0

        def end(tag: str) -> None:
            nonlocal size
            collector.end(tag)
            if tag == "si":
                text = collector.take()
                if size < _KEPT_BYTES and len(self._first) < _KEPT_STRINGS:
                    self._first.append(text)
                if isinstance(text, Unreadable):
                    self._spans.write(_SPAN.pack(size, _TOO_LONG))
                else:
                    data = text.encode("utf-8", "surrogatepass")
                    self._spans.write(_SPAN.pack(size, len(data)))
                    size += self._texts.write(data)

        for _pause in archive.parse(part, collector.start, end, collector.add, unit="si"):
            pass

    def __getitem__(self, index: int) -> str:
        if 0 <= index < len(self._first):
            return self._first[index]
        self._spans.seek(index * _SPAN.size)
        start, length = _SPAN.unpack(self._spans.read(_SPAN.size))
        if length == _TOO_LONG:
            return too_long()
        self._texts.seek(start)
        return self._texts.read(length).decode("utf-8", "surrogatepass")

    def close(self) -> None:
        self._texts.close()
        self._spans.close()
