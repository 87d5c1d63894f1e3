"""Notices other filters' syntax in an entry, and converts it.

The same marks also spell words (c++, f*ck, sh|t, #hashtag), so a mark counts as syntax only where
whole words stand beside it.
"""

import re
from collections.abc import Collection, Iterable
from typing import NamedTuple

from django.utils.translation import gettext as _

from lexicon.files.records import AND_MARK, excerpt, is_comment

SYNTAXES = ("wildcards", "combos", "comments")

_UNSPACED = "\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af\U00020000-\U0003ffff"
_HAS_UNSPACED = re.compile(f"[{_UNSPACED}]")
_MARK = re.compile("[*＊+＋|｜&＆#/]")
_TRAILING_COMMENT = re.compile(r"\s(?:#|//)\s")
_OR = re.compile("[|｜]")
_STAR = re.compile("[*＊]")
_INNER_STAR = re.compile(f"(?<=[{_UNSPACED}])[*＊](?=\\w)|(?<=\\w)[*＊](?=[{_UNSPACED}])")
_WORD = re.compile(r"\w(?:[\w .'’-]*\w)?")
_BRACKETED = re.compile(r"[(（](.*)[)）]")
# Shorter Latin pieces are more often the halves of a disguised word: bi+ch, sh|t, as*.
_MIN_LETTERS = 3
_PLAIN_MATCHES = ("auto", "word", "anywhere")


class Conversion(NamedTuple):
    # The names of the syntaxes that the text uses.
    syntaxes: tuple[str, ...]
    # The text and the kind of match of each entry that it stands for. A comment has none.
    entries: tuple[tuple[str, str], ...]


def convert(
    text: str, match: str = "auto", syntaxes: Collection[str] = SYNTAXES
) -> Conversion | None:
    """Convert a text that would be listed with `match`. Return None if it uses no such syntax."""
    if not _MARK.search(text):
        return None
    text, used = text.strip(), []
    if "comments" in syntaxes:
        if is_comment(text):
            return Conversion(("comments",), ())
        if match != "regex" and (comment := _TRAILING_COMMENT.search(text)):
            text, used = text[: comment.start()].strip(), ["comments"]
    entries = [(text, match)]
    if "combos" in syntaxes and (combined := _combo_entries(text, match)):
        entries = combined
        used.append("combos")
    if "wildcards" in syntaxes:
        starred = [
            (word, "wildcard" if kind in _PLAIN_MATCHES and _is_wildcard(word) else kind)
            for word, kind in entries
        ]
        if starred != entries:
            entries = starred
            used.append("wildcards")
    return Conversion(tuple(used), tuple(entries)) if used else None


def parse_syntaxes(names: Iterable[str]) -> tuple[str, ...]:
    """Read names, each perhaps several with commas between. Raise ValueError for an unknown one."""
    chosen = [name.strip().lower() for given in names for name in given.split(",")]
    for name in chosen:
        if name not in (*SYNTAXES, "all"):
            message = _('The syntax "%(name)s" is not known. Use one of: %(choices)s.')
            choices = ", ".join((*SYNTAXES, "all"))
            raise ValueError(message % {"name": excerpt(name), "choices": choices})
    return tuple(name for name in SYNTAXES if name in chosen or "all" in chosen)


def _is_wildcard(text: str) -> bool:
    core = text[bool(_STAR.match(text)) :]
    core = core[:-1] if _STAR.fullmatch(core[-1:]) else core
    core = _INNER_STAR.sub("", core)
    return core != text and _is_word(core, _MIN_LETTERS)


def _is_word(text: str, min_letters: int) -> bool:
    if not _WORD.fullmatch(text):
        return False
    return bool(_HAS_UNSPACED.search(text)) or (
        len(text) >= min_letters and any(map(str.isalpha, text))
    )


def _combo_entries(text: str, match: str) -> list[tuple[str, str]]:
    """Turn a+b|c into a combo, and a|b into two words. Return nothing for any other text."""
    if match == "combo":
        if not re.search("[+＋]", text):
            return []
    elif match not in _PLAIN_MATCHES:
        return []
    parts = [
        [word.strip() for word in _OR.split(_unbracketed(part))] for part in AND_MARK.split(text)
    ]
    words = [word for part in parts for word in part]
    if len(words) == 1 or all(len(word) == 1 for word in words):
        return []  # single characters between marks are one disguised word: 傻+逼
    is_chinese = bool(_HAS_UNSPACED.search(text))
    if match != "combo" and not is_chinese and re.search("[&＆]", text):
        return []  # rock & roll
    min_letters = 2 if is_chinese else _MIN_LETTERS
    if len(parts) == 1:
        are_words = all(_is_word(word, min_letters) or _is_wildcard(word) for word in words)
        return [(word, match) for word in words] if are_words else []
    if not all(_is_word(word, min_letters) for word in words):
        return []
    return [(" & ".join("|".join(part) for part in parts), "combo")]


def _unbracketed(part: str) -> str:
    bracketed = _BRACKETED.fullmatch(part.strip())
    return bracketed[1] if bracketed else part
