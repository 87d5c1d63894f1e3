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
_LEAST_WAIT_SECONDS = 0.002
_COPY_SECONDS_PER_ENTRY = 1e-7


class SharedIndex:
    """Runs scans concurrently. `with shared as index:` gives an index that no scan is reading.

    A scan registers itself by appending to a list, which is atomic and far cheaper than a lock.
    """

    def __init__(self, index: Index) -> None:
        self.index = index
        self._editing = False
        self._lock = threading.Lock()

    def __enter__(self) -> Index:
        self._lock.acquire()
        self._editing = True
        try:
            self._wait_for_scans()
        except BaseException:
            self.__exit__()
            raise
        return self.index

    def _wait_for_scans(self) -> None:
        timeout = _LEAST_WAIT_SECONDS + _COPY_SECONDS_PER_ENTRY * len(self.index.items)
        deadline = time.monotonic() + timeout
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
        self, text: str, length: int, inside_words: bool, choose: Any = None, frontier: Any = None
    ) -> tuple[Any, ...]:
        """Scan `text[:length]`. Return hits, deferred hits, regexes, and how far they are final."""
        hits: list[Hit] = []
        deferred_hits: list[Hit] = []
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
            scanner.scan(index, text, length, inside_words, frontier)
            if choose is not None:
                scanner.thin(text, index.items, choose)
            scanner.collect(index.items, hits, deferred_hits)
        finally:
            index.scans.pop()
        final_until = scanner.final_until() if length < len(text) else length
        if (
            scanner.text.capacity <= _LARGEST_TEXT_KEPT
            and scanner.found.capacity <= _MOST_HITS_KEPT
        ):
            _idle_scanners.append(scanner)
        return hits, deferred_hits, regexes, final_until
