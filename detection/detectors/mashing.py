"""Finds keyboard mashing: runs of Latin letters that follow the keys instead of a language."""

import math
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
_KEYS = {key: (row, column) for row, keys in enumerate(_ROWS) for column, key in enumerate(keys)}
_NEAR_KEYS = {
    key: "".join(other for other in _KEYS if 0 < math.dist(_KEYS[key], _KEYS[other]) < 1.5)
    for key in _KEYS
}
# In bits: how much likelier mashing must be than random letters for one run to be no token.
_LEAST_ODDS = 6
_SHORT_TOKEN_LENGTHS = (8, 10, 12)
_LONG_TOKEN = 16
# How many letters of a run are weighed.
_READ = 128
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
_CAPITAL_INSIDE = re.compile(r"[a-z][A-Z]|[A-Z]{2}[a-z]")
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
    return [] if _are_tokens(text, spans) else spans


def _are_tokens(text: str, spans: list[Span]) -> bool:
    """Say whether the runs are random ids. Mashing has any length, and seldom changes case."""
    start, end = spans[0]
    has_token_shape = (
        (len(spans) == 1 and (end - start in _SHORT_TOKEN_LENGTHS or end - start >= _LONG_TOKEN))
        or "+" in text[max(0, start - 1) : end + 1]
        or all(_CAPITAL_INSIDE.search(text[at : min(stop, at + _READ)]) for at, stop in spans)
    )
    return has_token_shape and _odds(text[start : min(end, start + _READ)]) < _LEAST_ODDS


def _odds(run: str) -> float:
    """Return the odds, in bits, that fingers made a run rather than a random generator."""
    letters = run.lower().replace(";", "")
    odds = -3.0 * len(_CAPITAL_INSIDE.findall(run)) + 6 * len(_WALK.findall(letters))
    for at, key in enumerate(letters):
        # The next key is any, on the home row, in its middle, beside the last, or a recent one.
        choices = ["".join(_ROWS), _ROWS[1], "sdfhjk"]
        if at:
            choices += _NEAR_KEYS[letters[at - 1]], letters[max(0, at - 8) : at]
        chance = sum(keys.count(key) / len(keys) for keys in choices) / len(choices)
        odds += math.log2(chance * len(_KEYS))
    return odds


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
