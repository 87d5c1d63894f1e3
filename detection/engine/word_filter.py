"""A Bloom filter of words: millions of them in a few megabytes."""

from array import array

import cython

from detection.engine.arrays import copied32

if not cython.compiled:
    from detection.engine.primitives import bit_if, extend

_BITS_PER_WORD = 8


class WordFilter:
    """Holds words under a `kind`, and wrongly claims about one other word in a thousand."""

    def __init__(self, slots: "array[int]") -> None:
        """`slots` are from another filter, or zeros. Their count is a power of two."""
        self._slots = copied32(slots, len(slots))
        self._shift = 65 - (32 * len(slots)).bit_length()

    def has(self, hashed: int, kind: int) -> bool:
        for _ in range(_BITS_PER_WORD):
            hashed = extend(hashed, kind)
            bit = hashed >> self._shift
            if not self._slots[bit >> 5] >> (bit & 31) & 1:
                return False
        return True

    def add(self, word: str, kind: int) -> None:
        hashed = 0
        for character in word:
            hashed = extend(hashed, ord(character))
        for _ in range(_BITS_PER_WORD):
            hashed = extend(hashed, kind)
            bit = hashed >> self._shift
            self._slots[bit >> 5] |= bit_if(1, bit & 31)

    def slots(self) -> "array[int]":
        return array("I", memoryview(self._slots).tobytes())
