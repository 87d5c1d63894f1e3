"""Bit filters that rule out most positions before the trie is touched."""

import cython

from detection.engine.arrays import copied64, zeros64

if not cython.compiled:
    from detection.engine.constants import REREAD_BITS
    from detection.engine.primitives import (
        bit_if,
        bits_having,
        lowest_bit,
        prefetch64,
        scramble,
        symbol_at,
    )
    from detection.engine.walks import Walks
    from lexicon.text.cells import CODE

# Larger filters would fall out of the caches that they are meant to live in.
_MOST_COARSE_BITS = 16  # 512 KB
_MOST_FINE_BITS = 19  # 4 MB


class Prefilter:
    """Two Bloom filters on the head of each key, its first `width` symbols.

    The coarse one has a bit for each head. In the fine one the head chooses a word: two of its
    bits say that a key ends there, and two chosen by the next symbol that a key goes on with it.
    `add_candidates` asks the first, and `drop_unlikely` the second.
    """

    def __init__(self, width: int, expected_keys: int) -> None:
        bits = max(9, (expected_keys // 4).bit_length())
        self._coarse = zeros64(1 << min(bits, _MOST_COARSE_BITS))
        self._coarse_mask = len(self._coarse) - 1
        self._fine = zeros64(1 << min(bits + 1, _MOST_FINE_BITS))
        self._fine_mask = len(self._fine) - 1
        self._head_mask = (1 << 21 * width) - 1
        self.width = width
        self.keys = 0

    def copy(self) -> "Prefilter":
        clone = Prefilter(self.width, 0)
        clone._coarse, clone._coarse_mask = copied64(self._coarse), self._coarse_mask
        clone._fine, clone._fine_mask = copied64(self._fine), self._fine_mask
        clone.keys = self.keys
        return clone

    def add(self, key: list[int], length: int) -> None:
        hashed = scramble(self._head(key, 0, 0))
        key_hash = hashed if length == self.width else hashed + scramble(key[self.width] & CODE)
        self._coarse[hashed >> 48 & self._coarse_mask] |= bit_if(1, hashed >> 42 & 63)
        self._fine[hashed >> 45 & self._fine_mask] |= bit_if(1, key_hash >> 33 & 63)
        self._fine[hashed >> 45 & self._fine_mask] |= bit_if(1, key_hash >> 39 & 63)
        self.keys += 1

    def add_candidates(self, walks: Walks, start: int, stop: int, skipped: int) -> None:
        """Add a walk where a key may start, unless the symbol there has a `skipped` bit."""
        head = self._head(walks.symbols, start, 0)
        while start < stop:
            size = min(64, stop - start)
            bits = 0
            for at in range(start + self.width, start + self.width + size):
                bits = bits >> 1 | bit_if(self._passes_coarse(head), 63)
                head = (head << 21 | walks.symbols[at] & CODE) & self._head_mask
            bits >>= 64 - size
            if skipped:
                bits &= ~bits_having(walks.symbols, start, size, skipped)
            while bits:
                self._add_walk(walks, start + lowest_bit(bits), 0)
                bits &= bits - 1
            start += 64

    def add_rereadings(self, walks: Walks, places: list[int], count: int) -> None:
        """Add the walks that meet one of `places`, none below 3, in its second reading."""
        reachable = (1 << self.width + 1) - 1
        first = 0
        while first < count:
            bits = 0
            for number in range(min(16, count - first)):
                four = 0
                for back in range(4):
                    head = self._head(walks.symbols, places[first + number] - back, back + 1)
                    four |= bit_if(self._passes_coarse(head), back)
                bits |= bit_if(four & reachable, 4 * number)
            while bits:
                back = lowest_bit(bits) & 3
                self._add_walk(walks, places[first + (lowest_bit(bits) >> 2)] - back, back + 1)
                bits &= bits - 1
            first += 16

    def _add_walk(self, walks: Walks, at: int, reread: int) -> None:
        hashed = scramble(self._head(walks.symbols, at, reread))
        following = symbol_at(walks.symbols, at, self.width, reread)
        prefetch64(self._fine, hashed >> 45 & self._fine_mask)
        walk = walks.count
        walks.starts[walk] = at << REREAD_BITS | reread
        walks.hashes[walk] = hashed
        walks.spare[walk] = following
        walks.count = walk + 1

    def drop_unlikely(self, walks: Walks) -> None:
        """Keep the walks that pass the fine filter."""
        kept = first = 0
        while first < walks.count:
            bits = 0
            for walk in range(first + min(64, walks.count - first) - 1, first - 1, -1):
                bits = 2 * bits + self._passes_fine(walks.hashes[walk], walks.spare[walk])
            while bits:
                walks.starts[kept] = walks.starts[first + lowest_bit(bits)]
                kept += 1
                bits &= bits - 1
            first += 64
        walks.count = kept

    def _head(self, symbols: list[int], at: int, reread: int) -> int:
        # Three loads and a shift cost less than a loop of unknown length.
        head = symbol_at(symbols, at, 0, reread) << 21 | symbol_at(symbols, at, 1, reread)
        return (head << 21 | symbol_at(symbols, at, 2, reread)) >> 21 * (3 - self.width)

    def _passes_coarse(self, head: int) -> int:
        hashed = scramble(head)
        return self._coarse[hashed >> 48 & self._coarse_mask] >> (hashed >> 42 & 63) & 1

    def _passes_fine(self, hashed: int, following: int) -> int:
        word = self._fine[hashed >> 45 & self._fine_mask]
        return (_has_bits(word, hashed) | _has_bits(word, hashed + scramble(following))) & 1


def _has_bits(word: int, key_hash: int) -> int:
    return word >> (key_hash >> 33 & 63) & word >> (key_hash >> 39 & 63)
