"""A read-only table from words to ten bits each, small enough to stay near the processor."""

from array import array

import cython

from detection.engine.arrays import copied32, zeros32

if not cython.compiled:
    from detection.engine.primitives import extend, prefetch32


class Dictionary:
    """A slot holds 22 bits of a word's hash and its value. The words themselves are not kept."""

    def __init__(self, slots: "array[int]") -> None:
        self._slots = copied32(slots, len(slots))
        self._mask = len(slots) - 1

    def get(self, hashed: int) -> int:
        """Return the value of the word with this hash, or 0."""
        return self._slots[self._locate(hashed)] & 0x3FF

    def expect(self, hashed: int) -> None:
        prefetch32(self._slots, hashed >> 40 & self._mask)

    def look_up(self, codes: list[int], start: int, stop: int) -> int:
        hashed = 0
        for at in range(start, stop):
            hashed = extend(hashed, codes[at])
        return self.get(hashed)

    def _locate(self, hashed: int) -> int:
        at = hashed >> 40 & self._mask
        while self._slots[at] and self._slots[at] >> 10 != hashed >> 18 & 0x3FFFFF:
            at = (at + 1) & self._mask
        return at

    def _put(self, word: str, value: int) -> None:
        hashed = 0
        for character in word:
            hashed = extend(hashed, ord(character))
        self._slots[self._locate(hashed)] = (hashed >> 18 & 0x3FFFFF) << 10 | value


def dictionary_slots(values: dict[str, int]) -> "array[int]":
    """Return the table for a Dictionary. Values run from 1 to 1023."""
    dictionary = Dictionary(zeros32(1 << (2 * len(values)).bit_length()))
    for word, value in values.items():
        dictionary._put(word, value)
    return array("I", memoryview(dictionary._slots).tobytes())
