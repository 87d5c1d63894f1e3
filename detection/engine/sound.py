"""Finds Chinese entries written with other characters of the same sound, or in pinyin.

The text becomes a string of sound classes, and the trie holds each entry under its own.
ChineseVerifier decides which of the matches are hits.
"""

import cython

from detection.engine.arrays import zeros32

if not cython.compiled:
    from detection.engine.chinese import ChineseVerifier
    from detection.engine.constants import (
        BLOCK,
        LATIN,
        LONGEST_SOUND,
        LONGEST_SYLLABLE,
        PADDING,
        PATTERN,
        PATTERN_SHIFT,
        READING,
        SECOND,
        SOUND_ROOT,
    )
    from detection.engine.found import Found
    from detection.engine.index import Index
    from detection.engine.pinyin import PinyinScan
    from detection.engine.prefilter import Prefilter
    from detection.engine.primitives import bits_having, lowest_bit, prefetch32
    from detection.engine.text import Text
    from detection.engine.walks import Walks
    from lexicon.text.cells import CLAUSE, CODE, REAL

_REACH = LONGEST_SYLLABLE * LONGEST_SOUND + PADDING
# Matches that the verifier checks in the time that memory takes to answer.
_LOOK_AHEAD = 3


class SoundScan:
    """Scans a block at a time, so that its buffers stay in the first-level cache.

    `_sounds[:_end]` are those of the real cells and clause marks at `_places`: PADDING from before
    the block, the block, and as many after it as a walk can reach.
    """

    def __init__(self, text: Text, found: Found) -> None:
        self._text = text
        self._found = found
        self._verifier = ChineseVerifier(text, found)
        self._polyphones = zeros32(BLOCK)
        self._walks = Walks(5)
        self._sounds = self._walks.symbols = zeros32(2 * BLOCK)
        self._places = zeros32(2 * BLOCK)
        self._pinyin = PinyinScan(text, self._verifier, self._sounds, self._places)

    def attach(self, index: Index) -> None:
        self._index = self._verifier.index = index

    def run(self) -> None:
        for at in range(PADDING):
            self._sounds[at] = 0
        self._end = PADDING
        cell = 1
        while True:
            cell = self._fill_buffers(cell)
            stop = min(PADDING + BLOCK, self._end)
            earlier = self._found.count
            self._find_other_readings(PADDING, stop)
            self._search(self._index.sound_triples, PADDING, stop)
            self._search(self._index.sound_pairs, PADDING, stop)
            self._search(self._index.sound_singles, PADDING, stop)
            self._found.sort_from(earlier)
            if stop == self._end:
                return
            self._end -= BLOCK
            for at in range(self._end):
                self._sounds[at] = self._sounds[BLOCK + at]
                self._places[at] = self._places[BLOCK + at]

    def _fill_buffers(self, start: int) -> int:
        """Fill the buffers from a cell on, and return the first cell that is left."""
        end = self._end
        while start < self._text.end and end < PADDING + BLOCK + _REACH:
            bits = self._text.having(REAL | CLAUSE, start)
            while bits:
                at = start + lowest_bit(bits)
                bits &= bits - 1
                code = min(self._text.cells[at] & CODE, 0xFFFF)
                self._sounds[end] = self._index.readings.sounds[code]
                self._places[end] = at
                end += 1
            start += 64
        self._end = end
        for at in range(end, end + PADDING):
            self._sounds[at] = 0
            self._places[at] = self._text.end
        return start

    def _find_other_readings(self, start: int, stop: int) -> None:
        """List the characters that have a second reading, and try each word as pinyin."""
        count = 0
        while start < stop:
            bits = bits_having(self._sounds, start, min(64, stop - start), READING << SECOND)
            while bits:
                self._polyphones[count] = start + lowest_bit(bits)
                count += 1
                bits &= bits - 1
            bits = bits_having(self._sounds, start, min(64, stop - start), LATIN)
            while bits:
                self._pinyin.try_at(start + lowest_bit(bits))
                bits &= bits - 1
            start += 64
        self._polyphone_count = count

    def _search(self, prefilter: Prefilter, start: int, stop: int) -> None:
        if prefilter.keys == 0:
            return
        prefilter.add_candidates(self._walks, start, stop, 0)
        prefilter.add_rereadings(self._walks, self._polyphones, self._polyphone_count)
        prefilter.drop_unlikely(self._walks)
        self._index.trie.begin(self._walks, SOUND_ROOT, prefilter.width)
        while self._walks.count:
            self._index.trie.step(self._walks)
            for walk in range(-_LOOK_AHEAD, self._walks.ended):
                if walk + _LOOK_AHEAD < self._walks.ended:
                    self._prefetch(walk + _LOOK_AHEAD)
                if walk >= 0:
                    self._check_walk(walk)

    def _prefetch(self, walk: int) -> None:
        """Start loading what the verifier will read about a walk that ended."""
        node, path = self._walks.ended_nodes[walk], self._walks.ended_paths[walk]
        output = self._index.trie.first_output(node, path)
        prefetch32(
            self._index.patterns, self._index.trie.outputs[output + PATTERN] >> PATTERN_SHIFT
        )
        self._verifier.prefetch(self._places[self._walks.ended_starts[walk]])

    def _check_walk(self, walk: int) -> None:
        start = self._walks.ended_starts[walk]
        length = self._walks.length
        for nth in range(min(length, LONGEST_SOUND)):
            self._verifier.matched[nth] = self._text.cells[self._places[start + nth]] & CODE
        node, path = self._walks.ended_nodes[walk], self._walks.ended_paths[walk]
        first, last = self._places[start], self._places[start + length - 1]
        self._verifier.check_outputs(node, path, first, last, length)
