"""Recognises copies of a text: exact ones by a key, and edited ones by a sketch."""

import re
import zlib
from array import array
from itertools import combinations

from lexicon.text import fold

_NOT_A_LETTER = re.compile(r"[\W\d_]+")
# Characters in a shingle. One Han character says about as much as three Latin letters.
_HAN_SHINGLE, _LATIN_SHINGLE = 3, 8
_SKETCH_SIZE = 24
# Two texts are compared only if they share two of their few lowest hashes.
_INDEXED_HASHES = 4


def letters_of(text: str) -> str:
    """Return what a text shares with its copies that have other numbers, symbols or scripts."""
    return _NOT_A_LETTER.sub("", fold(text))


class CopyGroups:
    """Sorts texts into groups, each of a first text and those that resemble it.

    Resemblance is the share of two texts' shingles that both have, estimated from the lowest of
    their hashes (a bottom-k MinHash sketch). Groups never chain: each text is near its first.
    """

    def __init__(self, least_resemblance: float) -> None:
        self._least_resemblance = least_resemblance
        self._sketches: list[array[int]] = []
        self._groups_by_pair: dict[int, int] = {}

    def group_of(self, letters: str) -> int:
        """Return the number of a text's group, from 0. Give it the text's `letters_of`."""
        sketch = _sketch(letters)
        lowest = sketch[:_INDEXED_HASHES]
        pairs = [first << 32 | second for first, second in combinations(lowest, 2)] or [lowest[0]]
        candidates = {self._groups_by_pair.get(pair, -1) for pair in pairs} - {-1}
        for group in sorted(candidates):
            if _resemblance(sketch, self._sketches[group]) >= self._least_resemblance:
                return group
        self._sketches.append(sketch)
        for pair in pairs:
            self._groups_by_pair.setdefault(pair, len(self._sketches) - 1)
        return len(self._sketches) - 1


def _sketch(letters: str) -> "array[int]":
    data = letters.encode("utf-32-le", "replace")
    size = 4 * (_LATIN_SHINGLE if letters.isascii() else _HAN_SHINGLE)
    starts = range(0, max(1, len(data) - size + 1), 4)
    return array("I", sorted({zlib.crc32(data[at : at + size]) for at in starts})[:_SKETCH_SIZE])


def _resemblance(first: "array[int]", second: "array[int]") -> float:
    lowest = sorted({*first, *second})[:_SKETCH_SIZE]
    return len(set(first).intersection(second, lowest)) / len(lowest)
