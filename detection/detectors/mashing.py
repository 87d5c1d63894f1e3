"""Finds keyboard mashing: runs of Latin letters that follow the keys instead of a language."""

import re
from itertools import pairwise

from detection.detectors.catalogue import Span

_ROWS = ("qwertyuiop", "asdfghjkl", "zxcvbnm")
_CONSONANTS = "bcdfghjklmnpqrstvwxz"
# What can follow each consonant in an English word or in pinyin, vowels aside.
_CLUSTERS = {
    "b": "bdjlmrst", "c": "chklqrst", "d": "bdglmnrsvw", "f": "flrst", "g": "bghlmnrstz",
    "h": "bhlmnrstw", "j": "", "k": "bhlnrstw", "l": "bcdfgklmnprstvw", "m": "bflmnps",
    "n": _CONSONANTS, "p": "fhlmprst", "q": "", "r": "bcdfghklmnprstvwz", "s": "bchklmnpqstw",
    "t": "bcfhlmnprstwz", "v": "", "w": "bdhklnrstw", "x": "cpt", "z": "hlz",
}  # fmt: skip
_ODD_PAIRS = frozenset(
    first + second
    for first, usual in _CLUSTERS.items()
    for second in _CONSONANTS
    if second not in usual + first
)
_WALKS = [
    keys[start : start + 5]
    for row in _ROWS
    for keys in (row, row[::-1])
    for start in range(len(keys) - 4)
]
_FEWEST_LETTERS = 8
_ODD_SHARE = 0.28
_POST_SHARE = 0.5
# A regex holds the GIL, so a long text is searched this many characters at a time.
_BLOCK = 65_536

_WALK = re.compile("|".join(_WALKS))
_ODD_PAIR = "|".join(sorted(_ODD_PAIRS))
# In RE2's syntax: five keys in a row, or two odd pairs close together.
MASHING_GATE = rf"{_WALK.pattern}|(?:{_ODD_PAIR})[a-z; ]{{0,3}}(?:{_ODD_PAIR})|asdf"
# Letters beside a digit or a slash are a code or a path. What follows is checked apart: a failing
# look-ahead would have the run read again from each semicolon in it.
_RUN = re.compile(r"(?<![a-z0-9/=_@#.\\-])[a-z][a-z;]{3,}", re.I | re.A)
_CODE_GOES_ON = re.compile(r"[0-9/=_@\\-]|\.[a-z]", re.I | re.A)
_WHOLE_RUNS = re.compile(rf"(?s:.{{1,{_BLOCK}}})[a-z;]*", re.I | re.A)


def find_mashing(text: str) -> list[Span]:
    """Find the mashed runs, if they make up half of the post."""
    spans = [
        run.span()
        for block in _WHOLE_RUNS.finditer(text)
        for run in _RUN.finditer(text, *block.span())
        if not _CODE_GOES_ON.match(text, run.end()) and _is_mashed(run[0].lower())
    ]
    mashed = sum(end - start for start, end in spans)
    if mashed < _FEWEST_LETTERS or mashed < _POST_SHARE * sum(map(str.isalnum, text)):
        return []
    return spans


def _is_mashed(letters: str) -> bool:
    for at in range(0, len(letters), _BLOCK):
        if _WALK.search(letters, at, at + _BLOCK + len(_WALKS[0])):
            return True
    if any(letters in row + ";" for row in _ROWS):
        return True
    # Four or five letters are an abbreviation, such as xswl, unless they share a row.
    if len(letters) < _FEWEST_LETTERS and not any(set(letters) <= set(row + ";") for row in _ROWS):
        return False
    odd = sum(first + second in _ODD_PAIRS for first, second in pairwise(letters))
    return odd >= max(2, _ODD_SHARE * (len(letters) - 1))
