"""Tells which encoding some bytes are in.

Statistical detectors confuse GBK and Big5 on short files, and word lists are short. So each
likely encoding is tried, and its reading is scored by how much of it is ordinary words.
"""

import codecs
import re
from collections.abc import Callable
from functools import cache

from django.utils.translation import gettext as _

from lexicon.files.flags import advice
from lexicon.files.records import FileError, excerpt

# Bytes that do not decode become this lone surrogate, which no valid text holds.
UNDECODABLE = "\udcff"
MARK_ERRORS = "wordguard-mark"
codecs.register_error(MARK_ERRORS, lambda error: (UNDECODABLE, error.end))  # type: ignore[attr-defined]

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    b"\x84\x31\x95\x33": "gb18030",
}
# Files that are called GBK or Big5 use the extensions that Windows added.
_SUPERSETS = {"gbk": "gb18030", "gb2312": "gb18030", "big5": "cp950", "shift_jis": "cp932"}
_LABELS = {
    "gb18030": "GBK",
    "cp950": "Big5",
    "cp932": "Shift_JIS",
    "cp949": "EUC-KR",
    "cp1252": "Windows-1252",
}
_PUNCTUATION = frozenset("，。！？、；：（）《》【】「」“”‘’…—～·\u3000")
_NON_ASCII = re.compile(r"[^\x00-\x7f]+")
_WESTERN = re.compile(
    r"(?<=[A-Za-z])[ß-öø-ÿœ]{1,2}(?![^\x00-\x7f])"
    r"|(?<![^\x00-\x7f])(?:[À-ÖØ-öø-ÿŒœ](?=[A-Za-z])|[à‘’“”–—…€£°«»©®™\xa0](?![^\x00-\x7f]))"
)
_ALPHABETIC = re.compile(r"(?<![^\x00-\x7f])[А-ЯЁ]?[а-яё]{2,}(?![^\x00-\x7f])")
# A reading scores 1 if it is all words and 0.5 if it is common characters in no order.
_CONVINCING, _PLAUSIBLE, _CLEAR_LEAD = 0.8, 0.4, 0.12


def encoding_named(name: str) -> str:
    try:
        encoding = codecs.lookup(name).name
        b"a\0\0\0".decode(encoding, MARK_ERRORS)
    except (LookupError, ValueError):
        raise FileError(
            _('"%(name)s" is not an encoding. Try utf-8, utf-16, gbk or big5.')
            % {"name": excerpt(name)}
        ) from None
    return _SUPERSETS.get(encoding, encoding)


def encoding_label(encoding: str) -> str:
    return _LABELS.get(encoding, encoding.upper())


