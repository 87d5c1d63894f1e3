"""Decides whether a word with one slip, such as fcuk, stands for the entry that it resembles."""

import cython

from detection.engine import english_tables
from detection.engine.arrays import zeros32

if not cython.compiled:
    from detection.engine.constants import (
        KNOWN,
        LONGEST_SPELLING,
        PART,
        SWEARWORD,
    )
    from detection.engine.morphology import Word
    from detection.engine.names import NameCheck
    from detection.engine.primitives import extend
    from detection.engine.text import Text
    from lexicon.text.cells import CODE, DIGIT, LETTER

_SWEARWORD_USE = english_tables.SWEARWORD_USE
_SWEARWORD_SCALE = english_tables.SWEARWORD_SCALE
# People misspell a swearword on purpose, so it counts as ten times as common as it is.
_ON_PURPOSE = 100


class SlipCheck:
    """The scan says which slip it assumed, and `at` which letter of the entry."""

    def __init__(self, text: Text, word: Word, names: NameCheck) -> None:
        self._text = text
        self._word = word
        self._names = names
        self._written = zeros32(3 * LONGEST_SPELLING + 8)
        self.note(0, False, False, False)

    def note(self, at: int, wrong: bool, doubled: bool, left_out: bool) -> None:
        """Note a wrong, doubled or missing letter; with none of these, a swap."""
        self._at, self._doubled, self._left_out = at, doubled, left_out
        self._word.has_wrong_letter = wrong or left_out

    def is_disguise(self, first: int, start: int, end: int, stop: int) -> bool:
        """Judge the word in the cells from `first` up to `stop`, and its stem from `start`."""
        if not self._is_enough_to_go_on():
            return False
        if self._is_word(first, stop, True) or self._is_word(start, end, False):
            return False
        return not self._is_nearer_another_word()

    def _is_enough_to_go_on(self) -> bool:
        length = self._word.entry_length
        swearword = self._word.roles & SWEARWORD != 0
        strong = self._word.is_strong()
        # With a slip in it, a stem is found in too many longer words by accident.
        if not (self._word.is_bare() or self._word.is_inflected()):
            suffixed = self._word.has_suffix()
            one_sided = self._word.stem == 0 or self._word.rest == self._word.length or suffixed
            insult = swearword and one_sided and self._word.is_insult()
            if not (insult or (strong and suffixed and self._word.stem == 0)):
                return False
        if not self._word.has_wrong_letter:
            return length >= (3 if self._doubled else 4)
        if self._at >= length - 1:
            return strong and not self._left_out and self._word.is_bare()
        return length >= (4 if swearword and not self._left_out else 5)

    def _is_word(self, start: int, stop: int, whole: bool) -> bool:
        """Say whether cells spell a word as they stand, and leave its letters in `_written`."""
        self._length = 0
        digits = 0
        for at in range(start, min(stop, start + 3 * LONGEST_SPELLING)):
            cell = self._text.cells[at]
            letter = cell & CODE
            if not cell & LETTER:
                letter = self._word.alphabet.usual[letter] if letter < 128 else 0
            digits += cell & DIGIT != 0
            if letter:
                self._written[self._length] = letter
                self._length += 1
        hashed = self._hash_without(-1)
        if self._word.alphabet.words.get(hashed) & (PART if digits else KNOWN):
            return True
        if digits or not (whole or self._word.has_wrong_letter):
            return False
        if self._word.alphabet.uses.get(hashed):
            return True
        if self._is_deliberate(whole):
            return False
        return self._names.languages.is_seen_in_english(hashed) or (
            whole and self._names.languages.is_foreign(hashed)
        )

    def _is_deliberate(self, whole: bool) -> bool:
        """Say whether the slip is so usual a disguise that a rare word does not explain it."""
        if not self._word.has_wrong_letter:
            return self._word.roles & SWEARWORD != 0
        letter = self._written[min(self._at, self._length - 1)]
        usual = self._word.alphabet.is_vowel(letter) or letter in (ord("x"), ord("v"), ord("q"))
        return self._word.is_strong() and (usual or not whole)

    def _is_nearer_another_word(self) -> bool:
        """Say whether the stem is likelier a slip for another word, as whare is for where."""
        use = self._word.use
        if use >= _SWEARWORD_USE:
            use = (use - _SWEARWORD_USE) * _SWEARWORD_SCALE + _ON_PURPOSE
        for at in range(self._length):
            if self._beats(self._hash_without(at), use):
                return True
            if at + 1 < self._length and self._beats(self._hash_swapped(at), use):
                return True
        if not self._word.has_wrong_letter or self._at >= self._length:
            return False
        for letter in range(ord("a"), ord("z") + 1):
            self._written[self._at] = letter
            if self._beats(self._hash_without(-1), use):
                return True
        return False

    def _beats(self, hashed: int, use: int) -> bool:
        return use < self._word.alphabet.uses.get(hashed) < _SWEARWORD_USE and (
            hashed != self._word.entry_hash
        )

    def _hash_without(self, skipped: int) -> int:
        hashed = 0
        for at in range(self._length):
            if at != skipped:
                hashed = extend(hashed, self._written[at])
        return hashed

    def _hash_swapped(self, left: int) -> int:
        hashed = 0
        for at in range(self._length):
            hashed = extend(hashed, self._written[at + (at == left) - (at == left + 1)])
        return hashed
