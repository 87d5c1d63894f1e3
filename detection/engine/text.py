"""Folds a text into the cells and units that the scans read.

A cell is one folded character. lexicon/text/cells.py defines its bits:

     30        29        28      27       26      25     24         23    22      21       20   0
    | EXPANDS | FOREIGN | UPPER | CLAUSE | SPACE | MARK | UNSPACED | HAN | DIGIT | LETTER | CODE |
                                                        '------------- REAL -------------'

No cell of a text expands any further, so there bit 30 is ENCLOSED.
"""

import cython

from detection.engine.arrays import zeros32
from lexicon.text.characters import character_tables
from lexicon.text.flags import flag_pairs

if not cython.compiled:
    from detection.engine.constants import (
        APOSTROPHE_GAP,
        CLAUSE_GAP,
        GAP,
        IDENTITY,
        MID_WORD,
        PADDING,
        SENTENCE_GAP,
        SPACE_GAP,
    )
    from detection.engine.primitives import (
        bit_if,
        bits_having,
        code_at,
        lowest_bit,
        regain_gil,
        release_gil,
        storage_of,
        width_of,
    )
    from lexicon.text.cells import (
        CLAUSE,
        CODE,
        ENCLOSED,
        EXPANDS,
        HAN,
        INVISIBLE,
        LETTER,
        LINE_BREAK,
        MARK,
        REAL,
        REGIONAL_A,
        REGIONAL_Z,
        SPACE,
        UNSPACED,
    )

# A row that starts with this many flags is flags to its end.
_FLAGS_CHECKED = 8


