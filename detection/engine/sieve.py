"""A bit filter that rules out most positions before the trie is touched."""

import cython

from detection.engine.arrays import zeros64

if not cython.compiled:
    from detection.engine.primitives import scramble
    from lexicon.text.cells import CODE

_KEYS_PER_WORD = 2
_MOST_BITS = 18  # 2 MB; a larger filter would fall out of the cache it is meant to live in


class Sieve:
    """A Bloom filter on the first symbols of keys, asked with one memory access.

    The first `width` symbols choose a word. Two of its bits say that a key ends there, and two
    others, chosen by the next symbol, that a key goes on with it.
    """

    def __init__(self, width: int, expected_keys: int) -> None:
        bits = min(_MOST_BITS, max(9, (expected_keys // _KEYS_PER_WORD).bit_length()))
        self._words = zeros64(1 << bits)
        self._shift = 64 - bits
        self._head_mask = (1 << 21 * width) - 1
        self.width = width
        self.keys = 0

    def add(self, key: list[int], length: int) -> None:
        head = 0
        for at in range(self.width):
            head = head << 21 | key[at] & CODE
        hashed = scramble(head)
        chooser = hashed if length == self.width else _onward(hashed, key[self.width] & CODE)
        one = 1
        self._words[hashed >> self._shift] |= one << (chooser >> 34 & 63) | one << (
            chooser >> 40 & 63
        )
        self.keys += 1

    def passes(self, head: int, following: int) -> bool:
        """Say whether a key may start with the symbols packed in `head`, 21 bits each."""
        hashed = scramble(head)
        word = self._words[hashed >> self._shift]
        return (_has_bits(word, hashed) | _has_bits(word, _onward(hashed, following))) & 1 != 0

    def sift(self, symbols: list[int], start: int, stop: int, passed: list[int]) -> int:
        """Write to `passed` the positions where a key may start, and return how many."""
        head = 0
        for at in range(start, start + self.width):
            head = head << 21 | symbols[at] & CODE
        count = 0
        for at in range(start, stop):
            following = symbols[at + self.width] & CODE
            passed[count] = at
            count += self.passes(head, following)
            head = (head << 21 | following) & self._head_mask
        return count


def _onward(hashed: int, following: int) -> int:
    return hashed + scramble(following)


def _has_bits(word: int, chooser: int) -> int:
    return word >> (chooser >> 34 & 63) & word >> (chooser >> 40 & 63)