def marked_encoding(head: bytes) -> str | None:
    """Return the encoding that a file's start shows, by a byte-order mark or UTF-16's zeros."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if head.startswith(mark):
            return encoding
    if b"\0" not in head:
        return None
    for encoding in ("utf-16-le", "utf-16-be"):
        text = _read(head, encoding)
        if "\0" in text or UNDECODABLE in text:
            continue
        line_ends = text.count("\n")
        mostly_ascii = len(text.encode("ascii", "ignore")) > max(1, len(text) / 2)
        if mostly_ascii or line_ends > head.count(b"\n") / 2:
            return encoding
    return None


def is_utf8(sample: bytes) -> bool:
    return UNDECODABLE not in _read(sample, "utf-8")


def guess_encoding(sample: bytes) -> str:
    """Detect the encoding of unmarked, non-ASCII bytes. Raise FileError if it is ambiguous."""
    as_utf8 = _read(sample, "utf-8")
    if UNDECODABLE not in as_utf8:
        if _is_gbk_by_accident(sample, as_utf8):
            raise _ambiguous(sample, ["utf-8", "gb18030"])
        return "utf-8"
    scores = {name: score(_read(sample, name)[:4000]) for name, score in _SCORERS.items()}
    best, second = sorted(scores, key=scores.__getitem__, reverse=True)[:2]
    valid_bytes = len("".join(_NON_ASCII.findall(as_utf8)).encode("utf-8", "ignore"))
    high_bytes = sum(byte > 127 for byte in sample)
    if valid_bytes >= 0.6 * high_bytes and scores[best] < _CONVINCING:
        return "utf-8"  # with stray bytes, which are reported on their rows
    # Greek, Hebrew and Thai code pages read like Cyrillic's, so it only ever raises a doubt.
    if scores[best] < _PLAUSIBLE or best == "cp1251":
        raise _unknown(sample)
    if scores[best] - scores[second] < _CLEAR_LEAD:
        raise _ambiguous(sample, [best, second])
    return best


def _read(sample: bytes, encoding: str) -> str:
    # Incremental, because a sample may end in the middle of a character.
    return codecs.getincrementaldecoder(encoding)(MARK_ERRORS).decode(sample)


def _is_gbk_by_accident(sample: bytes, as_utf8: str) -> bool:
    """Say whether this is GBK that is also valid UTF-8: 学校 reads as ѧУ, which is no language."""
    letters = "".join(_NON_ASCII.findall(as_utf8))
    if not 2 <= len(letters) <= 20 or max(letters) > "\u07ff":
        return False
    if any(_fits(letters, f"cp{page}") for page in range(1250, 1259)):
        return False
    return _chinese_score(_read(sample, "gb18030")) == 1


def _fits(text: str, encoding: str) -> bool:
    return len(text.encode(encoding, "ignore")) == len(text)


def _within(char: str, encoding: str, first: int, last: int) -> bool:
    return first <= int.from_bytes(char.encode(encoding, "ignore")) <= last


def _mean(text: str, weigh: Callable[[str], float]) -> float:
    chars = "".join(_NON_ASCII.findall(text))
    total = sum(-2 if char == UNDECODABLE else weigh(char) for char in chars)
    return total / len(chars) if chars else 0


def _chinese_weight(char: str) -> float:
    # Both standards put their everyday characters in a block of their own.
    if _within(char, "gb2312", 0xB0A1, 0xD7F9) or _within(char, "big5", 0xA440, 0xC67E):
        return 0.5
    if char in _PUNCTUATION or char >= "\U0001f000" or "！" <= char <= "～":
        return 0.6
    return 0.2 if _within(char, "gb2312", 0xD8A1, 0xF7FE) else 0


@cache
def _simplifier() -> Callable[[str], str]:
    import opencc

    return opencc.OpenCC("t2s").convert


def _chinese_score(text: str) -> float:
    import rjieba

    runs = _NON_ASCII.findall(text)
    if not runs:
        return 0
    simplified = _simplifier()(" ".join(runs).replace(UNDECODABLE, " "))
    in_words = sum(len(word) for word in rjieba.cut(simplified, False) if len(word) > 1)
    return _mean(text, _chinese_weight) + 0.5 * in_words / sum(map(len, runs))


def _japanese_weight(char: str) -> float:
    if "ぁ" <= char <= "ー" or char in _PUNCTUATION:
        return 0.9
    return 0.5 if _within(char, "cp932", 0x889F, 0x9872) else 0


def _korean_weight(char: str) -> float:
    is_everyday = "가" <= char <= "힣" and len(char.encode("euc_kr")) == 2
    return 0.55 if is_everyday else 0


def _share_matching(pattern: re.Pattern[str], text: str) -> float:
    ordinary = sum(map(len, pattern.findall(text)))
    return ordinary / max(1, sum(map(len, _NON_ASCII.findall(text))))


_SCORERS: dict[str, Callable[[str], float]] = {
    "gb18030": _chinese_score,
    "cp950": _chinese_score,
    "cp932": lambda text: _mean(text, _japanese_weight),
    "cp949": lambda text: _mean(text, _korean_weight),
    "cp1252": lambda text: 0.75 * _share_matching(_WESTERN, text),
    "cp1251": lambda text: 0.6 * _share_matching(_ALPHABETIC, text),
}


def _ambiguous(sample: bytes, encodings: list[str]) -> FileError:
    def reading(encoding: str) -> str:
        letters = " ".join(_NON_ASCII.findall(_read(sample, encoding)))
        return f'{encoding_label(encoding)} ("{excerpt(letters, 12)}")'

    first, second = map(reading, encodings)
    return FileError(
        advice(
            _(
                "The encoding could be %(first)s or %(second)s. "
                "Choose the encoding (--encoding), or save the file as UTF-8."
            )
        )
        % {"first": first, "second": second}
    )


def _unknown(sample: bytes) -> FileError:
    from charset_normalizer import from_bytes

    message = advice(
        _(
            "The encoding is not UTF-8, UTF-16, GBK or Big5. "
            "Choose the encoding (--encoding), or save the file as UTF-8."
        )
    )
    if match := from_bytes(sample).best():
        message += " " + _("It may be %(encoding)s.") % {"encoding": match.encoding}
    return FileError(message)
