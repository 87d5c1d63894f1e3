"""Tells a respelling from a name or a word of another language that happens to look like one."""

from typing import Any

import cython

from detection.engine.languages import shared_languages

if not cython.compiled:
    from detection.engine.constants import (
        COMMON,
        INFLECTION,
        INSULTING,
        KNOWN,
        LONGEST_SPELLING,
        NAME_ENDING,
        PART,
        SUFFIX,
        SWEARWORD,
        UNMISTAKABLE,
        WIDEST_GAP,
    )
    from detection.engine.morphology import Word
    from detection.engine.text import Text
    from lexicon.text.cells import CLAUSE, CODE, LETTER, MARK, REAL, UPPER

# An entry of this many letters is seldom part of a name by accident.
_LONG_ENTRY = 6
# From this length, a foreign word that sounds like an entry usually means the same.
_SHORTEST_COGNATE = 5


class NameCheck:
    """Judges the word in the cells from `first` to `last`, which `word` has taken apart.

    A list cannot hold every name. So a capital, an accent or foreign words nearby each raise the
    evidence that a hit needs: an English ending, or a part that makes the word an insult.
    """

    def __init__(self, text: Text, word: Word) -> None:
        self._text = text
        self._word = word
        self.languages: Any = None

    def load(self) -> None:
        if self.languages is None:
            self.languages = shared_languages()

    def is_innocent(self, first: int, last: int, literal: bool, mistyped: bool) -> bool:
        """`literal` says that the word holds the entry as it is listed, or does but for a slip."""
        self._literal = literal and not mistyped
        if self._literal and self._word.roles & UNMISTAKABLE:
            return False
        abusive = self._word.roles & (SWEARWORD | INSULTING) != 0
        if (self._literal or abusive) and self._word.is_insult():
            # Dikshit is a name, though its halves sound like two insults.
            return not (literal or self._word.is_strong()) and self._is_known_name(first, last)
        # The mere sound of a short entry is in many longer words, whatever they are.
        loose = not (literal or self._word.is_strong() or self._word.entry_length >= _LONG_ENTRY)
        if loose and not (self._word.is_bare() or self._has_ending()):
            return True
        return self._read(first, last) and self._is_name_or_foreign(first, last, mistyped)

    def _is_known_name(self, first: int, last: int) -> bool:
        capital = self._text.cells[first] & UPPER != 0
        return (
            capital and self._read(first, last) and self.languages.is_seen_in_english(self._hashed)
        )

    def _is_name_or_foreign(self, first: int, last: int, mistyped: bool) -> bool:
        hashed = self._hashed
        english = self._word.alphabet.words.get(hashed) & KNOWN != 0
        capital = self._text.cells[first] & UPPER != 0
        accented = self._accented
        abroad = self._language_at(first, -1) + self._language_at(last, 1)
        if not english and self.languages.is_foreign(hashed) and self._has_vowel(first, last):
            if abroad > 0 or accented:
                return True
            if not self.languages.is_mostly_english(hashed):
                return capital or not self._is_meant_as_english(abroad)
        elif capital and self.languages.is_unaccented(hashed):
            return True
        if capital or accented or abroad > 0:
            return not (self._is_sure(mistyped) or self._is_no_name(first, last))
        # Names are written in lower case too.
        if english or mistyped or not self.languages.is_seen_in_english(hashed):
            return False
        return not (self._word.is_bare() or self._is_sure(False) or self._has_ending())

    def _read(self, first: int, last: int) -> bool:
        """Hash a word as it was written. Return False unless it has the form of one word."""
        self._hashed = 0
        self._accented = False
        for at in range(first, self._text.after(last)):
            cell = self._text.cells[at]
            if not cell & (LETTER | MARK):
                return False
            # A capital starts a new word in BigDick, but not in DeCock.
            if cell & UPPER and at - first > 2 and not self._text.cells[at - 1] & UPPER:
                return False
            if at == first or self._text.origin(at - 1) != self._text.origin(at):
                code = self._text.written(at)
                self._accented |= cell & MARK != 0 or 0xC0 <= code < 0x250 or code >> 8 == 0x1E
                self._hashed = self.languages.with_letter(self._hashed, code)
        return True

    def _language_at(self, edge: int, direction: int) -> int:
        """Return 1 if the word beside a cell is foreign, -1 if it is English, and else 0."""
        near = edge + direction
        while not self._text.cells[near] & REAL:
            far_off = (near - edge) * direction > WIDEST_GAP or self._text.cells[near] & CLAUSE
            if near == self._text.end and not far_off:
                self._text.note_unfinished(edge)
            if far_off or not 0 < near < self._text.end:
                return 0
            near += direction
        far = near
        while self._text.cells[far + direction] & (LETTER | MARK):
            far += direction
            if (far - near) * direction > LONGEST_SPELLING:
                return 0
        if far + direction == self._text.end:
            self._text.note_unfinished(edge)
        if not self._read(min(near, far), max(near, far)):
            return 0
        facts = self._word.alphabet.words.get(self._hashed)
        if facts & COMMON:
            return -1
        if facts & PART or self.languages.is_mostly_english(self._hashed):
            return 0
        return self.languages.is_foreign(self._hashed)

    def _is_meant_as_english(self, abroad: int) -> bool:
        """Say whether a foreign word is the entry itself, as kasino is, or dik in English."""
        if not self._word.is_bare():
            return False
        return self._word.entry_length >= _SHORTEST_COGNATE or (
            abroad < 0 and self._word.roles & SWEARWORD != 0
        )

    def _is_sure(self, mistyped: bool) -> bool:
        """Say whether the word is made from the entry too plainly to be a name."""
        strong = self._word.is_strong() or self._word.entry_length >= _LONG_ENTRY
        plain_ending = self._word.rest == self._word.length or self._has_ending()
        if mistyped:
            if self._word.has_wrong_letter:
                plain_ending = self._word.is_inflected() and self._word.length - self._word.rest > 1
            return strong and plain_ending and self._word.stem == 0
        if not self._literal:
            if self._word.roles & UNMISTAKABLE:
                return plain_ending and self._word.letters[self._word.length - 1] != ord("z")
            return strong and self._word.is_bare()
        if self._word.stem:
            return strong and plain_ending and self._word.facts(0, self._word.stem) & PART != 0
        if plain_ending:
            return strong or self._has_inflection()
        if self._word.roles_of(self._word.rest, self._word.length) & NAME_ENDING:
            return False
        long_part = self._word.length - self._word.rest >= (3 if strong else 4)
        return (long_part and self._word.facts(self._word.rest, self._word.length) & PART != 0) or (
            strong
            and self._word.is_derived(self._word.stem_facts, False, False)
            and not self._word.ends_in_a()
        )

    def _has_ending(self) -> bool:
        start = self._ending_start()
        of_a_name = self._word.roles_of(start, self._word.length) & NAME_ENDING != 0
        if of_a_name and not self._word.is_strong():
            return False
        if self._word.has_needless_e():
            return False
        endings = SUFFIX if self._word.roles & SWEARWORD or self._literal else INFLECTION
        return self._word.facts(start, self._word.length) & endings != 0 and (
            self._word.roles & UNMISTAKABLE != 0 or not self._word.ends_in_a()
        )

    def _has_inflection(self) -> bool:
        """Say whether the ending is -s, -ed or -ing, or the -ies of titties."""
        ending = self._word.facts(self._ending_start(), self._word.length)
        return ending & INFLECTION != 0 or self._word.ends_in_ies()

    def _ending_start(self) -> int:
        start = self._word.rest
        doubled = self._word.letters[start] == self._word.letters[start - 1]
        return start + (doubled and self._word.length - start > 1)

    def _is_no_name(self, first: int, last: int) -> bool:
        """Say whether the letters are such as names do not have: Fck, Azz, Diiick."""
        for at in range(first + 2, last + 1):
            code = self._text.cells[at] & CODE
            if code == self._text.cells[at - 1] & CODE and (
                code == self._text.cells[at - 2] & CODE or (code == ord("z") and at == last)
            ):
                return True
        return not self._has_vowel(first, last)

    def _has_vowel(self, first: int, last: int) -> bool:
        vowels = 0
        for at in range(first, last + 1):
            vowels += self._word.alphabet.is_vowel(self._text.cells[at] & CODE)
        return vowels > 0
