"""Finds WeChat and QQ ids. The messenger's name alone is a mention; an id must follow it."""

import re
from collections.abc import Iterator

from detection.detectors.catalogue import Span
from detection.detectors.numerals import (
    GATE_NOISE,
    HAN_NUMERALS,
    NUMBER,
    digits_of,
    is_other_number,
    numerals_gate,
)
from lexicon.text import is_common_word

_NOISE = r"[\W_]{0,2}"
_WE = "微薇威徽溦嶶維维唯卫衛胃围圍巍味vV"
_CHAT = "信芯新心辛欣星❤♥💗xX"
_WECHAT_NAME = (
    rf"(?:(?<![a-z])|(?![a-z]))(?:[{_WE}]{_NOISE}(?:[{_CHAT}]|xin)|w{_NOISE}[x信]"
    rf"|we ?chat|wei ?(?:xin|信)|绿泡泡|公众号)"
)
# These mean WeChat only after an invitation or before a colon: 加v, 薇：.
_WECHAT_INITIAL = r"(?:[微薇威徽溦嶶🛰]|(?<![a-z])v(?![a-z]{1,4}\b))"
_QQ_NAME = rf"(?:(?<![a-z])q{_NOISE}q|[扣抠叩蔻寇秋]{{2}}|企鹅|🐧|(?<![a-z])[q扣][号群]|[群裙]号)"
_QQ_INITIAL = r"(?:(?<![a-z])q|[扣群裙])"
_INVITATION = r"(?:[加家伽茄佳咖珈+➕十私进]|联系|咨询|\badd\b)[我他她下个一\W_]{0,4}"
_FILLER = (
    r"(?:[\W_]|[号码是为的我请加搜索群帐账同步]|联系|咨询|(?:id|is|me|at|no|number|group)(?![a-z]))"
    r"{0,10}?"
)
_ID = r"[a-z][a-z0-9_-]{4,19}(?![a-z0-9_@-]|\.[a-z])|[a-z](?:[ .][a-z0-9](?![a-z0-9])){5,19}"
# An id with a token after it, so that together they are too long for one.
_GLUED_ID = r"[a-z][a-z_-]{0,12}+[0-9]{3,11}(?=[a-z0-9_-]{8})"

# In RE2's syntax: a name, then something like an id. Gates read the text unfolded. They do
# not count the filler, because counting multiplies the automaton's states.
_GATE_FILLER = rf"(?:{GATE_NOISE}|[号码是为的我请加搜索群帐账同步联系咨询號碼為請帳賬聯繫係諮詢])*"
WECHAT_GATE = (
    rf"(?:[{_WE}衞]{GATE_NOISE}{{0,2}}[{_CHAT}]|w{GATE_NOISE}{{0,2}}[x信]|we ?chat|wei ?(?:xin|信)"
    rf"|[绿綠]泡泡|公[众眾衆][号號]|[微薇威徽溦嶶🛰]"
    rf"|(?:^|[^a-z])v(?:{GATE_NOISE}|[号號]|\d)|(?:[^ -~]|\+|add)\W*v)"
    rf"{_GATE_FILLER}(?:[a-z]|{numerals_gate(3)})"
)
QQ_GATE = (
    rf"(?:(?:^|[^a-z])q|qq|[扣抠摳叩蔻寇秋🐧群羣裙]|企[鹅鵝])"
    rf"(?:{_GATE_FILLER}(?:id|is|me|at|no|number|group))*{_GATE_FILLER}{numerals_gate(5)}"
)


def _cue(name: str, initial: str) -> str:
    return (
        # Saves trying every alternative at each Han character that can start none.
        rf"(?=[{_WE}绿公扣抠叩蔻寇秋企群裙加家伽茄佳咖珈十私进联咨+➕🛰🐧awq])"
        rf"(?:(?P<invitation>{_INVITATION})(?:{name}|{initial})|{name}|{initial}(?= ?[:号]))"
        rf"(?P<filler>{_FILLER})"
    )


_WECHAT = re.compile(
    rf"{_cue(_WECHAT_NAME, _WECHAT_INITIAL)}"
    rf"(?:(?P<id>{_ID})|(?P<number>{NUMBER})|(?P<glued>{_GLUED_ID}))"
)
_QQ = re.compile(rf"{_cue(_QQ_NAME, _QQ_INITIAL)}(?P<number>{NUMBER})")
_LABEL = re.compile(r"[:号]|id")
_CLAUSE_MARK = re.compile(r"[，。；！？、,;!?]|\. ")
_FIRST_PART = re.compile(rf"[0-9]{{7,}}|[0-9{HAN_NUMERALS} -]*[0-9{HAN_NUMERALS}]")
_NEXT_WORD = re.compile(r" [a-z]+ [a-z]|[ :](?://|[0-9])")
_PRODUCT = re.compile(
    r"(?:iphone|ipad|android|windows|win|macos|ios|harmonyos|mate|version|ver|v|beta|oauth|html"
    r"|python|emoji|sdk|api|app|bug|pay|error|https?)[0-9_-]*(?:pro|max|plus|s|x)?"
)


def find_wechat_ids(text: str) -> Iterator[Span]:
    for match in _WECHAT.finditer(text):
        if match["number"]:
            yield from _numeric_id(match, fewest_digits=6)
        elif _is_offered(match) if match["glued"] else _is_wechat_id(match):
            yield match.span()


def find_qq_ids(text: str) -> Iterator[Span]:
    for match in _QQ.finditer(text):
        yield from _numeric_id(match, fewest_digits=5)


def _is_offered(match: re.Match[str]) -> bool:
    return bool(match["invitation"] or _LABEL.search(match["filler"]))


def _is_wechat_id(match: re.Match[str]) -> bool:
    name = match["id"]
    if _PRODUCT.fullmatch(name):
        return False
    is_offered = _is_offered(match)
    if not name.replace("-", "").isalpha():
        return is_offered or not _CLAUSE_MARK.search(match["filler"])
    # Letters alone may be the sentence going on: "WeChat: everyone uses it".
    return (
        is_offered and not is_common_word(name) and not _NEXT_WORD.match(match.string, match.end())
    )


def _numeric_id(match: re.Match[str], fewest_digits: int) -> Iterator[Span]:
    text = match.string
    start, end = match.span("number")
    if is_other_number(text, start, end):
        return
    if _CLAUSE_MARK.search(match["filler"]) and not match["invitation"]:
        return
    # The run may go on into the sentence: "qq 123456789，24小时".
    first_part = _FIRST_PART.match(text, start, end)
    for stop in (first_part.end() if first_part else end, end):
        digits = digits_of(text[start:stop])
        if fewest_digits <= len(digits) <= 11 and not digits.startswith("0"):
            yield match.start(), stop
            return
