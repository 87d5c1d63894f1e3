"""Holds the trie walks of one block of text, which the prefilter starts and the trie advances."""

import cython

from detection.engine.arrays import zeros32, zeros64

if not cython.compiled:
    from detection.engine.constants import BLOCK


class Walks:
    """`count` walks over `symbols` are under way, and have come `length` symbols.

    A walk's start is its position << REREAD_BITS, plus n if it takes its nth symbol in the
    second reading. At the last step `ended` of them reached a node where keys end.
    """

    def __init__(self, most_per_position: int) -> None:
        capacity = most_per_position * BLOCK
        self.symbols = zeros32(1)
        self.count = self.length = self.ended = 0
        self.starts = zeros64(capacity)
        self.hashes = zeros64(capacity)
        self.spare = zeros64(capacity)
        self.ended_starts = zeros64(capacity)
        self.ended_paths = zeros64(capacity)
        self.ended_nodes = zeros64(capacity)
