"""A trie kept in one hash table, each node under the hash of the path that leads to it."""

import cython

from detection.engine.arrays import copied32, zeros32, zeros64

if not cython.compiled:
    from detection.engine.constants import CHECK, ENDING_SIZE, ENTRY, HAS_CHILDREN, NEXT, PATTERN
    from detection.engine.primitives import extend, low_half, prefetch32, prefetch64
    from lexicon.text.cells import CODE

_ENDED = 1 << 31


class Trie:
    """A node's address follows from the text alone, so it can be fetched before it is needed.

    A slot keeps the top half of its path's hash and an ending the bottom half. Two paths with the
    same top half share a node, which costs a wasted step and no wrong hit.
    """

    def __init__(self, expected_entries: int) -> None:
        self.nodes = 0
        self.endings = zeros32((16 + 3 * expected_entries) * ENDING_SIZE)
        self._endings_used = ENDING_SIZE  # ending 0 means none
        self._allocate(max(6, (2 * expected_entries).bit_length()))

    def _allocate(self, bits: int) -> None:
        self._slots = zeros64(1 << bits)
        self._mask = (1 << bits) - 1
        self._shift = 64 - bits
        # A half-empty table is quicker, but past 32 MB the memory matters more.
        self._room = self._mask // 2 if bits <= 22 else self._mask * 7 // 10

    def _locate(self, path: int) -> int:
        fingerprint = path >> 32 | 1
        at = fingerprint << 32 >> self._shift
        while self._slots[at] != 0 and self._slots[at] >> 32 != fingerprint:
            at = (at + 1) & self._mask
        return at

    def node(self, path: int) -> int:
        """Return the node at the end of a path, or 0."""
        return self._slots[self._locate(path)]

    def narrow(
        self,
        root: int,
        symbols: list[int],
        known: int,
        starts: list[int],
        count: int,
        walks: list[int],
    ) -> int:
        """Keep the `starts` from which `symbols` spell a key of `known` symbols or more.

        All walks take each step together, so that they wait for memory at once and not in turn.
        `walks` is room for two numbers each. Return how many starts are left.
        """
        for walk in range(count):
            path = root
            for at in range(starts[walk], starts[walk] + known):
                path = extend(path, symbols[at] & CODE)
            self._expect(path)
            walks[2 * walk], walks[2 * walk + 1] = path, walk
        walking = count
        while walking:
            going_on = 0
            for walk in range(walking):
                path, number = walks[2 * walk], walks[2 * walk + 1]
                node = self.node(path)
                ending = low_half(node) >> 1
                prefetch32(self.endings, ending * ENDING_SIZE)
                following = symbols[starts[number] + known] & CODE
                starts[number] |= _ENDED * (ending != 0)
                path = extend(path, following)
                walks[2 * going_on], walks[2 * going_on + 1] = path, number
                going_on += node & HAS_CHILDREN & (ending == 0) & (following != 0)
            walking = going_on
            known += 1
            for walk in range(walking):
                self._expect(walks[2 * walk])
        kept = 0
        for walk in range(count):
            start = starts[walk]
            starts[kept] = start & ~_ENDED
            kept += start >= _ENDED
        return kept

    def _expect(self, path: int) -> None:
        prefetch64(self._slots, path >> self._shift)

    def first_ending(self, node: int, path: int) -> int:
        """Return the first entry's ending at a node, or 0."""
        return self._ending_from((node >> 1 & 0x7FFFFFFF) * ENDING_SIZE, path)

    def next_ending(self, ending: int, path: int) -> int:
        return self._ending_from(self.endings[ending + NEXT], path)

    def _ending_from(self, ending: int, path: int) -> int:
        while ending and self.endings[ending + CHECK] != low_half(path):
            ending = self.endings[ending + NEXT]
        return ending

    def insert(self, root: int, key: list[int], length: int, entry: int, pattern: int) -> None:
        while self.nodes + length > self._room:
            self._double()
        if self._endings_used + ENDING_SIZE > len(self.endings):
            self.endings = copied32(self.endings, 2 * self._endings_used)
        path = root
        for step in range(length):
            path = extend(path, key[step] & CODE)
            self._expect(path)
        path = root
        at = 0
        for step in range(length):
            path = extend(path, key[step] & CODE)
            at = self._locate(path)
            if self._slots[at] == 0:
                self._slots[at] = (path >> 32 | 1) << 32
                self.nodes += 1
            if step < length - 1:
                self._slots[at] |= HAS_CHILDREN
        ending = self._endings_used
        self._endings_used += ENDING_SIZE
        self.endings[ending + NEXT] = (self._slots[at] >> 1 & 0x7FFFFFFF) * ENDING_SIZE
        self.endings[ending + CHECK] = low_half(path)
        self.endings[ending + ENTRY] = entry
        self.endings[ending + PATTERN] = pattern
        self._point(at, ending)

    def unmark(self, path: int, entry: int) -> None:
        """Take an entry's ending off its node. The nodes stay until the index is rebuilt."""
        at = self._locate(path)
        previous = 0
        ending = (self._slots[at] >> 1 & 0x7FFFFFFF) * ENDING_SIZE
        while ending and self.endings[ending + ENTRY] != entry:
            previous, ending = ending, self.endings[ending + NEXT]
        if ending and previous:
            self.endings[previous + NEXT] = self.endings[ending + NEXT]
        elif ending:
            self._point(at, self.endings[ending + NEXT])

    def _point(self, at: int, ending: int) -> None:
        kept = self._slots[at] >> 32 << 32 | self._slots[at] & HAS_CHILDREN
        self._slots[at] = kept | ending // ENDING_SIZE << 1

    def _double(self) -> None:
        old = self._slots
        self._allocate(64 - self._shift + 1)
        for at in range(len(old)):
            if old[at]:
                self._slots[self._locate(old[at])] = old[at]
