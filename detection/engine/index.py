"""Everything that a scan reads about the lexicon, and the edits that change it."""

from typing import Any

import cython

from detection.engine.arrays import grown32, zeros32
from detection.engine.pattern import LONGEST_KEY

if not cython.compiled:
    from detection.engine.constants import (
        ANYWHERE,
        DOUBLED_ROOT,
        ENTRY,
        EXACT,
        LITERAL_ROOT,
        PLAIN,
        ROOTS,
        SINGLE_ROOT,
        SYMBOL_ROOT,
    )
    from detection.engine.pattern import Pattern
    from detection.engine.primitives import extend
    from detection.engine.sieve import Sieve
    from detection.engine.trie import Trie
    from lexicon.text.cells import LETTER, SPACED


class Index:
    """Maps keys to `items`, objects that it only compares and hands back. Not thread-safe."""

    def __init__(self, expected: int) -> None:
        self.expected = expected
        self.items: list[Any] = []
        self.removed = 0
        self.trie = Trie(expected)
        self.pairs = Sieve(2, expected)
        self.openers = zeros32(0x10000 // 32)
        self.keys_under = zeros32(ROOTS)
        self.has_anywhere_letters = False
        self.patterns = zeros32(256)
        self._patterns_used = 0
        self._pattern = Pattern()
        self._key = zeros32(LONGEST_KEY)

    def add(self, item: object, text: str, flags: int) -> bool:
        """List `item` under `text`. Return False if it is there already, or `text` is blank."""
        if self._look_up(item, text, flags) >= 0 or self._pattern.length == 0:
            return False
        self._entry = len(self.items)
        self._adding = True
        self.items.append(item)
        self._place_keys(flags)
        return True

    def remove(self, item: object, text: str, flags: int) -> bool:
        self._entry = self._look_up(item, text, flags)
        if self._entry < 0:
            return False
        self._adding = False
        self._place_keys(flags)
        self.items[self._entry] = None
        self.removed += 1
        return True

    def _look_up(self, item: object, text: str, flags: int) -> int:
        self._pattern.read(text, flags)
        path = self._path(self._literal_key())
        ending = self.trie.first_ending(self.trie.node(path), path)
        while ending:
            entry = self.trie.endings[ending + ENTRY]
            if self.items[entry] == item:
                return entry
            ending = self.trie.next_ending(ending, path)
        return -1

    def _place_keys(self, flags: int) -> None:
        """Add or remove every key of the entry that was just looked up."""
        self._place_literal(flags)

    def _place_literal(self, flags: int) -> int:
        root = self._literal_key()
        pattern = self._store_pattern(flags)
        plain = self._pattern.length == self._key_length and not (
            self._pattern.kinds & SPACED or flags & EXACT
        )
        self._place(root, pattern + (PLAIN if plain else 0))
        if self._adding:
            if root == LITERAL_ROOT:
                self.pairs.add(self._key, self._key_length)
                self.has_anywhere_letters |= flags & ANYWHERE != 0 and self._key[0] & LETTER != 0
            elif root != DOUBLED_ROOT:
                self.openers[self._key[0] >> 5 & 0x7FF] |= 1 << (self._key[0] & 31)
        return pattern

    def _literal_key(self) -> int:
        """Put the entry's units, or its symbols if it has none, in the key. Return its root."""
        if self._pattern.reals == 0:
            self._key_length = self._pattern.length
            for at in range(self._key_length):
                self._key[at] = self._pattern.cells[at]
            return SYMBOL_ROOT
        self._key_length = self._pattern.text.count
        for at in range(self._key_length):
            self._key[at] = self._pattern.text.units[at]
        if self._key_length > 1:
            return LITERAL_ROOT
        return SINGLE_ROOT if self._pattern.reals == 1 else DOUBLED_ROOT

    def _store_pattern(self, flags: int) -> int:
        if not self._adding:
            return 0
        offset = self._patterns_used
        self._patterns_used += 1 + self._pattern.length
        if self._patterns_used > len(self.patterns):
            self.patterns = grown32(self.patterns, self._patterns_used)
        self.patterns[offset] = flags | self._pattern.length
        for at in range(self._pattern.length):
            self.patterns[offset + 1 + at] = self._pattern.cells[at]
        return 2 * offset

    def _place(self, root: int, pattern: int) -> None:
        if self._adding:
            self.trie.insert(root, self._key, self._key_length, self._entry, pattern)
            self.keys_under[root] += 1
        else:
            self.trie.unmark(self._path(root), self._entry)
            self.keys_under[root] -= 1

    def _path(self, root: int) -> int:
        path = root
        for at in range(self._key_length):
            path = extend(path, self._key[at])
        return path
