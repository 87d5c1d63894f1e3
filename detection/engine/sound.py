"""The scan for Chinese entries written with other characters of the same sound, or in pinyin.

The text becomes a string of sound classes, and the trie holds each entry under its own.
ChineseJudge decides which of the matches are hits.
"""

import cython

from detection.engine.arrays import zeros32, zeros64

if not cython.compiled:
    from detection.engine.chinese import ChineseJudge
    from detection.engine.constants import (
        BLOCK,
        ENTRY,
        HAS_CHILDREN,
        LATIN,
        PADDING,
        PATTERN,
        PINYIN,
        READING,
        SECOND,
        SOUND_ROOT,
    )
    from detection.engine.found import Found
    from detection.engine.index import Index
    from detection.engine.primitives import bits_having, extend, low_half, lowest_bit
    from detection.engine.sieve import Sieve
    from detection.engine.text import Text
    from lexicon.text.cells import CLAUSE, CODE, LETTER, REAL

# How many characters of an entry may come before its first pinyin.
_LONGEST_LEAD = 7


class SoundScan:
    """`_sounds[:_count]` has a sound for each real cell and clause mark; `_places`, their cells."""

    def __init__(self, text: Text, found: Found) -> None:
        self._text = text
        self._judge = ChineseJudge(text, found)
        self._candidates = zeros32(4 * BLOCK)
        self._polyphones = zeros32(BLOCK)
        self._walks = zeros64(2 * BLOCK)
        self._capacity = 0

    def attach(self, index: Index) -> None:
        self._index = self._judge.index = index
        if index is not None and index.keys_under[SOUND_ROOT] and self._capacity < self._text.end:
            self._sounds = zeros32(self._text.capacity + 2 * PADDING)
            self._places = zeros32(self._text.capacity + 2 * PADDING)
            self._capacity = self._text.capacity + 1

    def run(self) -> None:
        self._listen()
        for block in range((self._count + BLOCK - 1) // BLOCK):
            start = block * BLOCK
            stop = min(start + BLOCK, self._count)
            self._sort_out(start, stop)
            self._sift(self._index.sound_triples, start, stop)
            self._sift(self._index.sound_pairs, start, stop)
            self._sift(self._index.sound_singles, start, stop)

    def _listen(self) -> None:
        count = 0
        start = 1
        while start < self._text.end:
            bits = self._text.having(REAL | CLAUSE, start)
            while bits:
                at = start + lowest_bit(bits)
                bits &= bits - 1
                code = min(self._text.cells[at] & CODE, 0xFFFF)
                self._sounds[count] = self._index.readings.sounds[code]
                self._places[count] = at
                count += 1
            start += 64
        self._count = count
        for at in range(count, count + PADDING):
            self._sounds[at] = 0
            self._places[at] = self._text.end

    def _sift(self, sieve: Sieve, start: int, stop: int) -> None:
        if sieve.keys == 0:
            return
        count = sieve.sift(self._sounds, start, stop, self._candidates)
        count = self._index.trie.narrow(
            SOUND_ROOT, self._sounds, sieve.width, self._candidates, count, self._walks
        )
        for candidate in range(count):
            self._walk(self._candidates[candidate], sieve.width)
        count = sieve.sift_rereadings(
            self._sounds, self._polyphones, self._polyphone_count, self._candidates
        )
        for candidate in range(count):
            first = self._candidates[candidate] >> 2
            reread = first + (self._candidates[candidate] & 3)
            both = self._sounds[reread]
            self._sounds[reread] = both >> SECOND
            self._walk(first, max(sieve.width, reread - first + 1))
            self._sounds[reread] = both

    def _sort_out(self, start: int, stop: int) -> None:
        """List the characters that have a second reading, and try each word as pinyin."""
        self._polyphone_count = 0
        while start < stop:
            bits = bits_having(
                self._sounds, start, min(64, stop - start), LATIN | READING << SECOND
            )
            while bits:
                at = start + lowest_bit(bits)
                bits &= bits - 1
                if self._sounds[at] != LATIN:
                    self._polyphones[self._polyphone_count] = at
                    self._polyphone_count += 1
                elif not self._text.cells[self._text.before(self._places[at])] & LETTER:
                    self._try_pinyin(at)
            start += 64

    def _walk(self, start: int, shortest: int) -> None:
        path = SOUND_ROOT
        length = 0
        while self._sounds[start + length] not in (0, LATIN):
            path = extend(path, self._sounds[start + length] & READING)
            self._judge.heard[length] = self._text.cells[self._places[start + length]] & CODE
            length += 1
            if length >= shortest:
                node = self._index.trie.node(path)
                if low_half(node) > HAS_CHILDREN:
                    self._report(node, path, start, start + length, length)
                if not node & HAS_CHILDREN:
                    return

    def _try_pinyin(self, at: int) -> None:
        self._walk_mixed(at, at, SOUND_ROOT, 0)
        start = at - 1
        while start >= max(0, at - _LONGEST_LEAD) and self._sounds[start] not in (0, LATIN):
            self._walk_mixed(start, start, SOUND_ROOT, 0)
            start -= 1

    def _walk_mixed(self, start: int, at: int, path: int, depth: int) -> None:
        if depth:
            node = self._index.trie.node(path)
            self._report(node, path, start, at, depth)
            if not node & HAS_CHILDREN:
                return
        if self._sounds[at] not in (0, LATIN):
            self._judge.heard[depth] = self._text.cells[self._places[at]] & CODE
            self._walk_mixed(start, at + 1, extend(path, self._sounds[at] & READING), depth + 1)
            return
        spelled = 0
        while self._sounds[at] == LATIN:
            letter = self._text.cells[self._places[at]] & CODE
            spelled = self._index.readings.pinyin[spelled + 1 + letter - ord("a")]
            if spelled == 0:
                return
            at += 1
            syllable = self._index.readings.pinyin[spelled]
            if syllable:
                self._judge.heard[depth] = syllable | PINYIN
                sound = self._index.readings.facts[syllable] & READING
                self._walk_mixed(start, at, extend(path, sound), depth + 1)
            if self._places[at] != self._text.after(self._places[at - 1]):
                return

    def _report(self, node: int, path: int, start: int, stop: int, length: int) -> None:
        ending = self._index.trie.first_ending(node, path)
        while ending:
            self._judge.weigh(
                self._places[start],
                self._places[stop - 1],
                length,
                self._index.trie.endings[ending + PATTERN] >> 1,
                self._index.trie.endings[ending + ENTRY],
            )
            ending = self._index.trie.next_ending(ending, path)
