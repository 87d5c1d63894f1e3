"""Looks up which Han character some parts make, and which characters stand together."""

import functools

import cython

from detection.engine.han_tables import han_tables

if not cython.compiled:
    from detection.engine.constants import COMMON_PAIR, UNIT
    from detection.engine.dictionary import Dictionary
    from detection.engine.primitives import extend
    from lexicon.text.cells import CODE, HAN


class Han:
    """Holds the tables of han_tables.py. Its methods take cells."""

    def __init__(self) -> None:
        words, self._starts, self.splits, self.head_starts, self.heads = han_tables()
        self._words = Dictionary(words)

    def is_word(self, first: int, second: int) -> bool:
        return self._words.get(extend(extend(0, first & CODE), second & CODE)) == COMMON_PAIR

    def is_unit(self, cell: int) -> bool:
        return self._words.get(extend(0, cell & CODE)) == UNIT

    def has_splits(self, first: int) -> bool:
        """Say whether any split starts with this part."""
        code = min(first & CODE, 0xFFFF)
        return self._starts[code] != self._starts[code + 1]

    def splits_from(self, first: int) -> int:
        """Return where the splits that start with this part begin. The next code's follow them."""
        return self._starts[min(first & CODE, 0x10000)]

    def first_split(self, first: int, second: int) -> int:
        """Return where the splits that start with these two parts begin, or -1."""
        if not first & second & HAN or (first | second) & CODE > 0xFFFF:
            return -1
        low, high = self._starts[first & CODE] // 2, self._starts[(first & CODE) + 1] // 2
        end = high
        while low < high:
            middle = (low + high) // 2
            if self.splits[2 * middle] >> 16 < second & CODE:
                low = middle + 1
            else:
                high = middle
        if low < end and self.splits[2 * low] >> 16 == second & CODE:
            return 2 * low
        return -1

    def next_split(self, split: int, first: int) -> int:
        """Return the next split that starts with the same two parts, or -1."""
        split += 2
        if split == self._starts[(first & CODE) + 1]:
            return -1
        return split if self.splits[split] >> 16 == self.splits[split - 2] >> 16 else -1


@functools.cache
def shared_han() -> Han:
    return Han()
