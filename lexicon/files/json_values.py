"""Decodes one JSON value within limits, and reads JSON Lines."""

import json
import re
from collections.abc import Iterable, Iterator
from itertools import islice

from django.utils.translation import gettext as _

from lexicon.files.records import JsonNumber, Unreadable

# A record's line, its place in its array (or 0), and its value.
Record = tuple[int, int, object]

_DECODER = json.JSONDecoder(
    parse_int=JsonNumber, parse_float=JsonNumber, parse_constant=lambda name: None, strict=False
)
# Decoded, a run of small values takes forty times the memory of its text.
_MAX_VALUES = 250_000
_TOKEN = re.compile(r'"(?:[^"\\]++|\\.)*+"?|[\[\]{},]', re.DOTALL)


class JsonFault(Exception):
    """Why a value cannot be decoded, and how far the decoder read to learn that."""

    def __init__(self, reason: str, reached: int, *, may_be_cut: bool = False) -> None:
        self.reason = Unreadable(reason)
        self.reached = reached
        self.may_be_cut = may_be_cut


def invalid(detail: str) -> str:
    return _("It is not valid JSON (%(detail)s).") % {"detail": detail}


def decode_value(text: str, start: int = 0) -> tuple[object, int]:
    """Return the value that starts there, and where it ends."""
    if len(text) - start > 2 * _MAX_VALUES and _has_too_many_values(text, start):
        reason = _("It holds more than %(limit)s JSON values.") % {"limit": f"{_MAX_VALUES:,}"}
        raise JsonFault(reason, len(text))
    try:
        return _DECODER.raw_decode(text, start)
    except RecursionError:
        raise JsonFault(_("The JSON is nested too deeply."), len(text)) from None
    except json.JSONDecodeError as error:
        reached = len(text) if "Unterminated" in error.msg else error.pos
        reason = invalid(error.msg.removesuffix(" at"))
        raise JsonFault(reason, reached, may_be_cut=reached > len(text) - 16) from None


def _has_too_many_values(text: str, start: int) -> bool:
    depth = count = 0
    for token in islice(_TOKEN.finditer(text, start), 4 * _MAX_VALUES):
        mark = text[token.start()]
        depth += (mark in "[{") - (mark in "]}")
        count += mark in "[{,"
        if depth <= 0 or depth > 10_000 or count > _MAX_VALUES:
            break
    return count > _MAX_VALUES


def read_json_lines(lines: Iterable[str]) -> Iterator[Record]:
    for number, line in enumerate(lines, 1):
        if isinstance(line, Unreadable):
            yield number, 0, line
        elif bare := line.lstrip("\ufeff").strip().removesuffix(",").rstrip():
            try:
                value, end = decode_value(bare)
                yield number, 0, value if end == len(bare) else Unreadable(invalid("Extra data"))
            except JsonFault as fault:
                yield number, 0, fault.reason


def is_json_lines(start: str) -> bool:
    """Say whether a file that starts so has a whole value on its first line, and more lines."""
    first, _newline, rest = start.lstrip().partition("\n")
    if not rest.strip():
        return False
    return not any(isinstance(value, Unreadable) for *_place, value in read_json_lines([first]))
