"""Finds entries that were broken up: by a filler (赌1博, 王[微笑]八蛋) or into parts (贝者博).

Breaks are rare, so it looks for them first, and walks the trie only from the characters before one.
The literal scan's prefilter finds the split characters, since the index puts their parts in it.
"""

from typing import Any

import cython

from detection.engine.arrays import zeros32

if not cython.compiled:
    from detection.engine.constants import (
        ABBREVIATION,
        ANYWHERE,
        CHILD_BIT,
        CHILDREN,
        ENTRY,
        EXACT,
        LENGTH,
        LITERAL_ROOT,
        LONGEST_BROKEN,
        PATTERN,
        PATTERN_SHIFT,
        REREAD_BITS,
        SOUNDS,
        STRAY,
        VIA_SPELLING,
        WIDEST_GAP,
    )
    from detection.engine.fillers import Fillers
    from detection.engine.found import Found
    from detection.engine.primitives import bit_if, extend, lowest_bit
    from detection.engine.text import Text
    from detection.engine.walks import Walks
    from lexicon.text.cells import CLAUSE, CODE, HAN, LETTER, MARK, REAL, SPACE, SPACED

# Readings tried from one position. Splits multiply them, and this keeps the scan linear.
_MOST_STEPS = 64
# What a reading assumed, beside the kinds of filler. Doubts about it are counted above these bits.
_SPLIT = 4
_DOUBT = 8


