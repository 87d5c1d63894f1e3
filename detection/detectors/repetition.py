"""Finds one character or phrase that is repeated to fill a post, and posts of forum filler."""

# ruff: noqa: SIM905  (a formatted list takes a line for each short word)

import re

from detection.detectors.catalogue import Span

_FEWEST_CHARACTERS = 15
# A letter or a symbol says less than a Han character, so filling a post takes more.
_FEWEST_LETTERS = 30
_FEWEST_FOR_LAUGHTER = 60
_FEWEST_REPEATS = 4
_POST_SHARE = 0.7
_PROBE = 12
# A regex holds the GIL, so a long text is read this many characters at a time.
_BLOCK = 65_536

_WORD_CHARACTER = re.compile(r"[^\W_]")
_NOT_WORD = re.compile(r"[\W_]+")
_SPACE = re.compile(r"\s+")
_NOT_SPACE = re.compile(r"\S")
_LAUGHTER = re.compile(r"[哈呵嘿嘻吼呜嗚啦哇啊噗ㅋㅎ😂🤣😆😭]+|[haeij]{2,}|[lo]{2,}|[hw635]")
_HAN = re.compile(r"[\u3400-\u9fff]")
# Words that forum users post only to have posted. One or two may be an answer.
_FILLER_WORDS = (
    "沙发 沙發 板凳 地板 前排 占楼 佔樓 抢楼 搶樓 盖楼 蓋樓 占座 占位 顶贴 頂貼 顶帖 頂帖 顶起 頂起"
    " 顶一下 頂一下 帮顶 幫頂 我顶 我頂 顶 頂 路过 路過 飘过 飄過 打酱油 打醬油 灌水 水贴 水帖 水"
    " 签到 簽到 打卡 留名 围观 圍觀 经验 經驗 凑字数 湊字數 十五字 支持 学习了 學習了 bump mark"
).split()
_FILLER_WORD = "|".join(_FILLER_WORDS)
_FILLER_STARTS = "".join({word[0] for word in _FILLER_WORDS})
_ONLY_FILLER = re.compile(
    rf"\W*+(?=[{_FILLER_STARTS}])((?:{_FILLER_WORD})(?:\W*+(?:{_FILLER_WORD})){{2,}}+)\W*+", re.I
)
_LONGEST_FILLER_POST = 200


def find_repetition(text: str) -> Span | None:
    if len(text) <= _LONGEST_FILLER_POST and (filler := _ONLY_FILLER.fullmatch(text)):
        return filler.span(1)
    if len(text) < _FEWEST_CHARACTERS or not _may_repeat(text):
        return None
    # Punctuation between the repeats may vary. A post of symbols is read as it is.
    content, kept = _without(_NOT_WORD, text), _WORD_CHARACTER
    if len(content) * 10 < len(text):
        content, kept = _without(_SPACE, text), _NOT_SPACE
    if not (span := _filled_span(content)):
        return None
    start = _nth_start(kept, text, span[0])
    return start, len(text) - _nth_start(kept, text[::-1], len(content) - span[1])


def _without(pattern: re.Pattern[str], text: str) -> str:
    return "".join([pattern.sub("", text[at : at + _BLOCK]) for at in range(0, len(text), _BLOCK)])


def _nth_start(pattern: re.Pattern[str], text: str, nth: int) -> int:
    return next(match for n, match in enumerate(pattern.finditer(text)) if n == nth).start()


def _may_repeat(text: str) -> bool:
    """Say whether a piece from the middle recurs, as it must if filler takes most of a post."""
    middle = len(text) // 2
    width = 4 if middle > 200 or text.isascii() else 2
    # Three pieces, since some will take in the punctuation that varies.
    return (
        text.count(text[middle - 1 : middle - 1 + width]) >= _FEWEST_REPEATS
        or text.count(text[middle : middle + width]) >= _FEWEST_REPEATS
        or text.count(text[middle + 1 : middle + 1 + width]) >= _FEWEST_REPEATS
    )


def _filled_span(content: str) -> Span | None:
    if len(content) < _FEWEST_CHARACTERS:
        return None
    lowered = content.lower()
    if len(lowered) == len(content):
        content = lowered
    middle = len(content) // 2
    for width in (_PROBE, 2):
        period = content.find(content[middle : middle + width], middle + 1) - middle
        if period > 0 and (span := _span_of_repeats(content, middle, period)):
            return span
    return None


def _span_of_repeats(content: str, middle: int, period: int) -> Span | None:
    # Move back to where the phrase starts, so that its first and last repeats both count.
    start = middle
    while start >= period and content.startswith(content[middle : middle + period], start - period):
        start -= period
    while start and content[start - 1] == content[start - 1 + period]:
        start -= 1
    phrase = content[start : start + period]
    repeats = content.count(phrase)
    filled = repeats * period
    if repeats < _FEWEST_REPEATS or filled < max(_fewest(phrase), _POST_SHARE * len(content)):
        return None
    return content.find(phrase), content.rfind(phrase) + period


def _fewest(phrase: str) -> int:
    if _LAUGHTER.fullmatch(phrase):
        return _FEWEST_FOR_LAUGHTER
    return _FEWEST_CHARACTERS if _HAN.search(phrase) else _FEWEST_LETTERS
