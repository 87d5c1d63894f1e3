"""Walks the records of a JSON file one at a time, and recovers after a broken one."""

import re
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import suppress

import orjson
from django.utils.translation import gettext as _

from lexicon.files.headers import plain_name
from lexicon.files.json_values import JsonFault, Record, decode_value, invalid
from lexicon.files.records import (
    MAX_ROW_LENGTH,
    MAX_SKIPPED_LENGTH,
    Unreadable,
    endless,
    fault_at,
    too_long,
)
from lexicon.files.window import TextWindow

_WRAPPER_KEYS = frozenset(
    {"words", "keywords", "data", "items", "result", "results", "rows", "records", "list"}
    | {"messages", "posts", "comments", "texts", "entries", "sensitivewords", "badwords", "敏感词"}
)
_MAX_WRAPPER_DEPTH = 3
_MAX_WRAPPER_MEMBERS = 1000
_COMMAS = re.compile(r"[\s,]*")
_LEFT_OVER = re.compile(r"[\s,\]}]*")
# A lost comma is forgiven where it cannot be a quotation mark that ended a text too soon.
_RECORD_END = re.compile(r'\s*(?:[,\]]|\Z)|(?<=\})\s*\{|[ \t]*[\r\n]\s*"')
_FIRST_OBJECT = re.compile(r"\[\s*(?=\{)")

# Where to read on after a fault. Quotation marks may be unpaired there, so none are counted.
_OBJECT_START = r"""\{(?=\s{0,200}+(?:"[^"\\\n]{0,100}"|'?\w{1,100}+'?) {0,9}:)"""
_NESTED_VALUE = r'" {0,9}: {0,9}(?=[\[{])'
_TEXT_AFTER_OBJECT = r'\}\s{0,200}+,\s{0,200}+(?="(?:[^"\\]|\\.){0,500}+"\s{0,200}+[,\]])'
_ANY_OBJECT = re.compile(_OBJECT_START)
_NEXT_OBJECT = re.compile(f"{_OBJECT_START}|{_NESTED_VALUE}|{_TEXT_AFTER_OBJECT}")
_NEXT_VALUE = re.compile(r'[,\n][ \t]{0,200}+(?=["{])')
_LOOK_AHEAD = 2048  # more than any of these patterns spans
_RUN_LENGTH = 16 * 1024


class _Ended(Exception):
    """The file ended in a fault that has been reported."""


