"""Finds where, in a text that may go on, the first hit that is still undecided could start.

A hit is undecided if its walk is still under way, or if a check on it would read past the end.
"""

import re
from typing import Any

import cython

from detection.engine.kana import CONTEXT as KANA_CONTEXT
from detection.engine.listing import Deferred
from detection.engine.wildcard_ends import MOST_HAN

if not cython.compiled:
    from detection.engine.constants import ENTRY_SHIFT, SOUND_ROOT, START_SHIFT
    from detection.engine.found import Found
    from detection.engine.index import Index
    from detection.engine.open_walks import OpenWalks
    from detection.engine.primitives import low_half
    from detection.engine.text import Text
    from detection.engine.wildcards import WildcardScan
    from detection.engine.words import CONTEXT as WORD_CONTEXT
    from lexicon.text.cells import (
        CODE,
        HAN,
        INVISIBLE,
        LINE_BREAK,
        MARK,
        REAL,
        SPACE,
        SPACED,
        UNSPACED,
    )

# The rest of a number, and what may yet become the longest unit of amounts.py: " dollars".
_UNFINISHED_AMOUNT = re.compile(r"[0-9.,]{0,32}(?: ?[a-zA-Z]{0,7}| ?[万萬美公毫])")
_KANA = re.compile("[ぁ-ヾｦ-ﾟ]")
# A line break after this many cells with no space may lie inside wrapped base64.
_WRAPPED_LINE = 30


class Frontier:
    """A scan calls `locate`, which sets `position`. No walk from before `since` counts as open."""

    def __init__(self, source: str, since: int, inside_words: bool, as_words: bool) -> None:
        self._source, self._since = source, since
        self._inside_words, self._as_words = inside_words, as_words
        self.position = 0

    def locate(self, index: Index, text: Text, found: Found, wildcards: WildcardScan) -> None:
        """Read the state of a scan that has run its passes, and has dropped no chance hit yet."""
        self._index, self._text = index, text
        self._has_words = (
            index.has_spaced
            or index.keys_under[SOUND_ROOT] != 0
            or index.wildcards is not None
            or index.regexes is not None
        )
        self._first = self._cell_at(self._since)
        token = self._widened(self._last_token())
        start = min(token, text.unfinished, wildcards.first_open(self._first, token))
        start = min(start, self._cell_at(self._first_undecided_hit(found, text.origin(token))))
        start = OpenWalks(index, text, token, self._inside_words).first_open(self._first, start)
        if index.wildcards is not None and index.wildcards.has_han_lead:
            position = text.origin(start)
            start = self._cell_at(position - self._unspaced_before(position, MOST_HAN))
        self.position = text.origin(self._widened(start))

    def _cell_at(self, position: int) -> int:
        """Return the first cell of a character. Each character before it has at least one."""
        at = position + 1
        while self._text.origin(at) < position:
            at += 1
        return at

    def _unspaced_before(self, position: int, most: int) -> int:
        """Count the characters of unspaced scripts that come just before a position."""
        count = 0
        while count < min(most, position):
            if not self._text.cells[self._cell_at(position - count - 1)] & (HAN | UNSPACED):
                break
            count += 1
        return count

    def _last_token(self) -> int:
        """Return the first letter, digit or leet sign after the last space, or the text's end.

        Every check on a Latin word reads to the end of its token, and a link is one token.
        """
        at = token = self._text.end
        while self._has_words and at > self._first:
            at -= 1
            cell = self._text.cells[at]
            if cell & (HAN | UNSPACED) or (cell & SPACE and not self._is_wrapped(at)):
                break
            if _is_of_word(cell):
                token = at
        return token

    def _is_wrapped(self, at: int) -> bool:
        if self._text.cells[at] & LINE_BREAK != LINE_BREAK or at <= _WRAPPED_LINE + 1:
            return False
        for before in range(at - 1 - _WRAPPED_LINE, at - 1):
            if self._text.cells[before] & (SPACE | HAN | UNSPACED):
                return False
        return True

    def _widened(self, at: int) -> int:
        """Move back over what a hit may take in before its key: a word's start, and symbols."""
        while at > self._first:
            cell = self._text.cells[at - 1]
            is_attached = cell == INVISIBLE or cell & (MARK | REAL) == MARK
            is_in_word = self._has_words and _is_of_word(cell)
            if not (is_attached or is_in_word or cell & CODE in self._index.lead_symbols):
                break
            at -= 1
        return at

    def _first_undecided_hit(self, found: Found, token: int) -> int:
        """Return where the first hit starts that touches the last token or awaits its context."""
        unspaced = self._unspaced_before(len(self._source), WORD_CONTEXT - 1)
        for at in range(found.count):
            start, end = found.spans[at] >> START_SHIFT, low_half(found.spans[at])
            if end <= self._since:
                continue
            item = self._index.items[found.sources[at] >> ENTRY_SHIFT]
            if end >= token or self._awaits_unit_or_kana(start, end):
                return start
            if end + unspaced >= len(self._source) and self._reads_han_after(item):
                return start
        return len(self._source)

    def _awaits_unit_or_kana(self, start: int, end: int) -> bool:
        source = self._source
        if "0" <= source[end - 1] <= "9" and _UNFINISHED_AMOUNT.fullmatch(source, end):
            return True
        is_near_end = end + KANA_CONTEXT > len(source)
        return is_near_end and bool(_KANA.match(source, start) or _KANA.match(source, end - 1))

    def _reads_han_after(self, item: Any) -> bool:
        match = item.entry.match if type(item) is Deferred else "auto"
        return self._as_words or match in ("word", "wildcard")


def _is_of_word(cell: int) -> bool:
    return cell & SPACED != 0 or cell & CODE in (ord("@"), ord("$"), ord("!"))
