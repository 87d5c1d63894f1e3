"""Reads the records of a JSON array or of JSON Lines, one at a time."""

import json
import re
from collections.abc import Iterable, Iterator

from django.utils.translation import gettext as _

from lexicon.files.headers import plain_name
from lexicon.files.records import MAX_ROW_LENGTH, FileError, JsonNumber, Unreadable, too_long

# A record's line, its place in its array (or 0), and its value.
Record = tuple[int, int, object]

_DECODER = json.JSONDecoder(
    parse_int=JsonNumber, parse_float=JsonNumber, parse_constant=lambda name: None, strict=False
)
_SPACE = re.compile(r"\s*")
_WRAPPER_KEYS = frozenset(
    {"words", "keywords", "data", "items", "results", "rows", "records", "list"}
    | {"messages", "posts", "comments", "texts", "entries", "sensitivewords", "badwords", "敏感词"}
)


def read_json_lines(lines: Iterable[str]) -> Iterator[Record]:
    for number, line in enumerate(lines, 1):
        if isinstance(line, Unreadable):
            yield number, 0, line
        elif bare := line.strip().lstrip("\ufeff").removesuffix(","):
            try:
                yield number, 0, _DECODER.decode(bare)
            except (json.JSONDecodeError, RecursionError) as error:
                yield number, 0, Unreadable(_reason(error))


def is_json_lines(start: str) -> bool:
    """Whether a file that starts so has a whole value on its first line, and more lines."""
    first, _newline, rest = start.lstrip().partition("\n")
    if not rest.strip():
        return False
    return not any(isinstance(value, Unreadable) for *_place, value in read_json_lines([first]))


def _reason(error: Exception) -> str:
    if isinstance(error, json.JSONDecodeError):
        return _("It is not valid JSON (%(detail)s).") % {"detail": error.msg.removesuffix(" at")}
    return _("The JSON is nested too deeply.")


class JsonDocument:
    """Walks the outer array, or the one in ``{"words": [...]}``, holding one record at a time."""

    def __init__(self, pieces: Iterable[str]) -> None:
        self._pieces = iter(pieces)
        self._buffer = ""
        self._position = 0
        self._line = 1

    def __iter__(self) -> Iterator[Record]:
        while char := self._peek():
            if char == "[":
                yield from self._array()
            elif char == "{":
                yield from self._object()
            else:
                raise self._expected("[")

    def _array(self) -> Iterator[Record]:
        for item in self._members("]"):
            yield self._line, item, self._value()

    def _object(self) -> Iterator[Record]:
        line, record, is_wrapper = self._line, {}, False
        for count in self._members("}"):
            key = self._value()
            if not isinstance(key, str) or self._peek() != ":":
                raise self._expected('"name":')
            self._advance(self._position + 1)
            if self._peek() == "[" and plain_name(key) in _WRAPPER_KEYS and "text" not in record:
                is_wrapper = True
                yield from self._array()
            elif count <= 1000:
                record[key] = self._value()
            else:
                raise self._expected("[")
        if not is_wrapper:
            yield line, 0, record

    def _members(self, closer: str) -> Iterator[int]:
        self._advance(self._position + 1)
        count = 0
        while self._peek() != closer:
            count += 1
            yield count
            if self._peek() == ",":
                self._advance(self._position + 1)
            elif self._peek() != closer:
                raise self._expected(f", {closer}")
        self._advance(self._position + 1)

    def _value(self) -> object:
        while True:
            try:
                value, end = _DECODER.raw_decode(self._buffer, self._position)
            except RecursionError as error:
                raise self._fault(_reason(error)) from None
            except json.JSONDecodeError as error:
                may_be_cut = error.pos > len(self._buffer) - 16 or "Unterminated" in error.msg
                if may_be_cut and self._read_more():
                    continue
                self._advance(error.pos)
                raise self._fault(_reason(error)) from None
            # A number at the buffer's end may go on in the next piece.
            if end + 2 < len(self._buffer) or not self._read_more():
                self._advance(end)
                return value

    def _peek(self) -> str:
        while True:
            if space := _SPACE.match(self._buffer, self._position):
                self._advance(space.end())
            if self._position < len(self._buffer) or not self._read_more():
                return self._buffer[self._position : self._position + 1]

    def _advance(self, position: int) -> None:
        self._line += self._buffer.count("\n", self._position, position)
        self._position = position

    def _read_more(self) -> bool:
        """Double what is held, so that a long record is parsed only a few times."""
        held = len(self._buffer) - self._position
        if held > MAX_ROW_LENGTH:
            raise self._fault(too_long())
        added, length = [], 0
        for piece in self._pieces:
            added.append(piece)
            length += len(piece)
            if length > min(held, MAX_ROW_LENGTH - held):
                break
        if length:
            self._buffer = "".join([self._buffer[self._position :], *added])
            self._position = 0
        return length > 0

    def _expected(self, marks: str) -> FileError:
        return self._fault(
            _("It is not a valid JSON array (expected %(marks)s here).") % {"marks": marks}
        )

    def _fault(self, reason: str) -> FileError:
        return FileError(_("Line %(line)d") % {"line": self._line} + f": {reason}")
