"""Collects hits as bare numbers, which needs no GIL."""

import contextlib

import cython

from detection.engine.arrays import copied32, copied64, zeros32, zeros64

if not cython.compiled:
    from detection.engine.constants import ENTRY_SHIFT, START_SHIFT, VIA, VIA_TEXT
    from detection.engine.primitives import low_half
    from detection.engine.text import Text


class Found:
    """Holds each hit's start and end in `spans`, and its entry and via in `sources`.

    Their second halves are the merge sort's buffer. A scan cannot raise an exception, so if memory
    runs out, `count` goes past `capacity`.
    """

    def __init__(self, text: Text) -> None:
        self._text = text
        self.count = 0
        self.capacity = 256
        self.spans = zeros64(2 * self.capacity)
        self.sources = zeros32(2 * self.capacity)

    def _grow(self) -> None:
        with contextlib.suppress(MemoryError):
            self.spans = copied64(self.spans[: self.count], 4 * self.capacity)
            self.sources = copied32(self.sources[: self.count], 4 * self.capacity)
            self.capacity *= 2

    def add(self, start: int, end: int, entry: int, via: int) -> None:
        """Note a hit on the cells from `start` up to `end`."""
        if self.count == self.capacity:
            self._grow()
        if self.count < self.capacity:
            first = self._text.origin(start)
            self.spans[self.count] = first << START_SHIFT | self._text.origin(end - 1) + 1
            self.sources[self.count] = entry << ENTRY_SHIFT | via
        self.count += 1

    def sort_from(self, first: int) -> None:
        """Sort the hits from `first` on by span. A scan does so for each block, in the cache."""
        if self.count > self.capacity:
            return
        size = self.count - first
        source = first
        while self._run_end(source, source + size) < source + size:
            target = self.capacity if source == first else first
            self._merge_runs(source, source + size, target)
            source = target
        if source != first:
            for at in range(size):
                self.spans[first + at] = self.spans[source + at]
                self.sources[first + at] = self.sources[source + at]

    def sort_and_deduplicate(self) -> None:
        """Sort by span, and keep one hit where an entry was found in several ways."""
        self.sort_from(0)
        kept = 0
        for at in range(self.count):
            if not self._repeats(at, kept, self.count):
                self.spans[kept] = self.spans[at]
                self.sources[kept] = self.sources[at]
                kept += 1
        self.count = kept

    def _run_end(self, at: int, end: int) -> int:
        at += 1
        while at < end and self.spans[at - 1] <= self.spans[at]:
            at += 1
        return min(at, end)

    def _merge_runs(self, left: int, end: int, target: int) -> None:
        # Each pass of the scan finds its hits nearly in order, so there are few runs to merge.
        while left < end:
            middle = self._run_end(left, end)
            stop = self._run_end(middle, end)
            right = middle
            while left < middle or right < stop:
                if right == stop or (left < middle and self.spans[left] <= self.spans[right]):
                    taken = left
                    left += 1
                else:
                    taken = right
                    right += 1
                self.spans[target] = self.spans[taken]
                self.sources[target] = self.sources[taken]
                target += 1
            left = stop

    def _repeats(self, at: int, kept: int, end: int) -> bool:
        span = self.spans[at]
        entry = self.sources[at] >> ENTRY_SHIFT
        disguised = self.sources[at] & VIA != VIA_TEXT
        other = kept - 1
        while other >= 0 and self.spans[other] >> START_SHIFT == span >> START_SHIFT:
            if self.sources[other] >> ENTRY_SHIFT == entry and (
                disguised or self.spans[other] == span
            ):
                return True
            other -= 1
        other = at + 1
        while disguised and other < end and self.spans[other] >> START_SHIFT < low_half(span):
            if self.sources[other] == entry << ENTRY_SHIFT | VIA_TEXT:
                return True
            other += 1
        return False
