"""Finds the walks that are still under way at the end of a text that may go on.

Each kind of walk follows one pass of the scan, and asks no verifier. So it takes in every reading
that the pass could make, and some more. A change to what a pass can read needs one here too.
"""

import cython

if not cython.compiled:
    from detection.engine.constants import (
        CHILDREN,
        DOUBLED_ROOT,
        FIRST_WORD_SHIFT,
        LATIN,
        LENGTH,
        LITERAL_ROOT,
        LONGEST_BROKEN,
        LONGEST_FILLER,
        PATTERN,
        PATTERN_SHIFT,
        READING,
        SECOND,
        SINGLE_ROOT,
        SOUND_CONTEXT,
        SOUND_ROOT,
        SYMBOL_ROOT,
        WIDEST_GAP,
    )
    from detection.engine.fillers import Fillers
    from detection.engine.index import Index
    from detection.engine.primitives import extend, lowest_bit
    from detection.engine.text import Text
    from lexicon.text.cells import (
        CLAUSE,
        CODE,
        ENCLOSED,
        HAN,
        INVISIBLE,
        LETTER,
        MARK,
        REAL,
        SPACE,
        SPACED,
    )

# A state holds the code of the character that it took last, with that cell's REAL bits, and these.
_BY_SOUND = 1 << 25
_RESPELLED = 1 << 26
_NOT_ONLY_SPACED = 1 << 27  # written: it took a character of an unspaced script
_FAR_FILLER = 1 << 28  # written: it passed a filler that the scan finds only from a later break
_JOINED = 1 << 27  # respelled: two of its letters touch
_PHRASE = 1 << 28  # respelled: it began with the first word of a phrase

# Past this many states, every walk counts as open. Blanks in a huge lexicon can fit anything.
_MOST_STATES = 20_000
# How far after a broken word a break can be, and still make the scan try that word.
_BREAK_REACH = LONGEST_BROKEN * (WIDEST_GAP + 1) + LONGEST_FILLER


