"""English words, and the letters and signs that stand for one another in them."""

import functools

import cython

from detection.engine.english_tables import english_tables

if not cython.compiled:
    from detection.engine.dictionary import Dictionary


class Alphabet:
    def __init__(self) -> None:
        words, self.stands_for, self.usual, self.small_greek = english_tables()
        self.words = Dictionary(words)

    def sound_of(self, letter: int) -> int:
        """Return the letter that a spelling key has for this one. An x is a k, and then an s."""
        if letter in (ord("c"), ord("q"), ord("x")):
            return ord("k")
        if letter == ord("z"):
            return ord("s")
        return ord("i") if letter == ord("y") else letter

    def is_vowel(self, letter: int) -> bool:
        return letter in (ord("a"), ord("e"), ord("i"), ord("o"), ord("u"), ord("y"))


@functools.cache
def shared_alphabet() -> Alphabet:
    return Alphabet()
