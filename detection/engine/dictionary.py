"""A read-only table from words to ten bits each, small enough for the processor's cache."""

from array import array

import cython

from detection.engine.arrays import copied32, zeros32

if not cython.compiled:
    from detection.engine.constants import BUCKET, BUCKET_SHIFT, TAG_SHIFT, VALUE_BITS
    from detection.engine.primitives import extend, low_half, prefetch32, value_in_bucket
    from lexicon.text.cells import CODE


class Dictionary:
    """Keeps 22 bits of each word's hash beside its value, and not the words themselves.

    A word is in the bucket that its hash chooses, or in the next if that one was full.
    """

    def __init__(self, slots: "array[int]") -> None:
        self._slots = copied32(slots, len(slots))
        self._mask = len(slots) - BUCKET

    def get(self, hashed: int) -> int:
        """Return the value of the word with this hash, or 0."""
        bucket = hashed >> BUCKET_SHIFT & self._mask
        while True:
            value = value_in_bucket(self._slots, bucket, _tag(hashed))
            if self._slots[bucket + BUCKET - 1] == 0 or value:
                return value
            bucket = (bucket + BUCKET) & self._mask

    def prefetch_pairs(self, cells: list[int], start: int, stop: int) -> None:
        """Start loading the words of two characters that begin from `start` up to `stop`."""
        for at in range(start, stop):
            hashed = extend(extend(0, cells[at] & CODE), cells[at + 1] & CODE)
            prefetch32(self._slots, hashed >> BUCKET_SHIFT & self._mask)

    def look_up(self, codes: list[int], start: int, stop: int) -> int:
        hashed = 0
        for at in range(start, stop):
            hashed = extend(hashed, codes[at])
        return self.get(hashed)

    def _put(self, word: str, value: int) -> None:
        hashed = 0
        for character in word:
            hashed = extend(hashed, ord(character))
        at = hashed >> BUCKET_SHIFT & self._mask
        while self._slots[at] and (self._slots[at] ^ _tag(hashed)) >> VALUE_BITS:
            at = (at + 1) % len(self._slots)
        self._slots[at] = _tag(hashed) | value


def _tag(hashed: int) -> int:
    return low_half(hashed >> TAG_SHIFT << VALUE_BITS)


def dictionary_slots(values: dict[str, int]) -> "array[int]":
    """Return the table for a Dictionary. Values run from 1 to 1023."""
    dictionary = Dictionary(zeros32(1 << (2 * len(values) + BUCKET).bit_length()))
    for word, value in values.items():
        dictionary._put(word, value)
    return array("I", memoryview(dictionary._slots).tobytes())
