"""Finds entries as they are written, apart from folding, noise and repeats."""

import cython

if not cython.compiled:
    from detection.engine.broken import BrokenScan
    from detection.engine.constants import (
        BLOCK,
        CHILDREN,
        DOUBLED_ROOT,
        ENTRY,
        LITERAL_ROOT,
        MID_WORD,
        PATTERN,
        PATTERN_SHIFT,
        PLAIN,
        REREAD_BITS,
        SINGLE_ROOT,
        SYMBOL_ROOT,
        VIA_TEXT,
    )
    from detection.engine.found import Found
    from detection.engine.index import Index
    from detection.engine.primitives import extend, lowest_bit, prefetch32
    from detection.engine.text import Text
    from detection.engine.verifier import LiteralVerifier
    from detection.engine.walks import Walks
    from lexicon.text.cells import (
        CODE,
        ENCLOSED,
        INVISIBLE,
        MARK,
        REAL,
        REGIONAL_A,
        REGIONAL_Z,
        SPACE,
    )


class LiteralScan:
    def __init__(self, text: Text, found: Found) -> None:
        self._text = text
        self._found = found
        self._verifier = LiteralVerifier(text, found)
        self._broken = BrokenScan(text, found)
        self._walks = Walks(1)
        self._capacity = 0

    def attach(self, index: Index, inside_words: bool) -> None:
        self._index = self._verifier.index = self._broken.index = index
        self._verifier.inside_words = self._broken.inside_words = inside_words
        if self._capacity != self._text.capacity:
            self._walks.symbols = self._text.units
            self._capacity = self._text.capacity

    def run(self) -> None:
        if self._index.keys_under[LITERAL_ROOT]:
            self._broken.begin()
            for block in range((self._text.count + BLOCK - 1) // BLOCK):
                self._scan_block(block * BLOCK, min((block + 1) * BLOCK, self._text.count))
            self._broken.finish()
        if self._index.keys_under[SINGLE_ROOT]:
            self._scan_singles()
        if self._index.keys_under[DOUBLED_ROOT]:
            for repeat in range(self._text.repeat_count):
                self._look_at(DOUBLED_ROOT, self._text.repeats[repeat])
        if self._index.keys_under[SYMBOL_ROOT]:
            self._scan_symbols()

    def _scan_block(self, start: int, stop: int) -> None:
        mid_word_too = self._verifier.inside_words or self._index.has_anywhere_letters
        self._index.pairs.add_candidates(self._walks, start, stop, 0 if mid_word_too else MID_WORD)
        self._index.pairs.drop_unlikely(self._walks)
        earlier = self._found.count
        self._broken.search_splits(self._walks)
        self._index.trie.begin(self._walks, LITERAL_ROOT, 2)
        for walk in range(self._walks.count):
            prefetch32(self._text.places, self._walks.starts[walk] >> REREAD_BITS)
        while self._walks.count:
            self._index.trie.step(self._walks)
            for walk in range(self._walks.ended):
                prefetch32(self._text.cells, self._text.places[self._walks.ended_starts[walk]])
            for walk in range(self._walks.ended):
                self._report(
                    self._walks.ended_nodes[walk],
                    self._walks.ended_paths[walk],
                    self._walks.ended_starts[walk],
                    self._walks.length,
                )
        self._found.sort_from(earlier)

    def _scan_singles(self) -> None:
        unit = self._index.next_start(self._text.units, 0, self._text.count)
        while unit < self._text.count:
            self._look_at(SINGLE_ROOT, unit)
            unit = self._index.next_start(self._text.units, unit + 1, self._text.count)

    def _look_at(self, root: int, unit: int) -> None:
        path = extend(root, self._text.units[unit] & CODE)
        self._report(self._index.trie.node(path), path, unit, 1)

    def _report(self, node: int, path: int, unit: int, length: int) -> None:
        output = self._index.trie.first_output(node, path)
        if not output:
            return
        start = self._text.places[unit]
        end = start + length
        unbroken = (
            length > 1
            and self._text.places[unit + length - 1] == end - 1
            and self._text.places[unit + length] <= end + 1
            and not self._text.cells[end] & MARK
        )
        while output:
            entry = self._index.trie.outputs[output + ENTRY]
            pattern = self._index.trie.outputs[output + PATTERN]
            if unbroken and pattern & PLAIN:
                self._found.add(start, end, entry, VIA_TEXT)
            else:
                self._verifier.check(unit, length, pattern >> PATTERN_SHIFT, entry)
            output = self._index.trie.next_output(output, path)

    def _scan_symbols(self) -> None:
        second_half = 0
        start = 1
        while start < self._text.end:
            bits = self._text.lacking(REAL | MARK | SPACE, start)
            if self._text.has_enclosed:
                bits |= self._text.having(ENCLOSED, start)
            while bits:
                at = start + lowest_bit(bits)
                bits &= bits - 1
                cell = self._text.symbol(at)
                # A flag is two regional letters, and none starts in the middle of another.
                if REGIONAL_A <= cell <= REGIONAL_Z:
                    if at == second_half:
                        continue
                    second_half = at + 1
                if self._index.may_start(cell) and cell != INVISIBLE:
                    self._walk_symbols(at)
            start += 64

    def _walk_symbols(self, start: int) -> None:
        path = SYMBOL_ROOT
        at = start
        while at < self._text.end:
            cell = self._text.symbol(at)
            at = self._text.after(at)
            if cell == INVISIBLE:
                continue
            path = extend(path, cell)
            node = self._index.trie.node(path)
            output = self._index.trie.first_output(node, path)
            while output:
                self._found.add(start, at, self._index.trie.outputs[output + ENTRY], VIA_TEXT)
                output = self._index.trie.next_output(output, path)
            if not node & CHILDREN:
                return
