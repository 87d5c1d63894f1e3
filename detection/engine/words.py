"""Decides whether a hit in Chinese stands as a word, or is cut out of the words around it.

Costs are tenths of a nat: ten times the negative logarithm of how likely something is.
"""

import cython

from detection.engine.arrays import zeros32
from detection.engine.gil import HITS_PER_TURN, yield_gil
from detection.engine.listing import Deferred
from detection.engine.readings import shared_readings
from lexicon.text.characters import character_tables

if not cython.compiled:
    from detection.engine.constants import GOES_ON, WORD_COST
    from detection.engine.hit import Hit
    from detection.engine.primitives import code_at, extend, storage_of, width_of
    from lexicon.text.cells import CODE, EXPANDS, HAN, REAL

# Han characters that are read on either side of a hit.
CONTEXT = 6
# A longer hit is no accident.
LONGEST_CHECKED = 8
# Whoever listed the entry says that it is a word, so it never costs more than this.
ENTRY_COST = 140


class WordChecker:
    """Checks hits in one text. It holds buffers, so one thread uses it at a time."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._table, self._expansions = character_tables()
        self._readings = shared_readings()
        self._window = zeros32(2 * CONTEXT + LONGEST_CHECKED)
        self._costs = zeros32(2 * CONTEXT + LONGEST_CHECKED + 1)

    def stands(self, start: int, end: int) -> bool:
        """Say whether the passage is likeliest with a word boundary at both ends of the span."""
        before = self._han_beside(start, -1)
        after = self._han_beside(end - 1, 1)
        if before + after == 0:
            return True
        size = 0
        for at in range(start - before, end + after):
            cell = self._cell(at)
            if cell & REAL:
                if size == before + LONGEST_CHECKED + after:
                    return True
                self._window[size] = cell & CODE
                size += 1
        stop = size - after
        self._first, self._stop = before, stop
        as_word = self._cost(0, before) + self._cost(stop, size)
        as_word += min(self._cost(before, stop), ENTRY_COST)
        return as_word <= self._cost(0, size)

    def _cell(self, at: int) -> int:
        cell = self._table[code_at(width_of(self._text), storage_of(self._text), at)]
        return self._expansions[(cell & CODE) + 1] if cell & EXPANDS else cell

    def _han_beside(self, at: int, direction: int) -> int:
        """Count the Han characters that touch the one at `at` in one direction."""
        count = 0
        if self._cell(at) & HAN:
            at += direction
            while count < CONTEXT and 0 <= at < len(self._text) and self._cell(at) & HAN:
                count += 1
                at += direction
        return count

    def _cost(self, start: int, stop: int) -> int:
        """Return what a part of the window costs when it is cut into its likeliest words."""
        self._costs[stop] = 0
        for at in range(stop - 1, start - 1, -1):
            best = self._readings.character_costs[min(self._window[at], 0xFFFF)]
            best += self._costs[at + 1]
            hashed = extend(0, self._window[at])
            for end in range(at + 2, stop + 1):
                hashed = extend(hashed, self._window[end - 1])
                word = self._readings.words.get(hashed)
                if word & WORD_COST and not self._is_compound(at, end):
                    best = min(best, (word & WORD_COST) + self._costs[end])
                if not word & GOES_ON:
                    break
            self._costs[at] = best
        return self._costs[start]

    def _is_compound(self, start: int, stop: int) -> bool:
        """Say whether a listed word is just the hit and one more word, as 色情电影 is of 色情."""
        if self._stop - self._first < 2:
            return False
        if start == self._first:
            start = self._stop
        elif stop == self._stop:
            stop = self._first
        else:
            return False
        return (
            stop - start >= 2
            and self._readings.words.look_up(self._window, start, stop) & WORD_COST != 0
        )


def only_words(text: str, hits: list[Hit], kinds: tuple[str, ...] = ("auto", "combo")) -> list[Hit]:
    """Leave out the hits of entries of these kinds that do not stand as words.

    An allow phrase is checked only if it is a `word` itself.
    """
    checker = None
    kept = []
    for at in range(len(hits)):
        if at % HITS_PER_TURN == HITS_PER_TURN - 1:
            yield_gil()
        hit = hits[at]
        kind = _kind(hit.listed)
        if kind in kinds:
            if checker is None:
                checker = WordChecker(text)
            if not checker.stands(hit.start, hit.end):
                continue
        kept.append(hit)
    return kept


def _kind(item: object) -> str:
    if isinstance(item, Deferred):
        return "allow" if item.allow and item.entry.match != "word" else item.entry.match
    return getattr(item, "match", "auto")
