"""Widens the hits of wildcards by what the stars at their ends stand for."""

import re
from collections import defaultdict

from detection.engine.constants import VIA_SPELLING
from detection.engine.gil import sorted_hits
from detection.engine.hit import Hit
from detection.engine.machine import MachineText
from lexicon.text import fold
from lexicon.text.cells import CODE, EXPANDS, HAN, INVISIBLE, LETTER, MARK, UNSPACED
from lexicon.text.characters import character_tables

_HAN = HAN | UNSPACED
MOST_HAN = 5
_REMEMBER_EVERY = 16
_INNER_CAPITAL = re.compile("[a-z][A-Z]|[A-Z]{2}[a-z]")
_LEET_SIGNS = "013457$"


def widened(text: str, hits: list[Hit]) -> list[Hit]:
    """Return the hits with their ends added, less those inside another hit of the same entry."""
    by_entry = defaultdict(list)
    machine = MachineText()
    for hit in hits:
        # A star fits random letters as well as any, so such a hit is doubted as a respelling is.
        is_doubted = _INNER_CAPITAL.search(text, hit.start, hit.end) and not hit.listed.allow
        if not (is_doubted and machine.is_chance(text, hit.start, hit.end, VIA_SPELLING)):
            by_entry[id(hit.listed)].append(hit)
    before, after = _Star(text, -1), _Star(text, 1)
    widest = []
    for own in by_entry.values():
        pattern = fold(own[0].listed.text).strip()
        wide = [
            Hit(
                hit.listed,
                before.reach(hit.start) if pattern.startswith("*") else hit.start,
                after.reach(hit.end - 1) + 1 if pattern.endswith("*") else hit.end,
                hit.via,
            )
            for hit in own
        ]
        end = 0
        for hit in sorted_hits(wide, lambda hit: (hit.start, -hit.end, hit.via != "text")):
            if hit.end > end:
                widest.append(hit)
                end = hit.end
    return widest


class _Star:
    """A star at one end of an entry."""

    def __init__(self, text: str, direction: int) -> None:
        self._text = text
        self._direction = direction
        self._table, self._expansions = character_tables()
        # One long word can hold many hits, and is not read again for each.
        self._word_ends: dict[int, int] = {}

    def reach(self, edge: int) -> int:
        """Return the farthest character that the star takes, going on from the one at `edge`."""
        if self._cell(edge) & _HAN and self._cell(edge + self._direction) & _HAN:
            return self._han_end(edge)
        return self._word_end(edge)

    def _han_end(self, at: int) -> int:
        for _ in range(MOST_HAN):
            if self._cell(at + self._direction) & _HAN:
                at += self._direction
        return at

    def _word_end(self, edge: int) -> int:
        passed = [edge]
        end = at = edge
        while (known := self._word_ends.get(at)) is None:
            at += self._direction
            cell = self._cell(at)
            is_accent = cell & (MARK | UNSPACED) == MARK
            if cell & LETTER or self._is_leet(at) or (is_accent and self._direction > 0):
                end = at
                if at % _REMEMBER_EVERY == 0:
                    passed.append(at)
            elif cell != INVISIBLE and not is_accent:
                break
        end = end if known is None else known
        for at in passed:
            self._word_ends[at] = end
        return end

    def _is_leet(self, at: int) -> bool:
        return bool(
            self._cell(at - 1) & self._cell(at + 1) & LETTER and self._text[at] in _LEET_SIGNS
        )

    def _cell(self, at: int) -> int:
        if not 0 <= at < len(self._text):
            return ord(" ")
        cell = self._table[ord(self._text[at])]
        return self._expansions[(cell & CODE) + 1] if cell & EXPANDS else cell
