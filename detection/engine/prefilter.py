"""Rules out most positions of a text before the trie, which is too large for the cache, is read.

Two Bloom filters of 64-bit words hold the head of each key, its first two or three symbols. Fields
of the head's hash choose the words and the bits in them:

             63            48 47    42
    coarse  | word           | bit    |
             63               45 44    39 38    33
    fine    | word              | bit    | bit    |

A key that goes on after its head takes its two fine bits from the hash plus that of its next
symbol. So one word answers both "does a key end here?" and "does one go on with this symbol?".
"""

import cython

from detection.engine.arrays import copied64, zeros64

if not cython.compiled:
    from detection.engine.constants import (
        COARSE_BIT_SHIFT,
        COARSE_WORD_SHIFT,
        CODE_BITS,
        FINE_BIT_SHIFT,
        FINE_WORD_SHIFT,
        OTHER_FINE_BIT_SHIFT,
        REREAD_BITS,
    )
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
    """Filters on heads of `width` symbols: coarse in `add_candidates`, fine in `drop_unlikely`."""

    def __init__(self, width: int, expected_keys: int) -> None:
        bits = max(9, (expected_keys // 4).bit_length())
        self._coarse = zeros64(1 << min(bits, _MOST_COARSE_BITS))
        self._coarse_mask = len(self._coarse) - 1
        self._fine = zeros64(1 << min(bits + 1, _MOST_FINE_BITS))
        self._fine_mask = len(self._fine) - 1
        self._head_mask = (1 << CODE_BITS * width) - 1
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
        coarse = hashed >> COARSE_WORD_SHIFT & self._coarse_mask
        fine = hashed >> FINE_WORD_SHIFT & self._fine_mask
        self._coarse[coarse] |= bit_if(1, hashed >> COARSE_BIT_SHIFT & 63)
        self._fine[fine] |= bit_if(1, key_hash >> FINE_BIT_SHIFT & 63)
        self._fine[fine] |= bit_if(1, key_hash >> OTHER_FINE_BIT_SHIFT & 63)
        self.keys += 1

    def may_start(self, first: int, second: int) -> bool:
        """Say whether a key may start with two symbols, in a filter of that width."""
        return self._passes_coarse(first << CODE_BITS | second) != 0

    def add_candidates(self, walks: Walks, start: int, stop: int, skipped: int) -> None:
        """Add a walk where a key may start, unless the symbol there has a `skipped` bit."""
        head = self._head(walks.symbols, start, 0)
        while start < stop:
            size = min(64, stop - start)
            bits = 0
            for at in range(start + self.width, start + self.width + size):
                bits = bits >> 1 | bit_if(self._passes_coarse(head), 63)
                head = (head << CODE_BITS | walks.symbols[at] & CODE) & self._head_mask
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
            bits = 0  # four for each of 16 places: a walk may start up to 3 symbols before it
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
        prefetch64(self._fine, hashed >> FINE_WORD_SHIFT & self._fine_mask)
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
        head = symbol_at(symbols, at, 0, reread) << CODE_BITS | symbol_at(symbols, at, 1, reread)
        head = head << CODE_BITS | symbol_at(symbols, at, 2, reread)
        return head >> CODE_BITS * (3 - self.width)

    def _passes_coarse(self, head: int) -> int:
        hashed = scramble(head)
        word = self._coarse[hashed >> COARSE_WORD_SHIFT & self._coarse_mask]
        return word >> (hashed >> COARSE_BIT_SHIFT & 63) & 1

    def _passes_fine(self, hashed: int, following: int) -> int:
        word = self._fine[hashed >> FINE_WORD_SHIFT & self._fine_mask]
        return (_has_bits(word, hashed) | _has_bits(word, hashed + scramble(following))) & 1


def _has_bits(word: int, key_hash: int) -> int:
    first = word >> (key_hash >> FINE_BIT_SHIFT & 63)
    return first & word >> (key_hash >> OTHER_FINE_BIT_SHIFT & 63)