class Text:
    """Reusable buffers that hold one text at a time.

    `cells[1:end]` are its folded characters, with an invisible cell on either side.
    `units[:count]` are the real ones, with each run of one letter or Han character cut to one;
    `places` says at which cell each unit starts, and `repeats` which units were such runs.
    `unfinished` is the first cell of a word whose check wanted to read past the end, or `end`.
    """

    def __init__(self) -> None:
        self._table, self._expansions = character_tables()
        self._flag_pairs = flag_pairs()
        self._reserve(256)

    def _reserve(self, capacity: int) -> None:
        self.capacity = 0  # stays so if memory runs out below
        self.cells = zeros32(capacity + PADDING)
        self.units = zeros32(capacity + PADDING)
        self.places = zeros32(capacity + PADDING)
        self.repeats = zeros32(capacity // 2 + PADDING)
        self._extras = zeros32(capacity)
        self.capacity = capacity

    def read(self, text: str, length: int, without_gil: bool) -> None:
        """Fold the first `length` characters into the buffers."""
        storage = self._storage = storage_of(text)
        width = self._width = width_of(text)
        self._length = length
        needed = length
        while True:
            if self.capacity < needed:
                self._reserve(needed + needed // 8)
            if without_gil:
                state = release_gil()
                fitted = self._fold(width, storage, length)
                regain_gil(state)
            else:
                fitted = self._fold(width, storage, length)
            if fitted:
                return
            needed = self.capacity * 2

    def _fold(self, width: int, storage: str, length: int) -> bool:
        self._extra_count = self._extras_passed = 0
        self.has_enclosed = False
        end = 1
        for at in range(length):
            cell = self._table[code_at(width, storage, at)]
            if not cell & EXPANDS:
                self.cells[end] = cell
                end += 1
            elif end + self._expansions[cell & CODE] + length - at <= self.capacity:
                end = self._expand(cell & CODE, end, at)
            else:
                return False
        self.cells[end] = INVISIBLE
        self.end = self.unfinished = end
        self._gather_units()
        return True

    def _expand(self, offset: int, end: int, position: int) -> int:
        for at in range(self._expansions[offset]):
            cell = self._expansions[offset + 1 + at]
            if cell & MARK and not _takes_marks(self.cells[end - 1]):
                cell &= CODE | MARK
            elif REGIONAL_A <= cell <= REGIONAL_Z and self._is_regional_letter(position, end):
                cell = cell - REGIONAL_A + ord("a") | LETTER | ENCLOSED
            self.has_enclosed |= cell & ENCLOSED != 0
            self.cells[end] = cell
            if at:
                self._extras[self._extra_count] = end
                self._extra_count += 1
            end += 1
        return end

    def _is_regional_letter(self, position: int, end: int) -> bool:
        """Say whether a regional indicator is in a row that does not pair up into flags."""
        if self._regional_at(position - 1) >= 0:
            return self.cells[end - 1] & LETTER != 0
        for _ in range(_FLAGS_CHECKED):
            first, second = self._regional_at(position), self._regional_at(position + 1)
            if first < 0:
                break
            if second < 0 or not self._flag_pairs[first] >> second & 1:
                return True
            position += 2
        return False

    def _regional_at(self, position: int) -> int:
        """Return which regional indicator the original text has at a position, from 0, or -1."""
        if not 0 <= position < self._length:
            return -1
        code = code_at(self._width, self._storage, position)
        if REGIONAL_A <= code <= REGIONAL_Z:
            return code - REGIONAL_A
        return -1

    def _gather_units(self) -> None:
        self.repeat_count = 0
        count = 0
        running = 0
        start = 1
        while start < self.end:
            bits = self.having(REAL, start)
            while bits:
                at = start + lowest_bit(bits)
                bits &= bits - 1
                cell = self.cells[at]
                if cell & IDENTITY == running:
                    self._note_repeat(count - 1, at)
                else:
                    self.units[count] = cell & (CODE | self.cells[at - 1] & MID_WORD)
                    self.places[count] = at
                    count += 1
                    running = cell & (CODE | LETTER | HAN)
            start += 64
        self.count = count
        self.places[count] = self.end
        for at in range(count, count + PADDING):
            self.units[at] = 0

    def having(self, kinds: int, start: int) -> int:
        """Return a bit for each of the 64 cells from `start` that is of one of `kinds`."""
        return bits_having(self.cells, start, min(64, self.end - start), kinds)

    def lacking(self, kinds: int, start: int) -> int:
        highest = bit_if(1, min(64, self.end - start) - 1)
        return self.having(kinds, start) ^ (highest | highest - 1)

    def _note_repeat(self, unit: int, at: int) -> None:
        # One unit can span two words, as the s does in "this spam".
        self.units[unit] &= CODE | self.cells[at - 1] & MID_WORD
        if self.repeat_count == 0 or self.repeats[self.repeat_count - 1] != unit:
            self.repeats[self.repeat_count] = unit
            self.repeat_count += 1

    def note_unfinished(self, at: int) -> None:
        self.unfinished = min(self.unfinished, at)

    def origin(self, at: int) -> int:
        """Return which character of the original text a cell came from."""
        # Hits come nearly in order, so the cursor has little way to go.
        passed = self._extras_passed
        while passed < self._extra_count and self._extras[passed] <= at:
            passed += 1
        while passed > 0 and self._extras[passed - 1] > at:
            passed -= 1
        self._extras_passed = passed
        return at - 1 - passed

    def written(self, at: int) -> int:
        """Return the code point that a cell came from. The text must still be in use."""
        return code_at(self._width, self._storage, self.origin(at))

    def symbol(self, at: int) -> int:
        """Return a cell's code as a symbol. The later cells of ⑩ are invisible."""
        if not self.cells[at] & ENCLOSED:
            return self.cells[at] & CODE
        if self.cells[at - 1] & ENCLOSED and self.origin(at - 1) == self.origin(at):
            return INVISIBLE
        code = self.written(at)
        return code + 26 if ord("Ⓐ") <= code <= ord("Ⓩ") else code

    def after(self, at: int) -> int:
        """Return the cell that follows a cell and the accents on it."""
        at += 1
        while self.cells[at] & (MARK | REAL) == MARK:
            at += 1
        return at

    def before(self, at: int) -> int:
        at -= 1
        while self.cells[at] & (MARK | REAL) == MARK:
            at -= 1
        return at

    def next_real(self, at: int) -> int:
        """Return the next cell that is not noise, or `end`."""
        at += 1
        while at < self.end and not self.cells[at] & REAL:
            at += 1
        return at

    def previous_real(self, at: int) -> int:
        """Return the last cell before `at` that is not noise, or 0."""
        at -= 1
        while at > 0 and not self.cells[at] & REAL:
            at -= 1
        return at

    def gap(self, left: int, right: int) -> int:
        """Describe the noise between two cells."""
        found = 0
        size = 0
        marks = 0
        mixed = False
        mark = 0
        last = 0
        for at in range(left + 1, right):
            cell = self.cells[at]
            if cell & MARK:
                continue
            size += 1
            if cell & SPACE:
                found |= SPACE_GAP | (SENTENCE_GAP if _ends_sentence(last) else 0)
            if cell & CLAUSE:
                mixed |= cell & LINE_BREAK == LINE_BREAK or (marks > 0 and cell != mark)
                mark = cell
                marks += 1
            last = cell
        if marks == 1 or mixed:
            found |= CLAUSE_GAP
        if size == 1 and last == ord("'"):
            found |= APOSTROPHE_GAP
        return found | (GAP if size else 0)


def _takes_marks(cell: int) -> bool:
    return cell & UNSPACED != 0 or (cell & LETTER != 0 and cell & CODE >= 0x900)


def _ends_sentence(cell: int) -> bool:
    return cell & CODE in (ord("."), ord("!"), ord("?"), ord("。"))
