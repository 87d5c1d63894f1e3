"""Tells a word with disguising accents (fück) from another word with the same letters (año)."""

from typing import Any

import cython

from detection.engine.languages import shared_languages

if not cython.compiled:
    from detection.engine.constants import (
        ACCENT_BITS,
        ACCENT_CELLS,
        ACCENT_SHIFT,
        LENGTH,
        WORD_BREAK,
    )
    from detection.engine.primitives import low_half
    from detection.engine.text import Text
    from lexicon.text.cells import CODE, LETTER


class Accents:
    """Hashes words with their accents, which the cells have lost.

    The pattern of an entry with accents keeps that hash's top in the spare bits of its first cells.
    """

    def __init__(self, text: Text) -> None:
        self._text = text
        self._languages: Any = None

    def mark(self, pattern: list[int], length: int) -> None:
        """Put the hash in the pattern of the entry that the text holds, if it has accents."""
        if self._has_accents(1, self._text.end):
            hashed = self._hash(1, self._text.end)
            for nth in range(min(length, ACCENT_CELLS)):
                pattern[nth] |= _share(hashed, nth) << ACCENT_SHIFT

    def is_other_word(self, start: int, end: int, patterns: list[int], pattern: int) -> bool:
        """Say whether a whole word that matched has other accents, and is an ordinary word."""
        listed_with = patterns[pattern + 1] >> ACCENT_SHIFT != 0
        written_with = self._has_accents(start, end)
        if not (listed_with or written_with):
            return False
        hashed = self._hash(start, end)
        if self._languages is None:
            return False
        letters = 0
        same = listed_with
        for nth in range(patterns[pattern] & LENGTH):
            cell = patterns[pattern + 1 + nth]
            if cell & (LETTER | WORD_BREAK) != LETTER:
                return False  # a phrase is no accident
            letters = self._languages.with_letter(letters, cell & CODE)
            same &= nth >= ACCENT_CELLS or cell >> ACCENT_SHIFT == _share(hashed, nth)
        if same or not self._languages.is_word(hashed):
            return False
        # cono is another word than coño, but cabron is only cabrón typed without its accent.
        return (listed_with and written_with) or self._languages.needs_no_accents(letters)

    def _has_accents(self, start: int, end: int) -> bool:
        while start < end and not self._accented(start):
            start += 1
        return start < end

    def _accented(self, at: int) -> int:
        """Return the accented Latin letter or the accent that a cell came from, or 0."""
        code = self._text.written(at)
        if code < 0xC0 or code in (ord("ß"), ord("ẞ"), ord("æ"), ord("Æ"), ord("œ"), ord("Œ")):
            return 0
        is_latin = code < 0x250 or 0x1E00 <= code < 0x1F00
        return code if (is_latin and self._text.cells[at] & LETTER) or 0x300 <= code < 0x370 else 0

    def _hash(self, start: int, end: int) -> int:
        if self._languages is None:
            self._load()
        hashed = 0
        while start < end and self._languages is not None:
            code = self._accented(start) or self._text.cells[start] & CODE
            if code:
                hashed = self._languages.with_letter(hashed, code)
            start += 1
        return hashed

    def _load(self) -> None:
        self._languages = shared_languages()


def _share(hashed: int, nth: int) -> int:
    """Return the bits of a hash that the nth cell keeps. They are never all zero."""
    return low_half(hashed >> 32 + nth * ACCENT_BITS) % ((1 << ACCENT_BITS) - 1) + 1
