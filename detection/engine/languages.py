"""Says whether a word, with its accents, is an ordinary word of some language."""

import functools

import cython

from detection.engine import language_tables as tables
from detection.engine.alphabet import shared_alphabet

if not cython.compiled:
    from detection.engine.constants import KNOWN
    from detection.engine.primitives import extend
    from detection.engine.word_filter import WordFilter

_FOREIGN_WORD = tables.FOREIGN_WORD
_SEEN_IN_ENGLISH = tables.SEEN_IN_ENGLISH
_MOSTLY_ENGLISH = tables.MOSTLY_ENGLISH
_UNACCENTED = tables.UNACCENTED
_MISSPELLED = tables.MISSPELLED
_PARTS = tables.PARTS_PER_LETTER


class Languages:
    """Looks a word up by its hash, which `with_letter` builds from 0."""

    def __init__(self) -> None:
        slots, self._parts = tables.language_tables()
        self._letter_codes = len(self._parts) // _PARTS
        self._words = WordFilter(slots)
        self._alphabet = shared_alphabet()

    def with_letter(self, hashed: int, code: int) -> int:
        """Add a letter or an accent as it was written. Its case makes no difference."""
        if code >= self._letter_codes:
            return extend(hashed, code)
        for at in range(_PARTS * code, _PARTS * code + _PARTS):
            if self._parts[at]:
                hashed = extend(hashed, self._parts[at])
        return hashed

    def is_word(self, hashed: int) -> bool:
        return self._alphabet.words.get(hashed) & KNOWN != 0 or self.is_foreign(hashed)

    def needs_no_accents(self, hashed: int) -> bool:
        """Say whether plain letters are a word of their own, as cono is and cabron is not."""
        if self._alphabet.words.get(hashed) & KNOWN:
            return True
        return self.is_foreign(hashed) and not self._words.has(hashed, _MISSPELLED)

    def is_foreign(self, hashed: int) -> bool:
        """Say whether another language uses the word, if only as a loan from English."""
        return self._words.has(hashed, _FOREIGN_WORD)

    def is_mostly_english(self, hashed: int) -> bool:
        """Say whether a foreign word is likelier to be meant as English, as Czech fuk is."""
        return self._words.has(hashed, _MOSTLY_ENGLISH)

    def is_unaccented(self, hashed: int) -> bool:
        """Say whether the word is a common foreign one without its accents."""
        return self._words.has(hashed, _UNACCENTED)

    def is_seen_in_english(self, hashed: int) -> bool:
        """Say whether people write the word in English: as a name, or as slang, or by mistake."""
        return self._words.has(hashed, _SEEN_IN_ENGLISH)


@functools.cache
def shared_languages() -> Languages:
    return Languages()
