"""Finds Chinese resident id numbers and bank card numbers, by their shape and check digit.

One random number in ten has a right check digit, so the words before a number count too.
"""

import re
from collections.abc import Iterator

from stdnum import luhn, numdb
from stdnum.cn import ric
from stdnum.exceptions import ValidationError

from detection.detectors.catalogue import Span

_CONTEXT = 100
_SEPARATOR = re.compile(r"[ -]")

_ID_NUMBER = re.compile(
    r"(?<![0-9])[1-8][0-9]{5}([ -]?)(?:19|20)[0-9]{2}[ -]?[01][0-9][0-3][0-9]\1[0-9]{3}[0-9x]"
    r"(?![0-9])"
)
_CARD_NUMBER = re.compile(
    r"""(?<![0-9])(?:
          [0-9]{15,19}
        | [0-9]{6}[ ][0-9]{13}
        | [0-9]{4}[ -][0-9]{6}[ -][0-9]{5}
        | (?P<fours>[0-9]{4}(?P<gap>[ -])[0-9]{4}(?P=gap)[0-9]{4}(?P=gap)[0-9]{4})
          (?:(?P=gap)?[0-9]{1,3})?
    )(?![0-9])""",
    re.VERBOSE,
)
_ISSUED = re.compile(
    r"""
      62\d{14,17}                                       # UnionPay
    | (?:9558|9559|436742|60138|456351)\d+(?<=\d{19})   # China's older debit cards
    | 4\d{15}                                           # Visa
    | (?:5[1-5]\d\d|222[1-9]|22[3-9]\d|2[3-6]\d\d|27[01]\d|2720)\d{12}  # Mastercard
    | 3[47]\d{13}                                       # American Express
    | 35(?:2[89]|[3-8]\d)\d{12}                         # JCB
    | (?:6011|65\d\d|64[4-9]\d)\d{12}                   # Discover
    """,
    re.VERBOSE,
)
_LAUGHTER = re.compile(r"2?3+|(\d)\1+")

# What may stand between a label and its number, such as the earlier numbers of a list.
_FILLER = (
    r"(?:[^\w。！？]|[_我你您他她的是为编号码和及或与]|如下|分别|[0-9]{12,}+"
    r"|(?<![a-z])(?:is|are|was|and|or)(?![a-z])|numbers?|num|no|ids?|code|sn)*+$"
)
_ID_CUE = re.compile(r"(?:身份证?|证件|(?<![a-z])(?:identity|resident|id[ _-]?card))" + _FILLER)
_CARD_CUE = re.compile(
    r"(?:(?<![会员物品值分量网])卡|银联|(?<![a-z])(?:(?:credit|debit|bank)?card|visa|mastercard|amex))"
    + _FILLER
)
_OTHER_LABEL = re.compile(
    r"(?:[订运账保工]单|单号|快递|物流|包裹|流水|交易|序列|串号|条形?码|发票|编[号码]|[货票批]号|时间戳"
    r"|顺丰|[圆中申]通|韵达|极兔|邮政|[$¥￥€£]"
    r"|(?<![a-z])(?:orders?|invoice|tracking|parcel|package|shipment|waybill|fedex|usps|ups|dhl"
    r"|serial|imei|iccid|sku|barcode|ref|reference|ticket|trade|transaction|receipt|timestamp))"
    + _FILLER
)
# A database's id can have a card's shape. An id number is often called just that.
_ID_LABEL = re.compile(r"(?<![a-z])ids?" + _FILLER)
# Part of a decimal, a path, a token, or a longer number in groups.
_JOINED_BEFORE = re.compile(r"(?:[a-z0-9][/_-]?|[0-9]\.)$")
_JOINED_AFTER = re.compile(r"[a-z]|[._-][0-9]")
_GROUP_BEFORE = re.compile(r"(?<![0-9])[0-9]{4} $")
_GROUP_AFTER = re.compile(r" [0-9]{4}(?![0-9])")


def find_id_numbers(text: str) -> Iterator[Span]:
    for number in _ID_NUMBER.finditer(text):
        start, end = number.span()
        place = _place_of_issue(_SEPARATOR.sub("", number[0]).upper())
        if "province" not in place:
            continue
        before = text[max(0, start - _CONTEXT) : start]
        if _ID_CUE.search(before) or ("county" in place and _stands_alone(before, text, end)):
            yield start, end


def find_card_numbers(text: str) -> Iterator[Span]:
    for number in _CARD_NUMBER.finditer(text):
        start = number.start()
        # Digits after four groups of four may be the card's month or security code.
        ends = {number.end(), number.end("fours")} - {-1}
        for end in sorted(ends, reverse=True):
            if not text[end : end + 1].isdigit() and _is_card(text, start, end):
                yield start, end
                break


def _place_of_issue(digits: str) -> dict[str, str]:
    """Return what is known of an id number's place, or nothing if the number is not valid.

    `ric.validate` would refuse the real number of anyone who is older than their county's code.
    """
    try:
        ric.get_birth_date(digits)
    except ValidationError:
        return {}
    if digits[-1] != ric.calc_check_digit(digits):
        return {}
    parts = numdb.get("cn/loc").info(digits[:6])
    return {name: value for _, names in parts for name, value in names.items()}


def _is_card(text: str, start: int, end: int) -> bool:
    written = text[start:end]
    digits = _SEPARATOR.sub("", written)
    if not luhn.is_valid(digits) or _LAUGHTER.fullmatch(digits):
        return False
    before = text[max(0, start - _CONTEXT) : start]
    if _CARD_CUE.search(before):
        return True
    if not _ISSUED.fullmatch(digits) or _ID_LABEL.search(before):
        return False
    if " " in written and (_GROUP_BEFORE.search(before) or _GROUP_AFTER.match(text, end)):
        return False
    return _stands_alone(before, text, end)


def _stands_alone(before: str, text: str, end: int) -> bool:
    """Say whether a number has no other label and is no part of something longer."""
    return not (
        _JOINED_BEFORE.search(before[-2:])
        or _JOINED_AFTER.match(text, end)
        or _OTHER_LABEL.search(before)
    )
