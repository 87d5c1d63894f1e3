"""The scan for Chinese entries written with other characters of the same sound, or in pinyin.

The text becomes a string of sound classes, and the trie holds each entry under its own.
ChineseJudge decides which of the matches are hits.
"""

import cython

from detection.engine.arrays import zeros32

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
    from detection.engine.primitives import extend, low_half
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
        self._candidates = zeros32(BLOCK)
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
            self._sift(self._index.sound_triples, start, stop)
            self._sift(self._index.sound_pairs, start, stop)
            self._sift(self._index.sound_singles, start, stop)
            self._scan_exceptions(start, stop)

    def _listen(self) -> None:
        count = 0
        for at in range(1, self._text.end):
            cell = self._text.cells[at]
            self._sounds[count] = self._index.readings.sounds[min(cell & CODE, 0xFFFF)]
            self._places[count] = at
            count += cell & (REAL | CLAUSE) != 0
        self._count = count
        for at in range(count, count + PADDING):
            self._sounds[at] = 0
            self._places[at] = self._text.end

    def _sift(self, sieve: Sieve, start: int, stop: int) -> None:
        if sieve.keys == 0:
            return
        count = sieve.sift(self._sounds, start, stop, self._candidates)
        for candidate in range(count):
            path = SOUND_ROOT
            for at in range(self._candidates[candidate], self._candidates[candidate] + sieve.width):
                path = extend(path, self._sounds[at] & READING)
            self._index.trie.expect(path)
        for candidate in range(count):
            self._walk_plainly(self._candidates[candidate], sieve.width, -1)

    def _scan_exceptions(self, start: int, stop: int) -> None:
        """Try what the sieves have not seen: second readings, and pinyin."""
        count = 0
        for at in range(start, stop):
            self._candidates[count] = at
            count += self._sounds[at] >= LATIN
        for candidate in range(count):
            at = self._candidates[candidate]
            if self._sounds[at] != LATIN:
                self._try_second_reading(self._index.sound_triples, at)
                self._try_second_reading(self._index.sound_pairs, at)
            elif not self._text.cells[self._text.before(self._places[at])] & LETTER:
                self._try_pinyin(at)

    def _try_second_reading(self, sieve: Sieve, at: int) -> None:
        if sieve.keys == 0:
            return
        both = self._sounds[at]
        self._sounds[at] = both >> SECOND
        for start in range(max(0, at - sieve.width), at + 1):
            head = 0
            for offset in range(sieve.width):
                head = head << 21 | self._sounds[start + offset] & READING
            if sieve.passes(head, self._sounds[start + sieve.width] & READING):
                self._walk_plainly(start, sieve.width, at)
        self._sounds[at] = both

    def _walk_plainly(self, start: int, known: int, reread: int) -> None:
        """Walk on first readings; past what the sieve saw, also on one second reading."""
        path = SOUND_ROOT
        for at in range(start, start + known):
            path = extend(path, self._sounds[at] & READING)
        self._walk_on(start, start + known, path, start + known + 1 if reread < 0 else self._count)

    def _walk_on(self, start: int, at: int, path: int, reread_from: int) -> None:
        while True:
            node = self._index.trie.node(path)
            if low_half(node) > HAS_CHILDREN:
                for offset in range(at - start):
                    self._judge.heard[offset] = (
                        self._text.cells[self._places[start + offset]] & CODE
                    )
                self._report(node, path, start, at, at - start)
            sounds = self._sounds[at]
            if not node & HAS_CHILDREN or sounds in (0, LATIN):
                return
            if sounds >> SECOND and at >= reread_from:
                self._walk_on(start, at + 1, extend(path, sounds >> SECOND), self._count)
            path = extend(path, sounds & READING)
            at += 1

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
