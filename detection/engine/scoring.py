"""Scores a text from 0 to 1 by its most harmful passage. `weights.Weights` has the formula.

Passages are runs of tokens in two lengths, and they overlap. The long ones see a whole post, and
the short ones an advert that is padded with ordinary text.
"""

from array import array
from bisect import bisect_left
from collections.abc import Iterable
from typing import Any

import cython

from detection.engine.arrays import zeros32
from detection.engine.features import HitLabel, barred_dictionary
from detection.engine.gil import yield_gil
from detection.engine.weights import Weights

if not cython.compiled:
    from math import exp, sqrt

    from detection.engine.constants import (
        LONG_PASSAGE,
        SCORE_STEPS,
        SCORED_PIECE,
        SCORED_PIECE_OVERLAP,
        SHORT_PASSAGE,
        SHORT_PASSAGE_STEP,
    )
    from detection.engine.features import Features
    from detection.engine.primitives import prefetch_float

# A token is marked if it adds this share of what the strongest token adds.
_MARKED_SHARE = 0.3
_NO_PASSAGE = -1e30
_SLOT = 3

_idle_readers: list[Any] = []


class Model:
    """A version's weights in a hash table, with the terms that are barred. Threads may share it."""

    def __init__(self, weights: Weights, barred: Iterable[str] = ()) -> None:
        self.weights = weights
        self.barred = barred_dictionary(barred)
        self.bias, self.smoothing, self.penalty = weights.bias, weights.smoothing, weights.penalty
        self._slope, self._offset = weights.slope, weights.offset
        keys, scales, coefficients = weights[:3]
        size = 1 << (2 * len(keys)).bit_length()
        self._mask = size - 1
        # A slot is a key plus 1, and its parts in the formula's two sums, so that a feature costs
        # one read from memory. A float holds any key exactly.
        self.slots = zeros32(_SLOT * size).cast("B").cast("f")
        for position in range(len(keys)):
            at, scale = self.slot_of(keys[position]), scales[position]
            self.slots[at] = keys[position] + 1
            self.slots[at + 1], self.slots[at + 2] = scale * coefficients[position], scale * scale

    def score(self, text: str, hits: list[HitLabel]) -> float:
        """Return the score, to four decimals. The hits must be ordered by start."""
        return self.score_of(self.margin(text, hits))

    def score_of(self, margin: float) -> float:
        exponent = min(50.0, -(self._slope * margin + self._offset))
        return int(SCORE_STEPS / (1 + exp(exponent)) + 0.5) / float(SCORE_STEPS)

    def margin(self, text: str, hits: list[HitLabel]) -> float:
        reader = _idle_reader()
        margin = reader.best_in_text(self, text, hits)
        _idle_readers.append(reader)
        return margin

    def marks(self, text: str, hits: list[HitLabel]) -> list[tuple[int, int]]:
        """Return the spans, all in one passage, that add most to the score."""
        reader = _idle_reader()
        reader.best_in_text(self, text, hits)
        start = reader.best_piece
        if len(text) > SCORED_PIECE:
            piece, its_hits = _piece(text, hits, start)
            reader.best_in_piece(self, piece, its_hits)
        spans = [(start + first, start + end) for first, end in reader.strongest_spans()]
        _idle_readers.append(reader)
        return spans

    def prefetch(self, key: int) -> None:
        prefetch_float(self.slots, _SLOT * (key & self._mask))

    def slot_of(self, key: int) -> int:
        """Return where a feature's slot starts. That of an unknown feature holds zeros."""
        slot, wanted = key & self._mask, key + 1.0
        while self.slots[_SLOT * slot] != wanted and self.slots[_SLOT * slot] != 0:
            slot = (slot + 1) & self._mask
        return _SLOT * slot


