"""Lets many threads scan one index while another edits it."""

import threading
import time
from typing import Any

import cython

if not cython.compiled:
    from detection.engine.hit import Hit
    from detection.engine.index import Index
    from detection.engine.scanner import Scanner

# Buffers are kept between scans because fresh memory costs more than the scan itself. These
# bounds, in cells and hits, cover the longest text that the service takes.
_LARGEST_TEXT_KEPT = 2_500_000
_MOST_HITS_KEPT = 1 << 19

_idle_scanners: list[Any] = []
# An edit waits for scans about as long as it would take to copy the index instead.
_LEAST_PATIENCE = 0.002
_COPY_SECONDS_PER_ENTRY = 1e-7


class SharedIndex:
    """Scans run side by side, and `with shared as index:` gives an index that none is reading.

    A scan signs in by appending to a list, which is atomic and far cheaper than a lock.
    """

    def __init__(self, index: Index) -> None:
        self.index = index
        self._editing = False
        self._lock = threading.Lock()

    def __enter__(self) -> Index:
        self._lock.acquire()
        self._editing = True
        try:
            self._outwait_scans()
        except BaseException:
            self.__exit__()
            raise
        return self.index

    def _outwait_scans(self) -> None:
        patience = _LEAST_PATIENCE + _COPY_SECONDS_PER_ENTRY * len(self.index.items)
        deadline = time.monotonic() + patience
        while self.index.scans:
            if time.monotonic() > deadline:
                # New scans queue behind the edit, so a long one must not hold it up.
                self.index = self.index.copy()
            else:
                time.sleep(0.0001)

    def __exit__(self, *exception: object) -> None:
        self._editing = False
        self._lock.release()

    def scan(
        self, text: str, length: int, inside_words: bool, priority: Any = None
    ) -> tuple[Any, ...]:
        """Scan `text[:length]`. Return hits, role hits, the regexes, and how far all is settled."""
        hits: list[Hit] = []
        role_hits: list[Hit] = []
        try:
            scanner = _idle_scanners.pop()
        except IndexError:
            scanner = Scanner()
        index = self.index
        index.scans.append(None)
        if self._editing:
            index.scans.pop()
            with self._lock:
                index = self.index
                index.scans.append(None)
        try:
            regexes = index.regexes
            scanner.scan(index, text, length, inside_words)
            if priority is not None:
                scanner.thin(index.items, priority)
            scanner.collect(index.items, hits, role_hits)
        finally:
            index.scans.pop()
        settled = scanner.settled() if length < len(text) else length
        if (
            scanner.text.capacity <= _LARGEST_TEXT_KEPT
            and scanner.found.capacity <= _MOST_HITS_KEPT
        ):
            _idle_scanners.append(scanner)
        return hits, role_hits, regexes, settled