class BrokenScan:
    """`_taken` holds the characters of the reading that starts at the cell `_first`.

    Each pass meets its breaks in order, and has tried the starts up to the cell `_searched`.
    """

    def __init__(self, text: Text, found: Found) -> None:
        self._text = text
        self._found = found
        self._fillers = Fillers(text)
        self._taken = zeros32(LONGEST_BROKEN)
        self.index: Any = None
        self.inside_words = False

    def begin(self) -> None:
        self._fillers.takes_strays = self.index.has_han_disguises
        self._searched = 0

    def search_splits(self, walks: Walks) -> None:
        """Search around each split character whose first two parts start one of the walks."""
        if self.index.has_han_disguises:
            for walk in range(walks.count):
                unit = walks.starts[walk] >> REREAD_BITS
                if self.index.han.has_splits(self._text.units[unit]):
                    self._search_split(self._text.places[unit + 1] - 1)

    def finish(self) -> None:
        if self.index.has_han_disguises:
            self._search_doubled_parts()
        self._searched = 0
        # Letters make a filler only between Han characters, so only for entries that have those.
        plain = (REAL if self.index.han is None else HAN) | SPACE | CLAUSE | MARK
        # Blocks overlap, since a filler shows up to two cells after the character before it.
        for block in range((self._text.end + 60) // 62):
            start = 1 + 62 * block
            others = self._text.lacking(plain, start)
            if others:
                self._search_fillers(start, others)

    def _search_fillers(self, start: int, others: int) -> None:
        """Try the real cells that are followed by a symbol, or by a letter if they are Han."""
        han = self._text.having(HAN, start)
        real = han | self._text.having(REAL, start)
        symbols = others & ~real
        lefts = real & symbols >> 1 | han & ~(han >> 1) & (others >> 1 | others >> 2)
        lefts &= bit_if(1, 62) - 1
        while lefts:
            left = start + lowest_bit(lefts)
            lefts &= lefts - 1
            if self._fillers.beyond(left):
                self._search_up_to(left)

    def _search_doubled_parts(self) -> None:
        """Search around the splits that start with one part twice (木木), which is one unit."""
        self._searched = 0
        for repeat in range(self._text.repeat_count):
            unit = self._text.repeats[repeat]
            if self.index.han.has_splits(self._text.units[unit]):
                for at in range(self._text.places[unit], self._text.places[unit + 1] - 1):
                    self._search_split(at)

    def _search_split(self, at: int) -> None:
        is_split = is_second = False
        split = self.index.han.first_split(self._text.cells[at], self._text.cells[at + 1])
        while split >= 0:
            if self._last_part(split, at):
                is_split = True
                previous = self._neighbour(at, -1)
                is_second |= previous != 0 and self._may_start(
                    self._text.cells[previous] & CODE, self.index.han.splits[split + 1]
                )
            split = self.index.han.next_split(split, self._text.cells[at])
        if is_second:
            self._search_from(self._neighbour(at, -1))
        if is_split:
            self._search_up_to(at)

    def _last_part(self, split: int, at: int) -> int:
        """Return the cell where a split that starts at `at` ends, or 0 if it cannot be used."""
        if not self.index.is_splittable(self.index.han.splits[split + 1]):
            return 0
        third = self.index.han.splits[split] & 0xFFFF
        if third == 0:
            return at + 1
        return at + 2 if self._text.cells[at + 2] & CODE == third else 0

    def _search_up_to(self, last: int) -> None:
        """Search from the cell `last`, which is at a break, and from the starts that reach it."""
        self._search_from(last)
        at = last
        for _ in range(LONGEST_BROKEN - 1):
            following = self._text.cells[at] & CODE
            at = at - 1 if self._text.cells[at - 1] & REAL else self._neighbour(at, -1)
            if at <= self._searched:
                break
            if self._may_start(self._text.cells[at] & CODE, following):
                self._search_from(at)
        self._searched = last

    def _may_start(self, first: int, second: int) -> bool:
        return first == second or self.index.pairs.may_start(first, second)

    def _search_from(self, at: int) -> None:
        self._first = at
        self._steps = _MOST_STEPS
        self._read(at, LITERAL_ROOT, CHILDREN, 0, 0)

    def _neighbour(self, at: int, direction: int) -> int:
        """Return the next real cell in one direction if the same word can reach it, or 0."""
        for step in range(1, 2 if self._text.cells[at] & SPACED else WIDEST_GAP + 2):
            other = at + step * direction
            if not 0 < other < self._text.end or self._text.cells[other] & CLAUSE:
                break
            if self._text.cells[other] & REAL:
                return other
        return 0

    def _read(self, at: int, path: int, children: int, depth: int, assumed: int) -> None:
        """Try a cell as itself, and as the first part of a split character."""
        cell = self._text.cells[at]
        self._take(cell & (CODE | REAL), at, path, children, depth, assumed)
        if not (self.index.has_han_disguises and self.index.han.has_splits(cell)):
            return
        split = self.index.han.first_split(cell, self._text.cells[at + 1])
        while split >= 0:
            last = self._last_part(split, at)
            if last:
                doubt = _DOUBT * self.index.han.is_word(cell, self._text.cells[at + 1])
                whole = self.index.han.splits[split + 1] | HAN
                self._take(whole, last, path, children, depth, (assumed | _SPLIT) + doubt)
            split = self.index.han.next_split(split, cell)

    def _take(
        self, cell: int, last: int, path: int, children: int, depth: int, assumed: int
    ) -> None:
        """Add a character, which ends at the cell `last`, to the reading and go on from it."""
        # A key has each run of one character only once.
        if not (depth and cell == self._taken[depth - 1] and cell & (LETTER | HAN)):
            if not children >> (cell & CHILD_BIT) & 1:
                return
            path = extend(path, cell & CODE)
        elif depth > 1 and cell == self._taken[depth - 2]:
            return  # or a row of 木 would be read as every mix of 木, 林 and 森
        self._steps -= 1
        node = self.index.trie.node(path)
        if node == 0 or self._steps < 0:
            return
        self._taken[depth] = cell
        depth += 1
        if assumed:
            self._report(node, path, last, depth, assumed)
        if depth == LONGEST_BROKEN:
            return
        right = 0 if self._text.cells[last + 1] & HAN else self._fillers.beyond(last)
        if right:
            with_filler = assumed | self._fillers.kind
            if self._fillers.kind == STRAY:
                with_filler += _DOUBT * self.index.han.is_unit(self._text.cells[right])
            self._read(right, path, node & CHILDREN, depth, with_filler)
        right = self._neighbour(last, 1)
        if right:
            self._read(right, path, node & CHILDREN, depth, assumed)

    def _report(self, node: int, path: int, last: int, length: int, assumed: int) -> None:
        output = self.index.trie.first_output(node, path)
        while output:
            pattern = self.index.trie.outputs[output + PATTERN] >> PATTERN_SHIFT
            if self._is_hit(pattern, last, length, assumed):
                entry = self.index.trie.outputs[output + ENTRY]
                self._found.add(self._first, self._text.after(last), entry, VIA_SPELLING)
            output = self.index.trie.next_output(output, path)

    def _is_hit(self, pattern: int, last: int, length: int, assumed: int) -> bool:
        header = self.index.patterns[pattern]
        if header & LENGTH != length or header & (EXACT | ABBREVIATION):
            return False
        if assumed & (STRAY | _SPLIT) and not header & SOUNDS:
            return False
        for at in range(length):
            if self.index.patterns[pattern + 1 + at] & (CODE | REAL) != self._taken[at]:
                return False
        before = self._text.cells[self._text.before(self._first)]
        after = self._text.cells[self._text.after(last)]
        first_cell, last_cell = self._text.cells[self._first], self._text.cells[last]
        inside = (before & first_cell | last_cell & after) & SPACED
        if after & MARK or (inside and not (header & ANYWHERE or self.inside_words)):
            return False
        # The shorter the entry, the likelier an accident: 每日3本书 is not about 日本.
        doubts = assumed // _DOUBT
        if self._taken[0] & self._taken[length - 1] & HAN and self.index.han is not None:
            doubts += self.index.han.is_word(before, first_cell)
            doubts += self.index.han.is_word(last_cell, after)
        return doubts < length - 1
