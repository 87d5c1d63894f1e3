"""Holds everything that a scan reads about the lexicon, and applies edits to it."""

from typing import Any

import cython

from detection.engine.alphabet import shared_alphabet
from detection.engine.arrays import copied32, zeros32
from detection.engine.han import shared_han
from detection.engine.listing import Deferred, is_wildcard
from detection.engine.pattern import LONGEST_KEY
from detection.engine.readings import shared_readings

if not cython.compiled:
    from detection.engine.blanks import BlankFilter
    from detection.engine.constants import (
        ABBREVIATION,
        ANYWHERE,
        DOUBLED_ROOT,
        ENTRY,
        EXACT,
        FIRST_WORD_SHIFT,
        INITIALS,
        LITERAL_ROOT,
        LONGEST_SOUND,
        LONGEST_SPELLING,
        PATTERN_SHIFT,
        PLAIN,
        READING,
        ROOTS,
        SECOND,
        SHORT_SOUNDS,
        SINGLE_ROOT,
        SOUND_BITS,
        SOUND_ROOT,
        SOUNDS,
        SPELLING_ROOT,
        SYMBOL_ROOT,
        WORD_BREAK,
    )
    from detection.engine.pattern import Pattern
    from detection.engine.prefilter import Prefilter
    from detection.engine.primitives import bit_if, extend
    from detection.engine.trie import Trie
    from detection.engine.wildcard_keys import WildcardKeys
    from lexicon.text.cells import CODE, HAN, LETTER, REAL, SPACED

# An entry is also keyed by the second reading of this many of its characters, one at a time.
_MOST_REREADINGS = 2


