"""Looks up English words, and the letters and signs that stand for one another in them."""

import functools

import cython

from detection.engine.arrays import zeros32
from detection.engine.english_tables import SWEARWORD_USE, english_tables

if not cython.compiled:
    from detection.engine.constants import CHILD_BIT, CHILDREN, SOUND_BITS
    from detection.engine.dictionary import Dictionary
    from detection.engine.primitives import extend

_SWEARWORD_USE = SWEARWORD_USE


class Alphabet:
    def __init__(self) -> None:
        words, uses, roles, self.stands_for, self.usual, self.small_greek = english_tables()
        self.words = Dictionary(words)
        self.uses = Dictionary(uses)
        self.roles = Dictionary(roles)
        self._letters_into = zeros32(2 * (CHILDREN + 1))  # the second half is for after a k
        for number in range(len(self._letters_into)):
            for letter in range(ord("a"), ord("z") + 1):
                sounds = self.sounds_of(letter, ord("k") if number > CHILDREN else 0)
                if sounds == 0 or (number & CHILDREN) >> (sounds & CHILD_BIT) & 1:
                    self._letters_into[number] |= 1 << letter - ord("a")

    def use_of(self, word: str) -> int:
        """Return how often a folded word is used in English, or 0 if it is rare."""
        hashed = 0
        for character in word:
            hashed = extend(hashed, ord(character))
        return self.uses.get(hashed)

    def tier_of(self, use: int) -> int:
        """Return 0 for a swearword, and 1 to 5 for ever rarer words."""
        return (use < _SWEARWORD_USE) + (use < 550) + (use < 475) + (use < 400) + (use == 0)

    def letters_into(self, children: int, previous: int) -> int:
        """Return a bit for each letter that may lead to one of a trie node's `children`."""
        return self._letters_into[_is_k(previous) * (CHILDREN + 1) + children]

    def sounds_of(self, letter: int, previous: int) -> int:
        """Return the letters, a byte each from the lowest, that a spelling key has for this one."""
        if letter == ord("z"):
            return ord("s")
        if letter == ord("y"):
            return ord("i")
        if not (_is_k(letter) or letter == ord("x")):
            return letter
        ending = ord("s") if letter == ord("x") else 0
        # c, k, ck and kk are one sound.
        return ending if _is_k(previous) else ending << SOUND_BITS | ord("k")

    def sound_of_pair(self, letter: int, following: int) -> int:
        """Return the one letter that a spelling key has for these two, or 0."""
        return ord("f") if letter == ord("p") and following == ord("h") else 0

    def vowel_of_pair(self, letter: int, following: int) -> int:
        """Return the vowel that these two letters draw out, as in fook and cawk, or 0."""
        if letter == ord("o") and following == ord("o"):
            return ord("u")
        return ord("o") if letter == ord("a") and following == ord("w") else 0

    def is_vowel(self, letter: int) -> bool:
        return letter in (ord("a"), ord("e"), ord("i"), ord("o"), ord("u"), ord("y"))


def _is_k(letter: int) -> bool:
    return letter in (ord("c"), ord("k"), ord("q"))


@functools.cache
def shared_alphabet() -> Alphabet:
    return Alphabet()
