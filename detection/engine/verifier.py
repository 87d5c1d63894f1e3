"""Decides whether an occurrence of an entry's key is a hit. docs/matching.md states the rules."""

from typing import Any

import cython

if not cython.compiled:
    from detection.engine.accents import Accents
    from detection.engine.constants import (
        ABBREVIATION,
        ALLOW,
        ANYWHERE,
        APOSTROPHE_GAP,
        CLAUSE_GAP,
        EXACT,
        GAP,
        IDENTITY,
        LENGTH,
        PAUSE,
        SENTENCE_GAP,
        SPACE_GAP,
        VIA_SOUND,
        VIA_TEXT,
        WORD_BREAK,
    )
    from detection.engine.found import Found
    from detection.engine.text import Text
    from lexicon.text.cells import CODE, HAN, INVISIBLE, LETTER, MARK, REAL, SPACED


class LiteralVerifier:
    """Aligns a pattern with the text, cell by cell. `_first` to `_last` is the match."""

    def __init__(self, text: Text, found: Found) -> None:
        self._text = text
        self._found = found
        self._accents = Accents(text)
        self.index: Any = None
        self.inside_words = False

    def check(self, unit: int, units: int, pattern: int, entry: int) -> None:
        """Report the hits of an entry whose key is `units` long and occurs at `unit`."""
        self._header = self.index.patterns[pattern]
        self._entry = entry
        self._begin = pattern + 1
        self._end = self._begin + (self._header & LENGTH)
        self._head = self._next_real(pattern)
        run_start = self._text.places[unit]
        run_end = self._text.places[unit + 1]
        if units == 1:
            self._try_along(run_start, run_end)
            return
        # Of a repeated first character, take the last ones; `_widen` may add the rest.
        at = run_end
        for _ in range(self._run_length(self._head)):
            at = self._text.previous_real(at)
            if at < run_start:
                return
        self._try_at(at, False)

    def _try_along(self, at: int, run_end: int) -> None:
        while at < run_end:
            self._try_at(at, True)
            if self._text.cells[at] & LETTER:
                stretched = self._touching(at, 1)
                if self._spare >= 2:
                    at = stretched
            at = self._text.next_real(at)

    def _try_at(self, at: int, one_run: bool) -> None:
        self._first = self._last = at
        if not self._align():
            return
        # An entry of one Han character hits each time that it is repeated.
        if not (self._header & EXACT or (one_run and self._text.cells[at] & HAN)):
            self._widen()
        if self._crossed_clause and not self._ends_clause():
            return
        if not self._has_edge_symbols():
            return
        end = self._text.after(self._last)
        if self._text.cells[end] & MARK:
            return
        anywhere = self._header & ANYWHERE or (
            self.inside_words and not self._header & (EXACT | ABBREVIATION)
        )
        if (self._spelled_out or not anywhere) and not self._is_whole_word(end):
            return
        if self._is_other_word(end):
            return
        via = VIA_SOUND if self._header & ABBREVIATION else VIA_TEXT
        self._found.add(self._first, end, self._entry, via)

    def _is_other_word(self, end: int) -> bool:
        if self._header & (ALLOW | EXACT) or not self._text.cells[self._first] & LETTER:
            return False
        return self._is_whole_word(end) and self._accents.is_other_word(
            self._first, end, self.index.patterns, self._begin - 1
        )

    def _align(self) -> bool:
        self._crossed_clause = self._spelled_out = self._spaced = self._joined = False
        self._repeated_runs = 0
        self._last_run = 1
        extra = 0
        spare_break = 0
        done = self._head
        wanted = self._next_real(done)
        while wanted < self._end:
            at = self._text.next_real(self._last)
            current = self._text.cells[self._last] & IDENTITY
            cell = self.index.patterns[wanted]
            gap = self._text.gap(self._last, at)
            if self._text.cells[at] & IDENTITY == cell & IDENTITY:
                if wanted > done + 1:  # the entry has symbols here, which are checked below
                    gap &= ~APOSTROPHE_GAP
                if not self._may_cross(gap, cell, at) or not self._gap_has_symbols(
                    done + 1, wanted, at
                ):
                    return False
                if cell & IDENTITY == current and current & (LETTER | HAN):
                    self._last_run += 1
                    # In "biggg gun" the entry's own break comes later in the run.
                    spare_break |= 0 if gap else cell & (WORD_BREAK | PAUSE)
                else:
                    if extra and current & LETTER and self._last_run + extra < 3:
                        return False
                    self._repeated_runs += extra != 0
                    self._last_run = 1
                    extra = spare_break = 0
                done, wanted = wanted, self._next_real(wanted)
            elif self._text.cells[at] & IDENTITY == current and current & (LETTER | HAN):
                if not self._may_cross(gap, spare_break if gap else 0, at):
                    return False
                spare_break = 0 if gap else spare_break
                extra += 1
            else:
                return False
            self._last = at
        self._tail = done + 1
        return True

    def _may_cross(self, gap: int, entry_gap: int, at: int) -> bool:
        if self._header & EXACT:
            return True
        left = self._text.cells[self._last]
        right = self._text.cells[at]
        if not (left & SPACED and right & SPACED):
            self._crossed_clause |= gap & CLAUSE_GAP != 0 and not entry_gap & PAUSE
            self._spaced = self._joined = False
            return True
        if gap & APOSTROPHE_GAP and left & right & LETTER:
            return False
        if entry_gap & WORD_BREAK:
            self._spaced = self._joined = False
            return not gap & SENTENCE_GAP or entry_gap & PAUSE != 0
        self._spaced |= gap & SPACE_GAP != 0
        self._joined |= not gap & GAP
        self._spelled_out |= self._spaced
        return not (self._spaced and self._joined)

    def _gap_has_symbols(self, symbol: int, stop: int, right: int) -> bool:
        """Say whether the gap before `right` has the pattern's symbols up to `stop`, in order."""
        for at in range(self._last + 1, right):
            if symbol < stop and self._text.cells[at] & CODE == self.index.patterns[symbol]:
                symbol += 1
        return symbol == stop

    def _widen(self) -> None:
        """Take in repeats of the first and last character, where they belong to the hit."""
        left = self._touching(self._first, -1)
        before = self._spare
        right = self._touching(self._last, 1)
        after = self._spare
        repeated = self._repeated_runs + (before > 0) + (after > 0)
        if _joins(self._text.cells[left], self._run_length(self._head), before, repeated):
            self._first = left
        if _joins(self._text.cells[right], self._last_run, after, repeated):
            self._last = right

    def _touching(self, at: int, direction: int) -> int:
        """Return the farthest repeat of a cell in one direction, and count them in `_spare`."""
        self._spare = 0
        cell = self._text.cells[at] & IDENTITY
        while cell & (LETTER | HAN):
            if cell & LETTER:
                other = self._text.after(at) if direction > 0 else self._text.before(at)
            else:
                other = self._text.next_real(at) if direction > 0 else self._text.previous_real(at)
            if self._text.cells[other] & IDENTITY != cell:
                break
            if self._text.gap(min(at, other), max(at, other)) & CLAUSE_GAP:
                break
            at = other
            self._spare += 1
        return at

    def _ends_clause(self) -> bool:
        following = self._text.next_real(self._last)
        return (
            following == self._text.end or self._text.gap(self._last, following) & CLAUSE_GAP != 0
        )

    def _has_edge_symbols(self) -> bool:
        for symbol in range(self._head - 1, self._begin - 1, -1):
            self._first = self._find_beside(self._first, -1, self.index.patterns[symbol])
            if self._first == 0:
                return False
        for symbol in range(self._tail, self._end):
            self._last = self._find_beside(self._last, 1, self.index.patterns[symbol])
            if self._last == 0:
                return False
        return True

    def _find_beside(self, at: int, direction: int, symbol: int) -> int:
        """Return the next visible cell if it is `symbol`, or 0."""
        at += direction
        while 0 < at < self._text.end:
            cell = self._text.cells[at]
            if cell & IDENTITY == symbol:
                return at
            if cell != INVISIBLE and cell & (MARK | REAL) != MARK:
                break
            at += direction
        return 0

    def _is_whole_word(self, end: int) -> bool:
        first = self._text.cells[self._first] & self._text.cells[self._text.before(self._first)]
        last = self._text.cells[self._last] & self._text.cells[end]
        return not (first | last) & SPACED

    def _next_real(self, at: int) -> int:
        at += 1
        while at < self._end and not self.index.patterns[at] & REAL:
            at += 1
        return at

    def _run_length(self, at: int) -> int:
        cell = self.index.patterns[at] & IDENTITY
        length = 1
        at = self._next_real(at)
        while cell & (LETTER | HAN) and at < self._end:
            if self.index.patterns[at] & IDENTITY != cell:
                break
            length += 1
            at = self._next_real(at)
        return length


def _joins(cell: int, own: int, spare: int, repeated_runs: int) -> bool:
    if cell & LETTER:
        return own + spare >= 3
    return spare >= 2 or repeated_runs >= 2