class Index:
    """Maps keys to `items`, objects that it only compares and hands back.

    Not thread-safe: SharedIndex keeps edits away from `scans`.
    """

    def __init__(self, expected: int) -> None:
        self.expected = expected
        self.items: list[Any] = []
        self.removed = 0
        self.regexes: Any = None
        self.scans: list[None] = []
        self.trie = Trie(expected)
        self.pairs = Prefilter(2, expected)
        self.sound_triples = Prefilter(3, expected)
        self.sound_pairs = Prefilter(2, min(expected, 0x10000))
        self.sound_singles = Prefilter(1, 0)
        self.alphabet: Any = None
        self.blanks: Any = None
        self.readings: Any = None
        self.wildcards: Any = None
        self.han: Any = None
        self.has_han_disguises = False
        self._splittable = zeros32(0x10000 // 32)  # a bit for each character of such entries
        self._starts = zeros32(0x10000 // 32)  # a bit for each value of a code's low 16 bits
        self.keys_under = zeros32(ROOTS)
        self.has_anywhere_letters = self.has_spaced = False
        self.lead_symbols: set[int] = set()  # that entries have before their first real character
        self.patterns = zeros32(256 + 8 * expected)
        self._patterns_used = 0
        self._pattern = Pattern()
        self._key = zeros32(LONGEST_KEY)

    def copy(self) -> "Index":
        clone = Index(0)
        clone.expected, clone.removed, clone.items = self.expected, self.removed, self.items.copy()
        clone.regexes, clone.alphabet, clone.readings = self.regexes, self.alphabet, self.readings
        clone.han, clone.has_han_disguises = self.han, self.has_han_disguises
        clone._splittable = copied32(self._splittable, len(self._splittable))
        clone.trie = self.trie.copy()
        clone.blanks = None if self.blanks is None else self.blanks.copy()
        clone.wildcards = None if self.wildcards is None else self.wildcards.copy()
        clone.pairs = self.pairs.copy()
        clone.sound_triples = self.sound_triples.copy()
        clone.sound_pairs = self.sound_pairs.copy()
        clone.sound_singles = self.sound_singles.copy()
        clone._starts = copied32(self._starts, len(self._starts))
        clone.keys_under = copied32(self.keys_under, ROOTS)
        clone.has_anywhere_letters = self.has_anywhere_letters
        clone.has_spaced, clone.lead_symbols = self.has_spaced, self.lead_symbols.copy()
        clone.patterns = copied32(self.patterns[: self._patterns_used], len(self.patterns))
        clone._patterns_used = self._patterns_used
        return clone

    def add(self, item: object, text: str, flags: int) -> bool:
        """List `item` under `text`. Return False if it is there already, or `text` is blank."""
        if type(item) is Deferred and is_wildcard(item):
            return self._add_wildcard(item, text)
        if self._look_up(item, text, flags) >= 0 or self._pattern.length == 0:
            return False
        self._entry = len(self.items)
        self._adding = True
        self.items.append(item)
        self._edit_keys(flags)
        return True

    def remove(self, item: object, text: str, flags: int) -> bool:
        wildcard = type(item) is Deferred and is_wildcard(item)
        self._entry = (
            self._look_up_wildcard(item, text) if wildcard else self._look_up(item, text, flags)
        )
        if self._entry < 0:
            return False
        if wildcard:
            self.wildcards.remove(self._entry)
        else:
            self._adding = False
            self._edit_keys(flags)
        self.items[self._entry] = None
        self.removed += 1
        return True

    def items_under(self, text: str) -> list[Any]:
        """Return the items that have the same literal key as `text`, whatever their flags."""
        self._pattern.read(text, 0)
        path = self._path(self._literal_key())
        output = self.trie.first_output(self.trie.node(path), path)
        items = []
        while output:
            items.append(self.items[self.trie.outputs[output + ENTRY]])
            output = self.trie.next_output(output, path)
        if self.wildcards is not None:
            self.wildcards.read(text)
            items += [self.items[entry] for entry in self.wildcards.entries()]
        return items

    def _add_wildcard(self, item: object, text: str) -> bool:
        if self.wildcards is None:
            self.wildcards = WildcardKeys()
        if self._look_up_wildcard(item, text) >= 0:
            return False
        self.wildcards.insert(len(self.items))
        self.items.append(item)
        return True

    def _look_up_wildcard(self, item: object, text: str) -> int:
        if self.wildcards is not None:
            self.wildcards.read(text)
            for entry in self.wildcards.entries():
                if self.items[entry] == item:
                    return entry
        return -1

    def may_start(self, code: int) -> bool:
        """Say whether a character may be an entry or start one made of symbols, or whether a
        word with this hash may start a phrase."""
        return self._starts[code >> 5 & 0x7FF] >> (code & 31) & 1 != 0

    def next_start(self, codes: list[int], at: int, stop: int) -> int:
        while at < stop and not self.may_start(codes[at]):
            at += 1
        return at

    def _note_start(self, code: int) -> None:
        self._starts[code >> 5 & 0x7FF] |= bit_if(1, code & 31)

    def _note_first_word(self) -> None:
        hashed = 0
        for at in range(self._pattern.length):
            if self._pattern.cells[at] & WORD_BREAK:
                self._note_start(hashed >> FIRST_WORD_SHIFT)
                return
            hashed = extend(hashed, self._pattern.cells[at] & CODE)

    def _look_up(self, item: object, text: str, flags: int) -> int:
        self._pattern.read(text, flags)
        path = self._path(self._literal_key())
        output = self.trie.first_output(self.trie.node(path), path)
        while output:
            entry = self.trie.outputs[output + ENTRY]
            if self.items[entry] == item:
                return entry
            output = self.trie.next_output(output, path)
        return -1

    def _edit_keys(self, flags: int) -> None:
        """Add or remove every key of the entry that was just looked up."""
        pattern = self._edit_literal_key(flags)
        if flags & EXACT or self._pattern.length != self._pattern.reals:
            return
        if self._pattern.kinds & HAN:
            if self.han is None:
                self.han = shared_han()
            if self._adding and flags & SOUNDS:
                self.has_han_disguises = True
                self._add_splits()
        if self._pattern.kinds == LETTER and self._spelling_key():
            self._edit_key(SPELLING_ROOT, pattern)
            self._note_first_word()
            if self.blanks is None:
                self.blanks = BlankFilter(self.expected)
            self.blanks.add(self._pattern.cells, self._pattern.length)
        elif self._pattern.kinds == HAN and flags & SOUNDS:
            self._edit_sound_keys(flags, pattern)
        if flags & INITIALS and self._pattern.kinds & HAN and self._pattern.length > 1:
            self._pattern.read(self._initials(), 0)
            self._edit_literal_key(ABBREVIATION)

    def is_splittable(self, code: int) -> bool:
        """Say whether an entry may be found with this character written as its parts."""
        return self._splittable[code >> 5] >> (code & 31) & 1 != 0

    def _add_splits(self) -> None:
        """Let the first two parts of the entry's characters pass the prefilter, as keys do."""
        for at in range(self._pattern.length):
            code = self._pattern.cells[at] & CODE
            if code > 0xFFFF or self.is_splittable(code):
                continue
            self._splittable[code >> 5] |= bit_if(1, code & 31)
            for head in range(self.han.head_starts[code], self.han.head_starts[code + 1]):
                self._key[0] = self.han.heads[head] >> 16
                self._key[1] = self.han.heads[head] & 0xFFFF
                self.pairs.add(self._key, 2)

    def _spelling_key(self) -> bool:
        """Put the entry's letters in the key as they sound. Return False if it is not English."""
        if not 3 <= self._pattern.length <= LONGEST_SPELLING:
            return False
        if self.alphabet is None:
            self.alphabet = shared_alphabet()
        self._key_length = 0
        previous = 0
        for at in range(self._pattern.length):
            cell = self._pattern.cells[at]
            letter = cell & CODE
            if letter > ord("z"):
                return False
            sounds = self.alphabet.sounds_of(letter, previous)
            if self.alphabet.sound_of_pair(previous, letter) and not cell & WORD_BREAK:
                sounds = self.alphabet.sound_of_pair(previous, letter)
                self._key_length -= 1
            while sounds:
                self._key[self._key_length] = sounds & 0xFF
                self._key_length += 1
                sounds >>= SOUND_BITS
            previous = letter
        return self._key_length >= 3

    def _load_readings(self) -> None:
        """Load the sound tables, and the English ones that pinyin needs, on first use."""
        if self.readings is None:
            self.alphabet, self.readings = shared_alphabet(), shared_readings()

    def _edit_sound_keys(self, flags: int, pattern: int) -> None:
        length = self._key_length = self._pattern.length
        if length > LONGEST_SOUND or (length < 3 and not flags & SHORT_SOUNDS):
            return
        self._load_readings()
        for at in range(length):
            self._key[at] = self.readings.sounds_of(self._pattern.cells[at]) & READING
            if self._key[at] == 0:
                return
        self._edit_sound_key(pattern)
        rereadings = 0
        for at in range(length):
            sounds = self.readings.sounds_of(self._pattern.cells[at])
            if sounds >> SECOND and rereadings < _MOST_REREADINGS:
                rereadings += 1
                self._key[at] = sounds >> SECOND
                self._edit_sound_key(pattern)
                self._key[at] = sounds & READING

    def _edit_sound_key(self, pattern: int) -> None:
        self._edit_key(SOUND_ROOT, pattern)
        if self._adding and self._key_length >= 3:
            self.sound_triples.add(self._key, self._key_length)
        elif self._adding:
            (self.sound_pairs if self._key_length == 2 else self.sound_singles).add(
                self._key, self._key_length
            )

    def _initials(self) -> str:
        self._load_readings()
        letters = ""
        for at in range(self._pattern.length):
            cell = self._pattern.cells[at]
            letters += chr(self.readings.initial_of(cell) or cell & CODE)
        return letters

    def _edit_literal_key(self, flags: int) -> int:
        root = self._literal_key()
        pattern = self._store_pattern(flags)
        plain = self._pattern.length == self._key_length and not (
            self._pattern.kinds & SPACED or flags & EXACT
        )
        self._edit_key(root, pattern + (PLAIN if plain else 0))
        if self._adding:
            self.has_spaced |= self._pattern.kinds & SPACED != 0
            at = 0
            while root != SYMBOL_ROOT and not self._pattern.cells[at] & REAL:
                self.lead_symbols.add(self._pattern.cells[at])
                at += 1
            if root == LITERAL_ROOT:
                self.pairs.add(self._key, self._key_length)
                self.has_anywhere_letters |= (
                    flags & ANYWHERE != 0 and self._pattern.kinds & LETTER != 0
                )
            elif root != DOUBLED_ROOT:
                self._note_start(self._key[0])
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
            self.patterns = copied32(self.patterns, 2 * self._patterns_used)
        self.patterns[offset] = flags | self._pattern.length
        for at in range(self._pattern.length):
            self.patterns[offset + 1 + at] = self._pattern.cells[at]
        return offset << PATTERN_SHIFT

    def _edit_key(self, root: int, pattern: int) -> None:
        if self._adding:
            self.trie.insert(root, self._key, self._key_length, self._entry, pattern)
            self.keys_under[root] += 1
        else:
            self.trie.remove(self._path(root), self._entry)
            self.keys_under[root] -= 1

    def _path(self, root: int) -> int:
        path = root
        for at in range(self._key_length):
            path = extend(path, self._key[at] & CODE)
        return path
