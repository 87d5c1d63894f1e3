"""Tells an entry in the other kana (バカ for ばか) from ordinary Japanese (考えろ for エロ).

Japanese writers choose between hiragana and katakana word by word, and that choice is most of what
tells short words apart. So a hit in the other script must stand as a word of its own.

A cost of 300 is that of a word used once in a thousand, and 400 once in ten thousand.
"""

import functools
import re
import unicodedata

from lexicon.text.languages import japanese_uses

_KANA = re.compile("[ぁ-ゖァ-ヶ]")
_KATAKANA = re.compile("[ァ-ヺー]*")
# A word that is not in katakana: its stem may be in Han characters.
_HIRAGANA = re.compile("[ぁ-ゖ々一-鿿]*")
_DRAWN_OUT = "ーッ"
# Characters that are read on either side of a hit.
CONTEXT = 6
# A longer hit is no accident.
_LONGEST_CHECKED = 4
_LONGEST_WORD = 8
# Whoever listed the entry says that it is a word, so it never costs more than this.
_ENTRY_COST = 480
# Of a character or a row of katakana that is no common word.
_UNKNOWN_COST = 1000
# A spelling that is this much cheaper than the entry's is another word: いく for イク.
_OTHER_WORD_MARGIN = 100
# Other words must be twice as likely, since almost any kana can be read as particles.
_OTHER_READING_MARGIN = 30


def is_other_japanese(text: str, start: int, end: int, word: str) -> bool:
    """Say whether a hit is not in the entry's script, and is likelier to be other words."""
    if text[start:end] == word:
        return False
    before = text[max(0, start - CONTEXT) : start]
    return _is_other(before, text[start:end], text[end : end + CONTEXT], word)


@functools.lru_cache(maxsize=1024)
def _is_other(*pieces: str) -> bool:
    before, passage, after, word = (unicodedata.normalize("NFKC", piece) for piece in pieces)
    if len(passage) > _LONGEST_CHECKED or set(_KANA.findall(word)) <= set(passage):
        return False
    costs = _word_costs()
    own_cost = min(costs.get(passage, _ENTRY_COST), _ENTRY_COST)
    before = _same_script(passage[0], before[::-1])[::-1]
    after = _same_script(passage[-1], after).rstrip(_DRAWN_OUT)
    if not before and not after:
        return False
    if own_cost + _OTHER_WORD_MARGIN <= min(costs.get(word, _ENTRY_COST), _ENTRY_COST):
        return True
    as_entry = _cost(before) + own_cost + _cost(after)
    return _cost(before + passage + after) + _OTHER_READING_MARGIN < as_entry


def _same_script(edge: str, beside: str) -> str:
    """Return as much of the start of `beside` as one word could share with the character `edge`."""
    found = (_KATAKANA if _KATAKANA.fullmatch(edge) else _HIRAGANA).match(beside)
    return found[0] if found else ""


def _cost(text: str) -> int:
    """Return what a text costs when it is cut into its likeliest words."""
    costs = _word_costs()
    rest = [0] * (len(text) + 1)
    for at in reversed(range(len(text))):
        best = _UNKNOWN_COST + rest[at + 1]
        for end in range(at + 1, min(at + _LONGEST_WORD, len(text)) + 1):
            if cost := costs.get(text[at:end]):
                best = min(best, cost + rest[end])
        rest[at] = best
    return min(rest[0], _UNKNOWN_COST) if _KATAKANA.fullmatch(text) else rest[0]


@functools.cache
def _word_costs() -> dict[str, int]:
    return {unicodedata.normalize("NFC", word): 900 - use for word, use in japanese_uses()}