class Reader:
    """Holds the buffers for weighing a text's passages, so one thread uses it at a time.

    `_terms` and `_squares` hold each feature's parts in the formula's two sums, which are 0 if it
    is unknown. `_previous` is its last earlier use, counted from 1, so that it counts once.
    """

    def __init__(self) -> None:
        self._features = Features()
        self._capacity = 0

    def best_in_text(self, model: Model, text: str, hits: list[HitLabel]) -> float:
        """Return the highest margin. A long text is read in pieces, which bounds the buffers."""
        self.best_piece = 0
        if len(text) <= SCORED_PIECE:
            return self.best_in_piece(model, text, hits)
        best = _NO_PASSAGE
        step = SCORED_PIECE - SCORED_PIECE_OVERLAP
        for start in range(0, len(text) - SCORED_PIECE_OVERLAP, step):
            # The last piece is as long as the others, so that its passages are too.
            start = min(start, len(text) - SCORED_PIECE)
            piece, its_hits = _piece(text, hits, start)
            margin = self.best_in_piece(model, piece, its_hits)
            if margin > best:
                best, self.best_piece = margin, start
            yield_gil()
        return best

    def best_in_piece(self, model: Model, text: str, hits: list[HitLabel]) -> float:
        self._features.read(text, hits, model.barred)
        self._look_up(model)
        self._best = _NO_PASSAGE
        self._try_passages(model, LONG_PASSAGE, LONG_PASSAGE // 2, 0)
        if self._features.tokens > SHORT_PASSAGE + SHORT_PASSAGE_STEP:
            self._try_passages(model, SHORT_PASSAGE, SHORT_PASSAGE_STEP, model.penalty)
        return self._best

    def _look_up(self, model: Model) -> None:
        features = self._features
        if self._capacity < features.capacity:
            self._reserve(features.capacity)
        mask = 1
        while mask < 2 * features.count:
            mask = 2 * mask + 1
        for slot in range(mask + 1):
            self._last_uses[slot] = 0
        for at in range(features.count):
            model.prefetch(features.keys[at])
        for at in range(features.count):
            key = features.keys[at]
            found = model.slot_of(key)
            self._terms[at], self._squares[at] = model.slots[found + 1], model.slots[found + 2]
            slot = key & mask
            while self._last_uses[slot] and features.keys[self._last_uses[slot] - 1] != key:
                slot = (slot + 1) & mask
            self._previous[at], self._last_uses[slot] = self._last_uses[slot], at + 1

    def _reserve(self, capacity: int) -> None:
        self._capacity = 0  # stays so if memory runs out below
        self._terms, self._squares = array("f", [0]) * capacity, array("f", [0]) * capacity
        self._previous, self._last_uses = zeros32(capacity), zeros32(4 * capacity + 2)
        self._capacity = capacity

    def _try_passages(self, model: Model, length: int, step: int, penalty: float) -> None:
        last_start = max(0, self._features.tokens - length)
        start = 0
        while True:
            stop = min(start + length, self._features.tokens)
            margin = self._margin_of(model, start, stop) - penalty
            if margin > self._best:
                self._best, self._best_start, self._best_stop = margin, start, stop
            if start == last_start:
                return
            start = min(start + step, last_start)

    def _margin_of(self, model: Model, start: int, stop: int) -> float:
        first = self._features.firsts[start]
        total, squares = 0.0, model.smoothing
        for at in range(first, self._features.firsts[stop]):
            is_new = self._previous[at] <= first  # a branch on this would be mispredicted
            total += self._terms[at] * is_new
            squares += self._squares[at] * is_new
        return model.bias + total / sqrt(squares)

    def strongest_spans(self) -> list[tuple[int, int]]:
        """Return the runs of tokens that add most to the best passage of the last piece."""
        features, first = self._features, self._best_start
        shares = [0.0] * (self._best_stop - first)
        for token in range(first, self._best_stop):
            for at in range(features.firsts[token], features.firsts[token + 1]):
                for covered in range(max(first, token + 1 - features.widths[at]), token + 1):
                    shares[covered - first] += self._terms[at] / features.widths[at]
        least = _MARKED_SHARE * max(shares)
        spans: list[tuple[int, int]] = []
        last_marked = first
        for token in range(first, self._best_stop):
            if shares[token - first] >= least > 0:
                joins = len(spans) > 0 and token - last_marked <= 2
                start = spans.pop()[0] if joins else features.starts[token]
                spans.append((start, features.ends[token]))
                last_marked = token
        return spans


def _idle_reader() -> Reader:
    try:
        reader: Reader = _idle_readers.pop()
    except IndexError:
        reader = Reader()
    return reader


def _piece(text: str, hits: list[HitLabel], start: int) -> tuple[str, list[HitLabel]]:
    end = start + SCORED_PIECE
    inside = hits[bisect_left(hits, (start,)) : bisect_left(hits, (end,))]
    return text[start:end], [(at - start, category, rank) for at, category, rank in inside]
