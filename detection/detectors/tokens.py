"""Tells what somebody wrote from what a detector finds by chance in a token or in base64."""

import re

from detection.engine.stretch import Stretch

_REACH = 64
_RUN = re.compile(r"[\w+/.-]*(?:[\r\n]{1,2}[\w+/-]{8,})?", re.ASCII)
_HEX = re.compile(r"[\da-f:-]*", re.ASCII | re.IGNORECASE)
# What a token can hold of a contact: its cue, then perhaps a sign or the token's end, then an id.
_CONTACT = re.compile(
    r"[+/_\r\n-]*(?:[wv][+/_.\r\n-]*x|q[+/_.\r\n-]*q|v|q)(?:id)?"
    r"(?P<gap>[+/_.=\s-]*)(?P<id>[\w+/.,\s-]+)",
    re.ASCII | re.IGNORECASE,
)
_NAME_AND_NUMBER = re.compile(r"[a-z_-]{0,12}(?P<number>\d{3,})[a-z]{0,2}", re.IGNORECASE)
_SPELLED_OUT = re.compile(r"[\s.,]|^[a-z\d]+[_-][a-z\d_-]+$")
_LONG_RUN = re.compile(r"[\w+/=\r\n-]{32,}", re.ASCII)
_NUMBER = re.compile(r"0x[\da-f]{,64}|[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}", re.IGNORECASE)
_FEWEST_HEX_DIGITS = 8


def is_chance_id(text: str, start: int, end: int) -> bool:
    """Say whether a WeChat or QQ id is only a token, or a part of one, that begins like a cue."""
    if not (contact := _CONTACT.fullmatch(text, start, end)):
        return False
    name = _measured(contact["id"])
    numbered = _NAME_AND_NUMBER.fullmatch(contact["id"])
    digits = len(numbered["number"]) if numbered and not name.case_changes else 0
    sides = [side for side in map(_measured, _sides(_RUN, text, start, end)) if side.odds < 0]
    if len(sides) == 2:
        return digits < 5 or sides[0].length + sides[1].length > _REACH + _REACH // 2
    if sides:
        return digits < (3 if contact["gap"].strip("+/") else 5) and name.odds < 10
    if contact["gap"].isspace() or (contact["gap"] and name.case_changes < 2):
        return False
    if _SPELLED_OUT.search(contact["id"]) or name.digits >= max(5, name.length - 2):
        return False
    return not digits and name.odds < 2


def is_one_token(text: str, start: int, end: int) -> bool:
    """Say whether most of a span is one token, such as the base64 of a plain image."""
    runs = (run.span() for run in _LONG_RUN.finditer(text))
    first, last = max(runs, key=lambda span: span[1] - span[0], default=(0, 0))
    if 2 * (min(end, last) - max(start, first)) < end - start:
        return False
    head = _measured(text[first : min(last, first + _REACH)])
    return bool(_NUMBER.fullmatch(text, first, last)) or (
        head.case_changes >= 3 and head.odds < -20
    )


def is_chance_phone(text: str, start: int, end: int) -> bool:
    """Say whether a phone number is a part of a UUID or of other groups of hex digits."""
    if not _HEX.fullmatch(text, start, end):
        return False
    before, after = _sides(_HEX, text, start, end)
    is_set_off = not (before[-1:].isalnum() or after[:1].isalnum())
    if is_set_off and (text[start:end].isdigit() or not before or not after):
        return False
    rest = _measured(before + after)
    return rest.length >= _FEWEST_HEX_DIGITS and rest.digits < rest.length


def _sides(run: re.Pattern[str], text: str, start: int, end: int) -> tuple[str, str]:
    """Return the rest of the run before a span and after it."""
    before = run.match(text[max(0, start - _REACH) : start][::-1])
    after = run.match(text, end, end + _REACH)
    return before[0][::-1] if before else "", after[0] if after else ""


def _measured(text: str) -> Stretch:
    stretch = Stretch()
    stretch.read(text, 0, len(text))
    return stretch
