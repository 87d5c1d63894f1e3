"""The main scan: finds entries as they are written, give or take folding, noise and repeats."""

import cython

from detection.engine.arrays import zeros32, zeros64

if not cython.compiled:
    from detection.engine.constants import (
        BLOCK,
        DOUBLED_ROOT,
        ENTRY,
        HAS_CHILDREN,
        LITERAL_ROOT,
        PATTERN,
        PLAIN,
        SINGLE_ROOT,
        SYMBOL_ROOT,
        VIA_TEXT,
    )
    from detection.engine.found import Found
    from detection.engine.index import Index
    from detection.engine.primitives import extend, low_half, lowest_bit
    from detection.engine.rules import Rules
    from detection.engine.text import Text
    from lexicon.text.cells import CODE, INVISIBLE, LETTER, MARK, REAL, SPACE


class LiteralScan:
    def __init__(self, text: Text, found: Found) -> None:
        self._text = text
        self._found = found
        self._rules = Rules(text, found)
        self._candidates = zeros32(BLOCK)
        self._walks = zeros64(2 * BLOCK)

    def attach(self, index: Index, inside_words: bool) -> None:
        self._index = self._rules.index = index
        self._rules.inside_words = inside_words

    def run(self) -> None:
        if self._index.keys_under[LITERAL_ROOT]:
            for block in range((self._text.count + BLOCK - 1) // BLOCK):
                self._scan_block(block * BLOCK, min((block + 1) * BLOCK, self._text.count))
        if self._index.keys_under[SINGLE_ROOT]:
            self._scan_singles()
        if self._index.keys_under[DOUBLED_ROOT]:
            for repeat in range(self._text.repeat_count):
                self._look_at(DOUBLED_ROOT, self._text.repeats[repeat])
        if self._index.keys_under[SYMBOL_ROOT]:
            self._scan_symbols()

    def _scan_block(self, start: int, stop: int) -> None:
        count = self._index.pairs.sift(self._text.units, start, stop, self._candidates)
        if not (self._rules.inside_words or self._index.has_anywhere_letters):
            count = self._drop_mid_word(count)
        count = self._index.trie.narrow(
            LITERAL_ROOT, self._text.units, 2, self._candidates, count, self._walks
        )
        for candidate in range(count):
            self._walk(self._candidates[candidate])

    def _drop_mid_word(self, count: int) -> int:
        kept = 0
        for candidate in range(count):
            unit = self._candidates[candidate]
            at = self._text.places[unit]
            mid_word = self._text.cells[at - 1] & self._text.cells[at] & LETTER
            # One unit can span two words, as the s does in "this spam".
            if not mid_word or self._text.places[unit + 1] - at > 2:
                self._candidates[kept] = unit
                kept += 1
        return kept

    def _walk(self, unit: int) -> None:
        path = extend(extend(LITERAL_ROOT, self._text.units[unit]), self._text.units[unit + 1])
        length = 2
        while True:
            node = self._index.trie.node(path)
            if low_half(node) > HAS_CHILDREN:
                self._report(node, path, unit, length)
            if not node & HAS_CHILDREN or unit + length >= self._text.count:
                return
            path = extend(path, self._text.units[unit + length])
            length += 1

    def _scan_singles(self) -> None:
        unit = self._index.next_opener(self._text.units, 0, self._text.count)
        while unit < self._text.count:
            self._look_at(SINGLE_ROOT, unit)
            unit = self._index.next_opener(self._text.units, unit + 1, self._text.count)

    def _look_at(self, root: int, unit: int) -> None:
        path = extend(root, self._text.units[unit])
        self._report(self._index.trie.node(path), path, unit, 1)

    def _report(self, node: int, path: int, unit: int, length: int) -> None:
        ending = self._index.trie.first_ending(node, path)
        if not ending:
            return
        start = self._text.places[unit]
        end = start + length
        unbroken = (
            length > 1
            and self._text.places[unit + length - 1] == end - 1
            and self._text.places[unit + length] <= end + 1
            and not self._text.cells[end] & MARK
        )
        while ending:
            entry = self._index.trie.endings[ending + ENTRY]
            pattern = self._index.trie.endings[ending + PATTERN]
            if unbroken and pattern & PLAIN:
                self._found.add(start, end, entry, VIA_TEXT)
            else:
                self._rules.check(unit, length, pattern >> 1, entry)
            ending = self._index.trie.next_ending(ending, path)

    def _scan_symbols(self) -> None:
        second_half = 0
        start = 1
        while start < self._text.end:
            bits = self._text.lacking(REAL | MARK | SPACE, start)
            while bits:
                at = start + lowest_bit(bits)
                bits &= bits - 1
                cell = self._text.cells[at]
                # A flag is two regional letters, and none starts in the middle of another.
                if _is_flag_half(cell):
                    if at == second_half:
                        continue
                    second_half = at + 1
                if self._index.may_open(cell) and cell != INVISIBLE:
                    self._walk_symbols(at)
            start += 64

    def _walk_symbols(self, start: int) -> None:
        path = SYMBOL_ROOT
        at = start
        while at < self._text.end:
            cell = self._text.cells[at]
            at = self._text.after(at)
            if cell == INVISIBLE:
                continue
            path = extend(path, cell & CODE)
            node = self._index.trie.node(path)
            ending = self._index.trie.first_ending(node, path)
            while ending:
                self._found.add(start, at, self._index.trie.endings[ending + ENTRY], VIA_TEXT)
                ending = self._index.trie.next_ending(ending, path)
            if not node & HAS_CHILDREN:
                return


def _is_flag_half(cell: int) -> bool:
    return 0x1F1E6 <= cell <= 0x1F1FF
