"""Recognises prices, sizes and other amounts, whose digits spell no word."""

import re

_UNITS = r"[kmbt]|[mbt]l?n|mm|trn?|[mb]il|[kmgt](?:b|hz|w)|[km]g|[kc]m|m[ls]|hz|p[xt]|lbs?|oz|hrs?"
_WITH_UNIT = re.compile(rf"\$?(?:[\d.,]*\d-\$?)?\d[\d.,]*(?:{_UNITS})", re.IGNORECASE)
_DIGITS = re.compile(r"[0-9]+(?:[.,][0-9]+)*")
_DECIMAL_OR_THOUSANDS = re.compile(r"[0-9]+\.[0-9]+|[0-9]{1,3}(?:,[0-9]{3})+(?:\.[0-9]+)?")
_CURRENCY_BEFORE = re.compile(r"[$¥￥€£] ?$")
_UNIT_AFTER = re.compile(
    rf" ?(?:[元块塊亿億%€]|[万萬](?![岁歲事])|美[元金]|公[里斤]|毫[升克米]"
    rf"|(?:usd|rmb|eur|yuan|dollars|euros)\b)"
    rf"|(?:{_UNITS})(?![a-z0-9])",
    re.IGNORECASE | re.ASCII,
)
_LETTER = re.compile("[a-zA-Z]")
_LONGEST_NUMBER = 32
# So many digits are listed as a phone number or an id, and are no amount by chance.
_LONGEST_CHANCE_HIT = 6


def is_number_with_unit(text: str, start: int, end: int) -> bool:
    """Say whether a span is a number with its unit, such as $1T, which may read as leet."""
    return _WITH_UNIT.fullmatch(text, start, end) is not None


def is_decimal(word: str) -> bool:
    """Say whether an entry is itself written as a decimal or with thousands, as 6.4 is."""
    return _DECIMAL_OR_THOUSANDS.fullmatch(word) is not None


def is_in_amount(text: str, start: int, end: int) -> bool:
    """Say whether a span of digits lies in a decimal, a price or a size: 2.50, ¥250, 250MB."""
    digits = _DIGITS.fullmatch(text, start, end)
    if not digits or sum(map(str.isdigit, digits[0])) > _LONGEST_CHANCE_HIT:
        return False
    numbers = _DIGITS.finditer(text, max(0, start - _LONGEST_NUMBER), end + _LONGEST_NUMBER)
    number = next(number for number in numbers if number.end() >= end)
    is_in_a_name = _LETTER.match(text[number.start() - 1 : number.start()])  # as in a250b
    return bool(
        _DECIMAL_OR_THOUSANDS.fullmatch(number[0])
        or _CURRENCY_BEFORE.search(text, max(0, number.start() - 2), number.start())
        or (_UNIT_AFTER.match(text, number.end()) and not is_in_a_name)
    )
