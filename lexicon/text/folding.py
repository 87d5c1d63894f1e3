"""Folding of whole strings, for search and comparison. The engine folds as it scans."""

import re
import unicodedata
from collections.abc import Sequence

from lexicon.text.cells import CODE, ENCLOSED, EXPANDS, INVISIBLE, MARK, REAL
from lexicon.text.characters import character_tables


def _cells_of(code: int) -> Sequence[int]:
    table, expansions = character_tables()
    if not table[code] & EXPANDS:
        return [table[code]]
    first = (table[code] & CODE) + 1
    return expansions[first : first + expansions[first - 1]]


class _Folds(dict[int, str]):
    def __missing__(self, code: int) -> str:
        cells = _cells_of(code)
        kept = (cell for cell in cells if cell & REAL or not (cell & MARK or cell == INVISIBLE))
        self[code] = "".join(chr(cell & CODE) for cell in kept)
        return self[code]


_FOLDS = _Folds()
_ACCENTED = re.compile("(?![ßẞæÆœŒ])([\u00c0-\u024f\u1e00-\u1eff])")
_HAS_NOTHING_TO_KEEP = re.compile("[ -~\u4e00-\u9fff]*").fullmatch
_NARROW = {0x3000: 0x20} | {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_NARROW |= {
    code: ord(unicodedata.normalize("NFKC", chr(code)))
    for code in (*range(0xFF61, 0xFFA0), *range(0xFFE0, 0xFFE3), *range(0xFFE4, 0xFFE7))
}


def fold(text: str) -> str:
    """Return the normal form of `text`, shared by spellings that the matcher treats as equal."""
    return unicodedata.normalize("NFC", text.translate(_FOLDS))


def fold_entry(text: str) -> str:
    """Fold an entry, but keep what can make it another: año is not ano, and ㊣ alone is not 正."""
    if _HAS_NOTHING_TO_KEEP(text):
        return fold(text)
    kept = []
    for character in text:
        cell = _cells_of(ord(character))[0]
        if cell & REAL and not cell & ENCLOSED:
            return _fold_around_accents(text)
        kept.append(character.lower() if cell & ENCLOSED else fold(character))
    return "".join(kept)


def _fold_around_accents(text: str) -> str:
    pieces = _ACCENTED.split(unicodedata.normalize("NFC", text))
    return "".join(piece.lower() if at % 2 else fold(piece) for at, piece in enumerate(pieces))


def fold_exact(text: str) -> str:
    """Fold case and width alone, as `exact` entries are compared."""
    return unicodedata.normalize("NFC", text.translate(_NARROW).casefold())
