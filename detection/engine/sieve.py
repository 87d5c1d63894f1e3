"""Bit filters that rule out most positions before the trie is touched."""

import cython

from detection.engine.arrays import zeros64

if not cython.compiled:
    from detection.engine.constants import SECOND
    from detection.engine.primitives import bit_if, lowest_bit, scramble
    from lexicon.text.cells import CODE

# Larger filters would fall out of the caches that they are meant to live in.
_MOST_COARSE_BITS = 16  # 512 KB
_MOST_FINE_BITS = 19  # 4 MB


class Sieve:
    """Two Bloom filters on the head of each key, its first `width` symbols.

    The coarse one has a bit for each head. In the fine one the head chooses a word: two of its
    bits say that a key ends there, and two chosen by the next symbol that a key goes on with it.
    """

    def __init__(self, width: int, expected_keys: int) -> None:
        bits = max(9, (expected_keys // 4).bit_length())
        self._coarse = zeros64(1 << min(bits, _MOST_COARSE_BITS))
        self._coarse_shift = 64 - min(bits, _MOST_COARSE_BITS)
        self._fine = zeros64(1 << min(bits + 1, _MOST_FINE_BITS))
        self._fine_shift = 64 - min(bits + 1, _MOST_FINE_BITS)
        self._head_mask = (1 << 21 * width) - 1
        self.width = width
        self.keys = 0

    def add(self, key: list[int], length: int) -> None:
        hashed = scramble(self._head(key, 0))
        chooser = hashed if length == self.width else hashed + scramble(key[self.width] & CODE)
        one = 1
        self._coarse[hashed >> self._coarse_shift] |= one << (hashed >> 40 & 63)
        self._fine[hashed >> self._fine_shift] |= one << (chooser >> 34 & 63)
        self._fine[hashed >> self._fine_shift] |= one << (chooser >> 40 & 63)
        self.keys += 1

    def sift(self, symbols: list[int], start: int, stop: int, passed: list[int]) -> int:
        """Write to `passed` the positions where a key may start, and return how many."""
        head = self._head(symbols, start)
        count = 0
        while start < stop:
            bits = 0
            for at in range(min(64, stop - start)):
                bits |= bit_if(self._passes_coarse(head), at)
                head = (head << 21 | symbols[start + at + self.width] & CODE) & self._head_mask
            while bits:
                passed[count] = start + lowest_bit(bits)
                count += 1
                bits &= bits - 1
            start += 64
        kept = start = 0
        while start < count:
            bits = 0
            for candidate in range(min(64, count - start)):
                at = passed[start + candidate]
                following = symbols[at + self.width] & CODE
                bits |= bit_if(self._passes_fine(self._head(symbols, at), following), candidate)
            while bits:
                passed[kept] = passed[start + lowest_bit(bits)]
                kept += 1
                bits &= bits - 1
            start += 64
        return kept

    def sift_rereadings(
        self, symbols: list[int], places: list[int], count: int, passed: list[int]
    ) -> int:
        """Sift the starts from which a key meets one of `places` in its second reading.

        Write each as 4 * start + how far from it that place is, and return how many.
        """
        kept = 0
        for candidate in range(count):
            at = places[candidate]
            both = symbols[at]
            symbols[at] = both >> SECOND
            bits = 0
            for offset in range(min(at, self.width) + 1):
                bits |= bit_if(self._passes_coarse(self._head(symbols, at - offset)), offset)
            while bits:
                start = at - lowest_bit(bits)
                bits &= bits - 1
                if self._passes_fine(
                    self._head(symbols, start), symbols[start + self.width] & CODE
                ):
                    passed[kept] = 4 * start + at - start
                    kept += 1
            symbols[at] = both
        return kept

    def _head(self, symbols: list[int], at: int) -> int:
        # Three loads and a shift cost less than a loop of unknown length.
        head = symbols[at] & CODE
        head = (head << 21 | symbols[at + 1] & CODE) << 21 | symbols[at + 2] & CODE
        return head >> 21 * (3 - self.width)

    def _passes_coarse(self, head: int) -> int:
        hashed = scramble(head)
        return self._coarse[hashed >> self._coarse_shift] >> (hashed >> 40 & 63) & 1

    def _passes_fine(self, head: int, following: int) -> int:
        hashed = scramble(head)
        word = self._fine[hashed >> self._fine_shift]
        return (_has_bits(word, hashed) | _has_bits(word, hashed + scramble(following))) & 1


def _has_bits(word: int, chooser: int) -> int:
    return word >> (chooser >> 34 & 63) & word >> (chooser >> 40 & 63)
