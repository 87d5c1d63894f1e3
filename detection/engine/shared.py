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
_MOST_HITS_KEPT = 500_000

_idle_scanners: list[Any] = []


class SharedIndex:
    """An index and its regexes. Scans run side by side; `with shared:` waits for them to end.

    A scan signs in by appending to a list, which is atomic and far cheaper than a lock.
    """

    def __init__(self, index: Index, regexes: Any) -> None:
        self.index = index
        self.regexes = regexes
        self._scans: list[None] = []
        self._editing = False
        self._lock = threading.Lock()

    def __enter__(self) -> None:
        self._lock.acquire()
        self._editing = True
        try:
            while self._scans:
                time.sleep(0.0001)
        except BaseException:
            self.__exit__()
            raise

    def __exit__(self, *exception: object) -> None:
        self._editing = False
        self._lock.release()

    def scan(self, text: str, length: int, inside_words: bool) -> tuple[Any, ...]:
        """Scan `text[:length]`. Return hits, role hits, the regexes, and how far all is settled."""
        hits: list[Hit] = []
        role_hits: list[Hit] = []
        try:
            scanner = _idle_scanners.pop()
        except IndexError:
            scanner = Scanner()
        self._scans.append(None)
        if self._editing:
            self._scans.pop()
            with self._lock:
                self._scans.append(None)
        try:
            regexes = self.regexes
            scanner.scan(self.index, text, length, inside_words)
            scanner.collect(self.index.items, hits, role_hits)
        finally:
            self._scans.pop()
        settled = scanner.settled() if length < len(text) else length
        if (
            scanner.text.capacity <= _LARGEST_TEXT_KEPT
            and scanner.found.capacity <= _MOST_HITS_KEPT
        ):
            _idle_scanners.append(scanner)
        return hits, role_hits, regexes, settled