class OpenWalks:
    """A state is the cell that a walk took last, its path, and what it took.

    `token` is the cell at which the text's last word starts, or its end if there is none.
    """

    def __init__(self, index: Index, text: Text, token: int, inside_words: bool) -> None:
        self._index, self._text, self._token = index, text, token
        self._mid_word_too = inside_words or self._index.has_anywhere_letters
        self._fillers = Fillers(text)
        self._fillers.takes_strays = self._index.has_han_disguises
        self._waiting: list[tuple[int, int, int]] = []
        self._seen: set[tuple[int, int, int]] = set()

    def first_open(self, start: int, stop: int) -> int:
        """Return the first of the cells from `start` at which an open walk begins, or `stop`."""
        for at in range(start, stop):
            if self._begin(at) or self._go_on():
                return at
        return stop

    def _begin(self, at: int) -> bool:
        """Start each kind of walk. This and the steps below return True for an open one."""
        cell, before = self._text.cells[at], self._text.cells[at - 1]
        mid_word = cell & before & LETTER != 0
        may_be_symbol = not cell & REAL or cell & ENCLOSED != 0
        if may_be_symbol and self._index.keys_under[SYMBOL_ROOT] and self._read_symbols(at):
            return True
        if self._index.blanks is not None and not mid_word and _may_start_word(cell):
            self._take_letters(self._letters_for(at), at, 0, _RESPELLED)
        if not cell & REAL:
            return False
        self._take_written(cell, at, SINGLE_ROOT, 0)
        self._take_written(cell, at, DOUBLED_ROOT, 0)
        if (self._mid_word_too or not mid_word) and self._read_written(at, LITERAL_ROOT, 0):
            return True
        by_sound = self._index.keys_under[SOUND_ROOT] != 0 and not mid_word
        return by_sound and self._read_sound(at, SOUND_ROOT)

    def _go_on(self) -> bool:
        while self._waiting:
            last, path, taken = self._waiting.pop()
            if taken & _BY_SOUND:
                is_open = self._step_sound(last, path)
            elif taken & _RESPELLED:
                is_open = self._step_respelled(last, path, taken)
            else:
                is_open = self._step_written(last, path, taken)
            if is_open or len(self._seen) > _MOST_STATES:
                return True
        return False

    def _push(self, last: int, path: int, taken: int) -> None:
        # A state that an earlier start reached has led nowhere.
        state = last, path, taken
        if state not in self._seen:
            self._seen.add(state)
            self._waiting.append(state)

    def _read_symbols(self, at: int) -> bool:
        if self._text.symbol(at) == INVISIBLE:
            return False
        path = SYMBOL_ROOT
        while at < self._text.end:
            if self._text.symbol(at) != INVISIBLE:
                path = extend(path, self._text.symbol(at))
                if not self._index.trie.node(path) & CHILDREN:
                    return False
            at = self._text.after(at)
        return True

    def _read_written(self, at: int, path: int, taken: int) -> bool:
        """Take a real cell as itself, and as the first part of a split character."""
        cell = self._text.cells[at]
        self._take_written(cell, at, path, taken)
        if not (self._index.has_han_disguises and cell & HAN and self._index.han.has_splits(cell)):
            return False
        han = self._index.han
        if at + 1 == self._text.end:
            for split in range(han.splits_from(cell), han.splits_from(cell + 1), 2):
                if self._may_follow(han.splits[split + 1], path, taken):
                    return True
            return False
        split = han.first_split(cell, self._text.cells[at + 1])
        while split >= 0:
            whole, third = han.splits[split + 1], han.splits[split] & 0xFFFF
            if self._may_follow(whole, path, taken):
                if third and at + 2 == self._text.end:
                    return True
                if third == 0 or self._text.cells[at + 2] & CODE == third:
                    self._take_written(whole | HAN, at + 1 + (third != 0), path, taken)
            split = han.next_split(split, cell)
        return False

    def _may_follow(self, whole: int, path: int, taken: int) -> bool:
        if not self._index.is_splittable(whole):
            return False
        return whole == taken & CODE or self._index.trie.node(extend(path, whole)) != 0

    def _take_written(self, cell: int, last: int, path: int, taken: int) -> None:
        character = cell & (CODE | REAL)
        # A key has each run of one character only once.
        if not (character == taken & (CODE | REAL) and cell & (LETTER | HAN)):
            path = extend(path, cell & CODE)
        if self._index.trie.node(path):
            taken = taken & (_NOT_ONLY_SPACED | _FAR_FILLER) | character
            self._push(last, path, taken | (0 if cell & SPACED else _NOT_ONLY_SPACED))

    def _step_written(self, last: int, path: int, taken: int) -> bool:
        node = self._index.trie.node(path)
        is_entry = self._index.trie.first_output(node, path) != 0
        if is_entry and taken & _FAR_FILLER and last + _BREAK_REACH >= self._text.end:
            return True
        following = self._text.next_real(last)
        if following == self._text.end and last >= self._token:
            return True
        may_grow = node & CHILDREN != 0 or self._may_grow(node, path, taken)
        if may_grow and (following == self._text.end or self._fillers.is_unfinished(last)):
            return True
        right = 0 if self._text.cells[last + 1] & HAN else self._fillers.beyond(last)
        if right and self._read_written(right, path, taken | self._far_filler(last)):
            return True
        return following < self._text.end and self._read_written(following, path, taken)

    def _may_grow(self, node: int, path: int, taken: int) -> bool:
        """Say whether an entry that ends at a node can depend on what comes after noise."""
        output = self._index.trie.first_output(node, path)
        while output:
            pattern = self._index.trie.outputs[output + PATTERN] >> PATTERN_SHIFT
            last = pattern + (self._index.patterns[pattern] & LENGTH)
            ending = self._index.patterns[last]
            if taken & _NOT_ONLY_SPACED or not ending & REAL:
                return True
            if last - 1 > pattern:
                before = self._index.patterns[last - 1]
                if not before & REAL or before & CODE == ending & CODE:
                    return True
            output = self._index.trie.next_output(output, path)
        return False

    def _far_filler(self, left: int) -> int:
        """Return _FAR_FILLER unless the filler after a cell shows where BrokenScan looks."""
        first, second = self._text.cells[left + 1], self._text.cells[left + 2]
        if not first & (REAL | SPACE | CLAUSE | MARK):
            return 0
        plain = HAN | SPACE | CLAUSE | MARK
        shows = self._text.cells[left] & HAN != 0 and not (first & plain and second & plain)
        return 0 if shows else _FAR_FILLER

    def _read_sound(self, at: int, path: int) -> bool:
        """Take a character in both its readings, or letters as each syllable that they start."""
        readings = self._index.readings
        sounds = readings.sounds_of(self._text.cells[at])
        if sounds != LATIN:
            self._take_sound(sounds & READING, at, path)
            self._take_sound(sounds >> SECOND & READING, at, path)
            return False
        spelled = 0
        while readings.sounds_of(self._text.cells[at]) == LATIN:
            spelled = readings.pinyin[spelled + 1 + (self._text.cells[at] & CODE) - ord("a")]
            if spelled == 0:
                return False
            if readings.pinyin[spelled]:
                self._take_sound(readings.facts[readings.pinyin[spelled]] & READING, at, path)
            at = self._text.after(at)
        return at == self._text.end

    def _take_sound(self, sound: int, last: int, path: int) -> None:
        if sound and self._index.trie.node(extend(path, sound)):
            self._push(last, extend(path, sound), _BY_SOUND)

    def _step_sound(self, last: int, path: int) -> bool:
        node = self._index.trie.node(path)
        if self._index.trie.first_output(node, path):
            at = last + 1
            while at <= last + SOUND_CONTEXT and self._text.cells[at] & HAN:
                at += 1
            if at == self._text.end and at <= last + SOUND_CONTEXT:
                return True
            if self._text.after(last) == self._text.end:
                return True
        if not node & CHILDREN:
            return False
        at = last + 1
        while at < self._text.end and not self._text.cells[at] & (REAL | CLAUSE):
            at += 1
        return at == self._text.end or self._read_sound(at, path)

    def _letters_for(self, at: int) -> int:
        """Return the letters that a cell may be in a reading that crosses a gap."""
        cell = self._text.cells[at]
        code = cell & CODE
        if not cell & LETTER:
            letters = self._index.alphabet.stands_for[code] if code < 128 else 0
        elif code > ord("z"):
            return 0
        else:
            letters = 1 << code - ord("a")
            if self._index.alphabet.small_greek[code]:
                letters |= 1 << self._index.alphabet.small_greek[code] - ord("a")
        if letters & 1 << ord("i") - ord("a"):
            letters |= 1 << ord("y") - ord("a")
        return letters

    def _take_letters(self, letters: int, last: int, prefix: int, taken: int) -> None:
        """Here a path is the hash of an entry's first letters, as BlankFilter has them."""
        while letters:
            letter = ord("a") + lowest_bit(letters)
            letters &= letters - 1
            longer = extend(prefix, letter)
            if self._index.blanks.letters_after(longer):
                phrase = _PHRASE if self._index.may_start(longer >> FIRST_WORD_SHIFT) else 0
                self._push(last, longer, taken & (_RESPELLED | _JOINED | _PHRASE) | phrase | letter)

    def _step_respelled(self, last: int, prefix: int, taken: int) -> bool:
        """Only a reading that crosses a gap can reach the last word from before it."""
        at = self._text.after(last)
        if at == self._text.end:
            return True
        if self._text.cells[at] & CODE == taken & CODE:
            self._push(at, prefix, taken)
        fitting = self._index.blanks.letters_after(prefix)
        self._take_letters(self._letters_for(at) & fitting, at, prefix, taken | _JOINED)
        if self._text.cells[at] & REAL or taken & (_JOINED | _PHRASE) == _JOINED:
            return False
        for beyond in range(at + 1, at + WIDEST_GAP + 1):
            if beyond == self._text.end:
                return True
            if self._text.cells[beyond] & REAL or _may_start_word(self._text.cells[beyond]):
                letters = self._letters_for(beyond) & fitting
                self._take_letters(letters, beyond, prefix, taken)
                return letters != 0 and beyond >= self._token
        return False


def _may_start_word(cell: int) -> bool:
    return cell & SPACED != 0 or cell in (ord("@"), ord("$"))
