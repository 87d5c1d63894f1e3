"""Finds wildcard entries, all in one pass, by keeping every trie node that the text has reached.

A hit here leaves out the stars at an entry's ends. wildcard_ends.py adds what they stand for.
"""

import contextlib
from typing import Any

import cython

from detection.engine.arrays import copied32, copied64, zeros32, zeros64

if not cython.compiled:
    from detection.engine.constants import (
        APOSTROPHE_GAP,
        CHILD_BIT,
        CLAUSE_GAP,
        ENTRY,
        IDENTITY,
        PATTERN,
        SENTENCE_GAP,
        SPACE_GAP,
        VIA_SPELLING,
        VIA_TEXT,
        WIDEST_GAP,
    )
    from detection.engine.found import Found
    from detection.engine.index import Index
    from detection.engine.primitives import extend
    from detection.engine.text import Text
    from detection.engine.wildcard_keys import (
        BREAK,
        HAN_STAR,
        JOIN,
        LETTER_STAR,
        MID_WORD_ROOT,
        WORD_START_ROOT,
    )
    from lexicon.text.cells import (
        CODE,
        HAN,
        INVISIBLE,
        LETTER,
        MARK,
        REAL,
        SPACE,
        SPACED,
        UNSPACED,
    )

# What a star between two characters may stand for. These bound the states of one node.
MOST_HAN = 5
MOST_LETTERS = 64

# A state's mode says what it took last, and its low bits count how many of those in a row.
_COUNT = 0xFF
_CHARACTER = 1 << 8  # of the entry; the count is of the repeats that followed it
_STRETCH = 2 << 8
_SYMBOL = 3 << 8
_STAR_LETTERS = 4 << 8
_STAR_HAN = 5 << 8
_EMPTY_STAR = 6 << 8
_EMPTY_HAN_STAR = 7 << 8
_KIND = 7 << 8
_APART = 1 << 11  # noise has come since
_MODE_BITS = 12

# How the cell in hand may go on from a state.
_AS_CHARACTER = 1
_BESIDE_STAR = 2
_AFTER_JOIN = 4
_AFTER_BREAK = 8
_ANYHOW = 15

_SLOTS_PER_STATE = 4