class JsonDocument:
    """Reads the records of the outer array, or of one inside ``{"data": [...]}``.

    A record that cannot be decoded comes as ``Unreadable``. ``has_text`` tells by an object's
    keys whether it is one of the records that are wanted.
    """

    def __init__(self, pieces: Iterable[str], has_text: Callable[[Iterable[str]], bool]) -> None:
        self._window = TextWindow(pieces)
        self._has_text = has_text
        self._read_in_vain = 0

    def __iter__(self) -> Iterator[Record]:
        window = self._window
        if window.peek() not in ("[", "{", ""):
            raise fault_at(window.line, _expected("[").reason)
        filler, is_first = _COMMAS, True
        with suppress(_Ended):
            while window.peek(filler):
                try:
                    yield from self._outer_value(is_first)
                except JsonFault as fault:
                    yield window.line, 0, fault.reason
                    self._skip_to(_ANY_OBJECT)
                    yield from self._records(must_close=False)
                    filler = _LEFT_OVER
                is_first = False

    def _outer_value(self, is_first: bool) -> Iterator[Record]:
        window = self._window
        line, opener = window.line, window.peek()
        if opener == "[":
            window.step()
            yield from self._records()
        elif opener == "{":
            members, is_wrapper = yield from self._object(depth=1)
            # A lone wrapper's "message": "ok" is no record. Among several, a post may hold others.
            is_one_of_many = not is_first or window.peek(_COMMAS) == "{"
            if not is_wrapper or (is_one_of_many and self._has_text(members)):
                yield line, 0, members
        else:
            raise _expected("[")

    def _records(self, *, must_close: bool = True) -> Iterator[Record]:
        window = self._window
        item, value = 0, None
        while (opener := window.peek(_COMMAS)) not in ("]", ""):
            if self._pass_records():
                continue
            item, line = item + 1, window.line
            try:
                value, end = self._decode()
                if not _RECORD_END.match(window.text, end):
                    raise self._count_rereading(JsonFault(invalid("Expecting ',' delimiter"), end))
            except JsonFault as fault:
                yield line, item, fault.reason
                is_object = opener == "{" or isinstance(value, dict)
                window.step()
                self._skip_to(_NEXT_OBJECT if is_object else _NEXT_VALUE)
            else:
                window.advance(end)
                yield line, item, value
        if opener:
            window.step()
        elif must_close:
            reason = _("The file ends before its JSON array does, so records may be missing.")
            yield window.line, item + 1, Unreadable(reason)
            raise _Ended

    def _pass_records(self) -> bool:
        """Let a subclass handle the next few records itself, and say whether it did."""
        return False

    def _object(self, depth: int) -> Generator[Record, None, tuple[dict[str, object], bool]]:
        """Yield the records that an object wraps. Return its other members, and if it had any."""
        window = self._window
        window.step()
        members: dict[str, object] = {}
        is_wrapper, length = False, 0
        for _count in range(_MAX_WRAPPER_MEMBERS):
            if window.peek(_COMMAS) == "}":
                window.step()
                return members, is_wrapper
            start = window.used
            key = self._take()
            if not isinstance(key, str) or window.peek() != ":":
                raise _expected('"name":')
            window.step()
            opener, may_wrap = window.peek(), "text" not in members
            is_known = may_wrap and plain_name(key) in _WRAPPER_KEYS
            if opener == "[" and (is_known or (may_wrap and self._array_holds_texts())):
                window.step()
                yield from self._records()
                is_wrapper = True
            elif opener == "{" and is_known and depth < _MAX_WRAPPER_DEPTH:
                members[key], wraps = yield from self._object(depth + 1)
                is_wrapper |= wraps
            else:
                value = self._take()
                members[key] = value if isinstance(value, str | bool | None) else []
                if (length := length + window.used - start) > MAX_ROW_LENGTH:
                    raise JsonFault(too_long(), 0)
        raise _expected("[")

    def _array_holds_texts(self) -> bool:
        window = self._window
        window.look_ahead(16 * _LOOK_AHEAD)
        if opening := _FIRST_OBJECT.match(window.text, window.position):
            with suppress(JsonFault):
                first = decode_value(window.text, opening.end())[0]
                return isinstance(first, dict) and self._has_text(first)
        return False

    def _take(self) -> object:
        value, end = self._decode()
        self._window.advance(end)
        return value

    def _decode(self) -> tuple[object, int]:
        """Return the next value and its end, without moving on."""
        window = self._window
        while True:
            try:
                value, end = decode_value(window.text, window.position)
            except JsonFault as fault:
                if fault.may_be_cut and window.held > MAX_ROW_LENGTH:
                    raise self._count_rereading(JsonFault(too_long(), fault.reached)) from None
                if not (fault.may_be_cut and window.read_more()):
                    raise self._count_rereading(fault) from None
            else:
                # A number may go on in the next piece, and what follows a record is checked.
                if end + 16 < len(window.text) or not window.read_more():
                    return value, end

    def _count_rereading(self, fault: JsonFault) -> JsonFault:
        """Count what will be read again after a fault, and stop before it takes quadratic time."""
        window = self._window
        self._read_in_vain += fault.reached - window.position
        if self._read_in_vain > 4 * (MAX_ROW_LENGTH + window.used):
            raise fault_at(window.line, fault.reason)
        return fault

    def _skip_to(self, pattern: re.Pattern[str]) -> None:
        window = self._window
        line, start = window.line, window.used
        while window.used - start <= MAX_SKIPPED_LENGTH:
            window.look_ahead(2 * _LOOK_AHEAD)
            # Nearer to the end of what is held, a match could be cut in two.
            sure = len(window.text) - (_LOOK_AHEAD if window.held >= 2 * _LOOK_AHEAD else 0)
            found = pattern.search(window.text, window.position)
            if found and found.start() < sure:
                window.advance(found.start() if found[0] == "{" else found.end())
                if not found[0].startswith('"'):
                    return
                with suppress(JsonFault):
                    self._take()  # objects inside the broken record are not records
            elif sure == len(window.text):
                raise _Ended
            else:
                window.advance(sure)
        raise endless(line)


class JsonCounter(JsonDocument):
    """Counts the records, many at a time where they are sound."""

    _passed = _tried_until = 0

    def counts(self) -> Iterator[int]:
        for _record in self:
            yield 1 + self._passed
            self._passed = 0
        yield self._passed

    def _pass_records(self) -> bool:
        window = self._window
        if window.used < self._tried_until:
            return False
        run = window.text[window.position : window.position + _RUN_LENGTH]
        # This is a record's end if, and only if, what comes before it decodes.
        run = run[: run.rfind("}," if run[0] == "{" else '",') + 1]
        self._tried_until = window.used + (len(run) or min(window.held, _RUN_LENGTH))
        try:
            self._passed += len(orjson.loads(f"[{run}]"))
        except orjson.JSONDecodeError:
            return False
        window.advance(window.position + len(run))
        return bool(run)


def _expected(marks: str) -> JsonFault:
    reason = _("It is not a valid JSON array (expected %(marks)s here).") % {"marks": marks}
    return JsonFault(reason, 0)
