"""Digits however they are spelled, and the contexts in which a number is no contact."""

import re

_HAN_SPELLINGS = (
    "零〇洞○",
    "一壹幺妖么吆",
    "二贰貳两兩尔爾",
    "三叁參参仨伞傘",
    "四肆寺",
    "五伍武舞",
    "六陆陸溜遛",
    "七柒拐期妻",
    "八捌扒巴吧",
    "九玖勾酒久",
)
_ENGLISH = ["zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine"]
_PINYIN = ["ling", "yi", "er", "san", "si", "wu", "liu", "qi", "ba", "jiu"]
_LETTERS = {"o": "0", "l": "1", "i": "1"}
_WORDS = {
    "yao": "1",
    "oh": "0",
    **{word: str(digit) for words in (_ENGLISH, _PINYIN) for digit, word in enumerate(words)},
}
_DIGITS = {
    **_LETTERS,
    **_WORDS,
    **{han: str(digit) for digit, spellings in enumerate(_HAN_SPELLINGS) for han in spellings},
}

HAN_NUMERALS = "".join(_HAN_SPELLINGS)
GATE_NOISE = r"[^0-9a-z\x{4e00}-\x{9fff}]"
_NUMERAL_WORDS = "|".join(_WORDS)
_NUMERAL = (
    rf"(?:[0-9{HAN_NUMERALS}]"
    rf"|(?<![a-z])(?:{_NUMERAL_WORDS}){{1,12}}(?![a-z])"
    r"|(?<=[0-9])[oli]{1,4}(?![a-z])|(?<![a-z])l(?=[3-9]))"
)
# Numerals with up to three characters of noise between any two.
NUMBER = rf"{_NUMERAL}(?:[\W_]{{0,3}}{_NUMERAL})*+"

_ONE_NUMERAL = re.compile(rf"{_NUMERAL_WORDS}|[0-9{HAN_NUMERALS}oli]")
_NOT_A_CONTACT = re.compile(
    r"""
      (?:19|20)\d\d[-/.]\d\d?[-/.]\d\d?(?!\d).*     # dates, with or without a time
    | \d\d?[-/.]\d\d?[-/.](?:19|20)\d\d(?!\d).*
    | (?:19|20)\d\d\ ?[-~–—/]\ ?(?:19|20)\d\d       # years
    | .*\d:\d\d(?!\d).*                             # times and scores
    | \d{1,3}(?:\.\d{1,3}){3}(?::\d+)?              # IP addresses
    | \d+\.\d+ | \d\d?\.\d\d?\.\d{2,}(?:\.\d+)?     # decimals and versions
    | \d{1,3}(?:,\d{3})+(?:\.\d+)?                  # thousands
    | \d+\.\d\d?(?:[^\d.]+\d+(?:\.\d\d?)?)+         # prices in a row
    | \d+(?:\ ?[-+*/×÷]\ ?\d+)+\ ?=\ ?\d+           # sums
    """,
    re.VERBOSE | re.DOTALL,
)
_UNIT = re.compile(
    r"(?:\.\d\d?)? ?(?:[元块万亿米吨斤%]|美[元金]|公里|字节|毫?秒"
    r"|(?:usd|rmb|cny|eur|yuan|dollars|bytes|[kmg]b|km|ms|views|points|users|people)\b)"
)


def numerals_gate(count: int) -> str:
    """Return a regex, in RE2's syntax, that matches in any NUMBER of so many digits."""
    numeral = rf"(?:[0-9{HAN_NUMERALS}oli]|{_NUMERAL_WORDS})"
    return rf"{numeral}(?:{GATE_NOISE}{{0,3}}{numeral}){{{count - 1}}}"


def digits_of(number: str) -> str:
    return "".join(_DIGITS.get(numeral, numeral) for numeral in _ONE_NUMERAL.findall(number))


def is_other_number(text: str, start: int, end: int) -> bool:
    """Say whether its shape or its unit shows the span to be a date, a price or the like."""
    return bool(_NOT_A_CONTACT.fullmatch(text[start:end]) or _UNIT.match(text, end))
