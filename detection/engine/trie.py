"""A trie kept in one hash table, each node under the hash of the path that leads to it."""

import cython

from detection.engine.arrays import copied32, copied64, zeros32, zeros64

if not cython.compiled:
    from detection.engine.constants import (
        CHECK,
        CHILD_BIT,
        ENTRY,
        FINGERPRINT_SHIFT,
        LAST_OUTPUT,
        NEXT,
        OUTPUT_SHIFT,
        OUTPUT_SIZE,
        PATTERN,
        REREAD,
        REREAD_BITS,
    )
    from detection.engine.primitives import (
        bit_if,
        extend,
        low_half,
        lowest_bit,
        prefetch32,
        prefetch64,
        symbol_at,
    )
    from detection.engine.walks import Walks
    from lexicon.text.cells import CODE


class Trie:
    """Maps keys to outputs. A node's address follows from the text alone, so it can be prefetched.

    A node (drawn in constants.py) keeps the top of its path's hash, and an output the bottom half.
    Two paths with the same top share a node, which costs a wasted step and no wrong hit.
    """

    def __init__(self, expected_entries: int) -> None:
        self.nodes = 0
        self.outputs = zeros32((16 + 3 * expected_entries) * OUTPUT_SIZE)
        self._outputs_used = OUTPUT_SIZE  # output 0 means none
        self._allocate(max(6, (2 * expected_entries).bit_length()))

    def copy(self) -> "Trie":
        clone = Trie(0)
        clone.nodes, clone._outputs_used = self.nodes, self._outputs_used
        clone.outputs = copied32(self.outputs[: self._outputs_used], len(self.outputs))
        clone._slots = copied64(self._slots)
        clone._mask, clone._shift, clone._most_nodes = self._mask, self._shift, self._most_nodes
        return clone

    def _allocate(self, bits: int) -> None:
        self._slots = zeros64(1 << bits)
        self._mask = (1 << bits) - 1
        self._shift = 64 - bits
        # A half-empty table is quicker, but past 32 MB the memory matters more.
        self._most_nodes = self._mask // 2 if bits <= 22 else self._mask * 7 // 10

    def _locate(self, path: int) -> int:
        fingerprint = path >> FINGERPRINT_SHIFT | 1
        at = fingerprint << FINGERPRINT_SHIFT >> self._shift
        while self._slots[at] != 0 and self._slots[at] >> FINGERPRINT_SHIFT != fingerprint:
            at = (at + 1) & self._mask
        return at

    def node(self, path: int) -> int:
        """Return the node at the end of a path, or 0."""
        return self._slots[self._locate(path)]

    def begin(self, walks: Walks, root: int, known: int) -> None:
        """Start the walks at `root`. No key there is shorter than `known`."""
        for walk in range(walks.count):
            start = walks.starts[walk]
            path = root
            for nth in range(known):
                symbol = symbol_at(walks.symbols, start >> REREAD_BITS, nth, start & REREAD)
                path = extend(path, symbol)
            self._prefetch(path)
            walks.hashes[walk] = path
        walks.length = known - 1

    def step(self, walks: Walks) -> None:
        """Take every walk to its next node, so that they wait for memory at once, not in turn."""
        count = walks.count
        walks.length += 1
        walks.count = walks.ended = first = 0
        while first < count:
            ended = going_on = 0
            for walk in range(first + min(64, count - first) - 1, first - 1, -1):
                node = walks.spare[walk] = self._slots[self._locate(walks.hashes[walk])]
                reread = walks.starts[walk] & REREAD
                ended = 2 * ended + ((_output_of(node) != 0) & (reread <= walks.length))
                following = _following(walks, walk)
                going_on = 2 * going_on + (node >> (following & CHILD_BIT) & (following != 0))
            while ended:
                self._end(walks, first + lowest_bit(ended))
                ended &= ended - 1
            while going_on:
                self._go_on(walks, first + lowest_bit(going_on))
                going_on &= going_on - 1
            first += 64

    def _end(self, walks: Walks, walk: int) -> None:
        prefetch32(self.outputs, _output_of(walks.spare[walk]))
        walks.ended_starts[walks.ended] = walks.starts[walk] >> REREAD_BITS
        walks.ended_paths[walks.ended] = walks.hashes[walk]
        walks.ended_nodes[walks.ended] = walks.spare[walk]
        walks.ended += 1

    def _go_on(self, walks: Walks, walk: int) -> None:
        path = extend(walks.hashes[walk], _following(walks, walk))
        self._prefetch(path)
        walks.starts[walks.count] = walks.starts[walk]
        walks.hashes[walks.count] = path
        walks.count += 1

    def _prefetch(self, path: int) -> None:
        prefetch64(self._slots, path >> self._shift)

    def first_output(self, node: int, path: int) -> int:
        """Return the first entry's output at a node, or 0."""
        return self._output_from(_output_of(node), path)

    def next_output(self, output: int, path: int) -> int:
        return self._output_from(self.outputs[output + NEXT], path)

    def _output_from(self, output: int, path: int) -> int:
        while output and self.outputs[output + CHECK] != low_half(path):
            output = self.outputs[output + NEXT]
        return output

    def insert(self, root: int, key: list[int], length: int, entry: int, pattern: int) -> None:
        if self._outputs_used > LAST_OUTPUT * OUTPUT_SIZE:
            raise MemoryError("The matcher has no room for more entries.")
        while self.nodes + length > self._most_nodes:
            self._grow()
        if self._outputs_used + OUTPUT_SIZE > len(self.outputs):
            self.outputs = copied32(self.outputs, 2 * self._outputs_used)
        path = root
        for step in range(length):
            path = extend(path, key[step] & CODE)
            self._prefetch(path)
        path = root
        at = 0
        for step in range(length):
            path = extend(path, key[step] & CODE)
            at = self._locate(path)
            if self._slots[at] == 0:
                self._slots[at] = (path >> FINGERPRINT_SHIFT | 1) << FINGERPRINT_SHIFT
                self.nodes += 1
            if step < length - 1:
                self._slots[at] |= bit_if(1, key[step + 1] & CHILD_BIT)
        output = self._outputs_used
        self._outputs_used += OUTPUT_SIZE
        self.outputs[output + NEXT] = _output_of(self._slots[at])
        self.outputs[output + CHECK] = low_half(path)
        self.outputs[output + ENTRY] = entry
        self.outputs[output + PATTERN] = pattern
        self._set_output(at, output)

    def remove(self, path: int, entry: int) -> None:
        """Take an entry's output off its node. The nodes stay until the index is rebuilt."""
        at = self._locate(path)
        previous = 0
        output = _output_of(self._slots[at])
        while output and self.outputs[output + ENTRY] != entry:
            previous, output = output, self.outputs[output + NEXT]
        if output and previous:
            self.outputs[previous + NEXT] = self.outputs[output + NEXT]
        elif output:
            self._set_output(at, self.outputs[output + NEXT])

    def _set_output(self, at: int, output: int) -> None:
        change = (_output_of(self._slots[at]) ^ output) // OUTPUT_SIZE
        self._slots[at] ^= change << OUTPUT_SHIFT

    def _grow(self) -> None:
        old = self._slots
        self._allocate(64 - self._shift + 1)
        for at in range(len(old)):
            if old[at]:
                self._slots[self._locate(old[at])] = old[at]


def _output_of(node: int) -> int:
    return (node >> OUTPUT_SHIFT & LAST_OUTPUT) * OUTPUT_SIZE


def _following(walks: Walks, walk: int) -> int:
    start = walks.starts[walk]
    return symbol_at(walks.symbols, start >> REREAD_BITS, walks.length, start & REREAD)
