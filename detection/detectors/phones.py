"""Finds phone numbers by their shape, or by the words before them."""

import re
from collections.abc import Iterator

import phonenumbers

from detection.detectors.catalogue import Span
from detection.detectors.numerals import HAN_NUMERALS, NUMBER, digits_of, is_other_number
from detection.detectors.tokens import is_chance_phone

FEWEST_DIGITS = 7
_LONGEST_SPELLING = 100
_CONTEXT = 24

_NUMBER = re.compile(rf"(?=[(+0-9a-z{HAN_NUMERALS}])(?:\(?\+ ?|\((?=\d{{2,4}}\)))?{NUMBER}")
# Where a run of numerals may hold a phone number and something else.
_PARTS = (
    re.compile(r"[^，。；！？、,;/|\n]+"),
    re.compile(rf"[^{HAN_NUMERALS}]+"),
    re.compile(
        r"(?<!\d)(?<!\d\.)(?:1\d{10}|1\d\d([ -])\d{4}\1\d{4}|0\d{2,3}-\d{7,8})(?!\d|\.00?(?!\d))"
    ),
)
_MOBILE = re.compile(r"(?:(?:00)?86)?1[3-9]\d{9}")
_LANDLINE = re.compile(r"\(?0\d{2,3}(?:\) ?|[ —–-]{1,3})\d{3,4}[ -]?\d{4}|[48]00\W?\d[\d -]{6,8}")
_NORTH_AMERICAN = re.compile(r"(?:\+?1[ .-]?)?(?:\([2-9]\d\d\) ?|[2-9]\d\d[ .-])\d{3}[ .-]\d{4}")
_FILLER = r"(?:[^\w。！？]|[我他她的是为请号码]|\b(?:me|us|at|on|is|no|now|number)\b){0,10}$"
_PHONE_CUE = re.compile(
    r"(?:电话|手机|座机|热线|致电|拨打|来电|联系(?:方式)?|传真|[☎📞📱]"
    r"|(?<![a-z])(?:tel|telephone|phone|mobile|cell|call|text|sms|whatsapp|telegram|hotline|fax))"
    + _FILLER
)
_OTHER_LABEL = re.compile(
    r"(?:订单|单号|编[号码]|快递|运单|流水|序列|条形?码|[货型卡学工票证批]号|发票|版本|金额|价格|时间戳"
    r"|[$¥￥€£]|(?<![a-z])(?:order|invoice|tracking|isbn|sku|serial|ref|reference|ticket"
    r"|transaction|receipt|version|build|timestamp|id))" + _FILLER
)
_CODE_BEFORE = re.compile(r"[a-z][/=_-]?$|\d\.$")
_FILE_OR_CODE = re.compile(r"\.[a-z]{2,4}\b|[a-z]{1,3}\d|@")
# A token beside a mobile number makes it no order number. Hex has such digits by chance, so it
# must be set off by a sign.
_TOKEN = re.compile(
    r"(?=[a-z0-9]{16})(?=[a-f0-9]*+[g-z])[0-9]*+[a-z]++[0-9]++[a-z]"
    r"|[_-](?=[a-z0-9-]{16})[a-z0-9-]*?[0-9][a-z]++[0-9]"
)
_LETTER_OR_DIGIT = re.compile(r"[a-z0-9]")


def find_phones(text: str) -> Iterator[Span]:
    for run in _NUMBER.finditer(text):
        start, end = run.span()
        if end - start < FEWEST_DIGITS:
            continue
        if phone := _phone_in(text, start, end):
            yield phone
            continue
        for part_pattern in _PARTS:
            parts = (part.span() for part in part_pattern.finditer(text, start, end))
            phones = [_phone_in(text, *part) for part in parts if part != (start, end)]
            if any(phones):
                yield from filter(None, phones)
                break


def _phone_in(text: str, start: int, end: int) -> Span | None:
    """Return the span without the noise around it, if it is a phone number."""
    if not FEWEST_DIGITS <= end - start <= _LONGEST_SPELLING:
        return None
    if not (number := _NUMBER.search(text, start, end)):
        return None
    start, end = number.span()
    if _is_phone(text, start, end):
        return start, end
    # The last numeral may be the sentence's own word: 一三八…一起玩, …吧.
    if text[end - 1] in HAN_NUMERALS and _is_phone(text, start, end - 1):
        return start, end - 1
    return None


def _is_phone(text: str, start: int, end: int) -> bool:
    written = text[start:end]
    digits = digits_of(written)
    if not FEWEST_DIGITS <= len(digits) <= 15 or is_other_number(text, start, end):
        return False
    before = text[max(0, start - _CONTEXT) : start]
    if _PHONE_CUE.search(before):
        return True
    if _OTHER_LABEL.search(before):
        return False
    after = text[end : end + _CONTEXT]
    is_glued = _MOBILE.fullmatch(written) and (
        _is_at_edge_of_token(before[::-1], after) or _is_at_edge_of_token(after, before[::-1])
    )
    if not is_glued and (_CODE_BEFORE.search(before) or _FILE_OR_CODE.match(text, end)):
        return False
    return _has_phone_shape(written, digits) and not is_chance_phone(text, start, end)


def _is_at_edge_of_token(one_side: str, other_side: str) -> bool:
    """Both sides are read away from the number. Inside a token, such digits occur by chance."""
    return bool(_TOKEN.match(one_side)) and not _LETTER_OR_DIGIT.match(other_side)


def _has_phone_shape(written: str, digits: str) -> bool:
    if _MOBILE.fullmatch(digits) or _NORTH_AMERICAN.fullmatch(written):
        return True
    if written.lstrip("(").startswith("+"):
        return _is_dialable(f"+{digits}")
    is_spelled = not written.isascii() and digits.startswith(("0", "400"))
    return bool(is_spelled or _LANDLINE.fullmatch(written)) and _is_dialable(digits)


def _is_dialable(number: str) -> bool:
    """Check a number against its country's numbering plan, or China's if it names none."""
    try:
        return phonenumbers.is_valid_number(phonenumbers.parse(number, "CN"))
    except phonenumbers.NumberParseException:
        return False