class WildcardScan:
    """A state is a node's path, a mode, and the first cell from which the text leads there.

    The states before `_current` are those of the last cell, and the rest are the new ones.
    """

    def __init__(self, text: Text, found: Found) -> None:
        self._text = text
        self._found = found
        self._keys: Any = None
        self._capacity = 64
        self._paths = zeros64(self._capacity)
        self._modes = zeros32(self._capacity)
        self._starts = zeros32(self._capacity)
        self._slots = zeros32(_SLOTS_PER_STATE * self._capacity)

    def attach(self, index: Index) -> None:
        self._keys = None if index is None else index.wildcards

    def run(self) -> None:
        if self._keys is None or self._keys.count == 0:
            return
        self._has_leet = self._reads_leet = False
        self._scan(1, self._text.end)
        if self._has_leet:
            self._reads_leet = True
            self._scan(1, self._text.end)

    def first_open(self, first: int, stop: int) -> int:
        """Return the first cell from which the text leads to a state at `stop`, or `stop`."""
        if self._keys is None or self._keys.count == 0:
            return stop
        hits, start = self._found.count, stop
        for reads_leet in range(2):
            self._reads_leet = reads_leet != 0
            self._scan(first, stop)
            for state in range(self._count):
                start = min(start, self._starts[state])
        self._found.count = hits
        return start

    def _scan(self, first: int, stop: int) -> None:
        self._count = self._word_start = last = noise = 0
        for at in range(first, stop):
            cell = self._read(at)
            if cell == INVISIBLE or cell & (MARK | REAL) == MARK:
                continue
            self._at, self._cell, self._current = at, cell, self._count
            if cell & REAL:
                if noise or not cell & self._text.cells[last] & LETTER:
                    self._word_start = at
                if self._current:
                    self._pass_character(last, noise)
                last, noise = at, 0
            else:
                self._pass_noise(noise)
                noise += 1
            if cell & REAL or self._keys.has_symbols:
                self._take(MID_WORD_ROOT, at)
                if not (cell & SPACED and cell & self._read(self._text.before(at)) & SPACED):
                    self._take(WORD_START_ROOT, at)
            self._end_step()

    def _pass_character(self, last: int, noise: int) -> None:
        ways = self._ways_from(last, noise)
        repeats = self._cell & IDENTITY == self._read(last) & IDENTITY
        stretches = repeats and last == self._at - 1 and self._is_in_triple()
        for state in range(self._current):
            path, mode, start = self._paths[state], self._modes[state], self._starts[state]
            kind = mode & _KIND
            if kind == _SYMBOL:
                self._leave(path, start, _AFTER_BREAK if mode & _APART else _ANYHOW)
            elif kind >= _STAR_LETTERS:
                self._pass_star(path, mode & (_KIND | _COUNT), start, ways)
            elif stretches:
                self._push(path, _STRETCH, start)
                if kind == _CHARACTER:
                    self._leave(path, start, ways)
            else:
                self._leave(path, start, ways)
                if repeats and self._cell & HAN and ways and mode & _COUNT < MOST_HAN:
                    self._push(path, _CHARACTER + (mode & _COUNT) + 1, start)

    def _pass_noise(self, noise: int) -> None:
        spaced = self._text.cells[self._at - 1] & SPACE != 0 and noise <= WIDEST_GAP
        for state in range(self._current):
            path, mode, start = self._paths[state], self._modes[state], self._starts[state]
            self._push(path, mode | _APART, start)
            if self._keys.has_symbols:
                ways = _AFTER_BREAK if spaced else 0
                self._leave(path, start, ways if mode & _APART else _AS_CHARACTER | _BESIDE_STAR)

    def _ways_from(self, last: int, noise: int) -> int:
        """Say how the cell in hand may follow the last real one, given the noise between them."""
        before = self._read(last)
        gap = self._text.gap(last, self._at) if noise else 0
        if not (before & SPACED and self._cell & SPACED):
            return 0 if gap & CLAUSE_GAP else _ANYHOW
        if not noise:
            return _ANYHOW ^ _AFTER_BREAK if before & self._cell & SPACED else _ANYHOW
        if gap & (APOSTROPHE_GAP | SENTENCE_GAP):
            return 0
        neighbours = self._read(self._text.before(last)) | self._read(self._text.after(self._at))
        if not neighbours & SPACED:  # spelled letter by letter
            return _ANYHOW
        return _AFTER_JOIN | _AFTER_BREAK | (0 if gap & SPACE_GAP else _AS_CHARACTER)

    def _is_in_triple(self) -> bool:
        letter = self._cell & IDENTITY
        return letter & LETTER != 0 and (
            self._read(self._at - 2) & IDENTITY == letter
            or self._read(self._at + 1) & IDENTITY == letter
        )

    def _leave(self, path: int, start: int, ways: int) -> None:
        """Follow each edge from a node that the cell in hand can take."""
        node = self._keys.trie.node(path)
        if ways & _AS_CHARACTER and node >> (self._cell & CHILD_BIT) & 1:
            self._take(path, start)
        if self._has_child(node, path, LETTER_STAR):
            self._pass_star(extend(path, LETTER_STAR), _EMPTY_STAR, start, ways)
        if self._has_child(node, path, HAN_STAR):
            self._pass_star(extend(path, HAN_STAR), _EMPTY_HAN_STAR, start, ways)
        if ways & _AFTER_JOIN and self._has_child(node, path, JOIN):
            self._take(extend(path, JOIN), start)
        if ways & _AFTER_BREAK and self._keys.has_breaks:
            self._pass_break(path, start)

    def _pass_break(self, path: int, start: int) -> None:
        if self._keys.trie.node(extend(path, BREAK)):
            self._leave(extend(path, BREAK), start, _ANYHOW)

    def _has_child(self, node: int, path: int, symbol: int) -> bool:
        return (
            node >> (symbol & CHILD_BIT) & 1 != 0
            and self._keys.trie.node(extend(path, symbol)) != 0
        )

    def _pass_star(self, path: int, mode: int, start: int, ways: int) -> None:
        if ways & _AFTER_BREAK and self._keys.has_breaks:
            self._pass_break(path, start)
        if not ways & _BESIDE_STAR:
            return
        self._take(path, start)
        kind, count = mode & _KIND, mode & _COUNT
        if self._cell & LETTER:
            if kind != _STAR_HAN and count < MOST_LETTERS:
                self._push(path, _STAR_LETTERS + count + 1, start)
        elif (
            self._cell & (HAN | UNSPACED)
            and kind in (_STAR_HAN, _EMPTY_HAN_STAR)
            and count < MOST_HAN
        ):
            self._push(path, _STAR_HAN + count + 1, start)

    def _take(self, parent: int, start: int) -> None:
        """Go to the child that the cell in hand names, if there is one."""
        path = extend(parent, self._cell & CODE)
        if self._keys.trie.node(path):
            self._push(path, _CHARACTER if self._cell & REAL else _SYMBOL, start)

    def _report(self, path: int, start: int, open_ends_too: bool) -> None:
        output = self._keys.trie.first_output(self._keys.trie.node(path), path)
        if not output:
            return
        end = self._text.after(self._at)
        following = self._read(end)
        ends_word = not self._cell & following & SPACED
        via = VIA_SPELLING if self._reads_leet else VIA_TEXT
        while output and not following & MARK:
            if open_ends_too if self._keys.trie.outputs[output + PATTERN] else ends_word:
                self._found.add(start, end, self._keys.trie.outputs[output + ENTRY], via)
            output = self._keys.trie.next_output(output, path)

    def _push(self, path: int, mode: int, start: int) -> None:
        """Add a state, or merge it with a new one that has the same future."""
        # A slot remembers one new state. When two share it, a state may be kept twice, harmlessly.
        variant = self._variant(mode, start)
        slot = extend(path, variant) >> 32 & _SLOTS_PER_STATE * self._capacity - 1
        state = self._slots[slot]
        if (
            self._current <= state < self._count
            and self._paths[state] == path
            and self._variant(self._modes[state], self._starts[state]) == variant
        ):
            if mode < self._modes[state] or (
                mode == self._modes[state] and start < self._starts[state]
            ):
                self._modes[state], self._starts[state] = mode, start
            return
        if self._count == self._capacity:
            self._grow()
        if self._count == self._capacity:
            self._found.count = self._found.capacity + 1  # tells the scanner that memory ran out
            return
        state = self._slots[slot] = self._count
        self._paths[state], self._modes[state], self._starts[state] = path, mode, start
        self._count += 1

    def _variant(self, mode: int, start: int) -> int:
        """Return what tells the states of one node apart.

        Starts within one word give the same hit, so of those the star with fewest letters will do.
        """
        if mode & _KIND != _STAR_LETTERS:
            return mode
        origin = min(start, self._word_start)
        return origin << _MODE_BITS | mode & ~_COUNT

    def _grow(self) -> None:
        with contextlib.suppress(MemoryError):
            self._paths = copied64(self._paths, 2 * self._capacity)
            self._modes = copied32(self._modes, 2 * self._capacity)
            self._starts = copied32(self._starts, 2 * self._capacity)
            self._slots = zeros32(2 * _SLOTS_PER_STATE * self._capacity)
            self._capacity *= 2

    def _end_step(self) -> None:
        """Drop the old states, and report the entries that end at the new ones."""
        self._count -= self._current
        for state in range(self._count):
            path = self._paths[state] = self._paths[self._current + state]
            mode = self._modes[state] = self._modes[self._current + state]
            start = self._starts[state] = self._starts[self._current + state]
            if mode in (_CHARACTER, _SYMBOL, _STRETCH):
                self._report(path, start, mode != _STRETCH)

    def _read(self, at: int) -> int:
        """Return a cell. On the second pass, a leet sign in a word is the letter it stands for."""
        cell = self._text.cells[at]
        if cell & (LETTER | HAN) or not _leet_letter(cell) or not self._is_in_word(at):
            return cell
        self._has_leet = True
        return _leet_letter(cell) | LETTER if self._reads_leet else cell

    def _is_in_word(self, at: int) -> bool:
        before, after = self._text.cells[at - 1], self._text.cells[at + 1]
        if before & LETTER or _leet_letter(before):
            return (before | after) & LETTER != 0 and (after & LETTER or _leet_letter(after)) != 0
        # In front, it takes a longer word to rule out 1st and 5am, and an @ starts a name.
        return (
            self._text.cells[at] & CODE not in (ord("@"), ord("!"))
            and after & LETTER != 0
            and (self._text.cells[at + 2] & LETTER or _leet_letter(self._text.cells[at + 2])) != 0
            and self._text.cells[at + 3] & LETTER != 0
        )


def _leet_letter(cell: int) -> int:
    code = cell & CODE
    if code in (ord("4"), ord("@")):
        return ord("a")
    if code in (ord("1"), ord("!")):
        return ord("i")
    if code in (ord("5"), ord("$")):
        return ord("s")
    if code == ord("3"):
        return ord("e")
    if code == ord("7"):
        return ord("t")
    return ord("o") if code == ord("0") else 0
