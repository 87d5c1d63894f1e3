"""Runs the passes of one scan, and turns what they find into hits."""

from collections.abc import Callable
from typing import Any

import cython

from detection.engine.amounts import is_decimal
from detection.engine.gil import HITS_PER_TURN, yield_gil
from detection.engine.kana import is_other_japanese
from detection.engine.listing import Deferred

if not cython.compiled:
    from detection.engine.constants import (
        ENTRY_SHIFT,
        LOOK_AHEAD_UNITS,
        NO_GIL_FROM,
        SOUND_ROOT,
        SPELLING_ROOT,
        START_SHIFT,
        VIA,
        VIA_SPELLING,
    )
    from detection.engine.found import Found
    from detection.engine.frontier import Frontier
    from detection.engine.hit import Hit
    from detection.engine.index import Index
    from detection.engine.literal import LiteralScan
    from detection.engine.machine import MachineText
    from detection.engine.primitives import (
        code_at,
        extend,
        low_half,
        prefetch_item,
        prefetch_slot,
        regain_gil,
        release_gil,
        storage_of,
        width_of,
    )
    from detection.engine.sound import SoundScan
    from detection.engine.spelling import SpellingScan
    from detection.engine.stretch import is_alphanumeric
    from detection.engine.text import Text
    from detection.engine.wildcards import WildcardScan

Choose = Callable[[int, int, list[Any]], list[int]]

_VIA_NAMES = ("text", "spelling", "sound")
_HITS_PER_TURN = HITS_PER_TURN


class Scanner:
    """Holds the buffers of a scan, so one thread uses it at a time."""

    def __init__(self) -> None:
        self.text = Text()
        self.found = Found(self.text)
        self._literal = LiteralScan(self.text, self.found)
        self._spelling = SpellingScan(self.text, self.found)
        self._sound = SoundScan(self.text, self.found)
        self._wildcards = WildcardScan(self.text, self.found)
        self._machine = MachineText()

    def scan(
        self, index: Index, text: str, length: int, inside_words: bool, frontier: Frontier | None
    ) -> None:
        without_gil = length >= NO_GIL_FROM
        self.text.read(text, length, without_gil)
        self._attach(index, inside_words)
        if without_gil:
            state = release_gil()
            fitted = self._run_passes(index)
            regain_gil(state)
        else:
            fitted = self._run_passes(index)
        if not fitted:
            raise MemoryError
        if frontier is not None:
            frontier.locate(index, self.text, self.found, self._wildcards)
        self._attach(None, False)  # or an idle scanner would keep a replaced index alive
        self._drop_chance_hits(text, index.items)

    def _attach(self, index: Any, inside_words: bool) -> None:
        self._literal.attach(index, inside_words)
        self._spelling.attach(index, inside_words)
        self._sound.attach(index)
        self._wildcards.attach(index)

    def _run_passes(self, index: Index) -> bool:
        self.found.count = 0
        self._literal.run()
        if index.keys_under[SPELLING_ROOT]:
            self._spelling.run()
        if index.keys_under[SOUND_ROOT]:
            self._sound.run()
        self._wildcards.run()
        if self.found.count > self.found.capacity:
            return False
        self.found.sort_and_deduplicate()
        return True

    def _drop_chance_hits(self, text: str, items: list[Any]) -> None:
        """Drop the hits that are accidents of machine text, or of folding katakana."""
        storage, width = storage_of(text), width_of(text)
        kept = judged = 0
        by_chance = False
        for at in range(self.found.count):
            span, source = self.found.spans[at], self.found.sources[at]
            start, end = span >> START_SHIFT, low_half(span)
            first, last = code_at(width, storage, start), code_at(width, storage, end - 1)
            is_dropped = False
            if first < 128:
                # The entries that one blanked word hits follow one another.
                if span != judged or source & VIA != self.found.sources[at - 1] & VIA:
                    judged = span
                    by_chance = self._machine.is_chance(text, start, end, source & VIA)
                is_dropped = by_chance and not _counts_in_machine_text(
                    text[start:end], items[source >> ENTRY_SHIFT]
                )
            if (_is_kana(first) or _is_kana(last)) and not is_dropped:
                is_dropped = _is_kana_accident(text, start, end, items[source >> ENTRY_SHIFT])
            if not is_dropped:
                self.found.spans[kept], self.found.sources[kept] = span, source
                kept += 1
        self.found.count = kept

    def final_until(self) -> int:
        """Return how far the hits found so far would stay the same if the text went on."""
        unit = self.text.count - LOOK_AHEAD_UNITS
        return self.text.origin(self.text.places[unit]) if unit > 0 else 0

    def thin(self, text: str, items: list[Any], choose: Choose) -> None:
        """Of the entries that one respelled word hits, keep those whose positions `choose` gives.

        It is asked once for the same letters and entries. The hits of a Deferred all stay.
        """
        losers_by_key: dict[int, set[int]] = {}
        kept = first = turn = 0
        while first < self.found.count:
            turn += 1
            if turn % _HITS_PER_TURN == 0:
                yield_gil()
            span, stop, rivals, key = self.found.spans[first], first, 0, 0
            while stop < self.found.count and self.found.spans[stop] == span:
                if _is_rival(self.found.sources[stop], items):
                    rivals, key = rivals + 1, extend(key, self.found.sources[stop] + 1)
                stop += 1
            losers = None
            if rivals > 1:
                key = _with_letters(extend(key, 0), text, span >> START_SHIFT, low_half(span))
                losers = losers_by_key.get(key)
                if losers is None:
                    losers = losers_by_key[key] = self._losers(first, stop, items, choose)
            for at in range(first, stop):
                if losers is None or self.found.sources[at] not in losers:
                    self.found.spans[kept], self.found.sources[kept] = span, self.found.sources[at]
                    kept += 1
            first = stop
        self.found.count = kept

    def _losers(self, first: int, stop: int, items: list[Any], choose: Choose) -> set[int]:
        """Return the sources that `choose` rejects, of some hits with one span."""
        sources = [self.found.sources[at] for at in range(first, stop)]
        rivals = [source for source in sources if _is_rival(source, items)]
        span = self.found.spans[first]
        listed = [items[rival >> ENTRY_SHIFT] for rival in rivals]
        chosen = choose(span >> START_SHIFT, low_half(span), listed)
        return set(rivals).difference([rivals[position] for position in chosen])

    def collect(self, items: list[Any], hits: list[Hit], deferred_hits: list[Hit]) -> None:
        """Append what was found to `hits`, or to `deferred_hits` if it is a Deferred's."""
        deferred = Deferred
        via = _VIA_NAMES
        last = self.found.count - 1
        for at in range(self.found.count):
            if at % _HITS_PER_TURN == _HITS_PER_TURN - 1:
                yield_gil()
            prefetch_slot(items, self.found.sources[min(at + 16, last)] >> ENTRY_SHIFT)
            prefetch_item(items, self.found.sources[min(at + 8, last)] >> ENTRY_SHIFT)
            hit = Hit.__new__(Hit)
            hit.listed = items[self.found.sources[at] >> ENTRY_SHIFT]
            hit.start = self.found.spans[at] >> START_SHIFT
            hit.end = low_half(self.found.spans[at])
            hit.via = via[self.found.sources[at] & VIA]
            if type(hit.listed) is deferred:
                deferred_hits.append(hit)
                continue
            hits.append(hit)
            if at and self.found.spans[at] == self.found.spans[at - 1]:
                _order_by_word(hits)


def _is_rival(source: int, items: list[Any]) -> bool:
    return source & VIA == VIA_SPELLING and type(items[source >> ENTRY_SHIFT]) is not Deferred


def _with_letters(key: int, text: str, start: int, end: int) -> int:
    """Extend a hash by a passage, less the ASCII signs that blank or divide its letters."""
    storage, width = storage_of(text), width_of(text)
    for at in range(start, end):
        code = code_at(width, storage, at)
        if code > 127 or is_alphanumeric(code):
            key = extend(key, code)
    return key


def _counts_in_machine_text(passage: str, item: Any) -> bool:
    return _always_counts(item) or (passage == _word_of(item) and is_decimal(passage))


def _is_kana(code: int) -> bool:
    return ord("ぁ") <= code <= ord("ヾ") or ord("ｦ") <= code <= ord("ﾟ")


def _is_kana_accident(text: str, start: int, end: int, item: Any) -> bool:
    return not _always_counts(item) and is_other_japanese(text, start, end, _word_of(item))


def _word_of(item: Any) -> str:
    word: str = item if isinstance(item, str) else item.text
    return word


def _always_counts(item: Any) -> bool:
    return type(item) is Deferred and (item.allow or item.entry.match == "exact")


def _order_by_word(hits: list[Hit]) -> None:
    """Move the last hit among those with its span, so that order does not depend on edits."""
    at = len(hits) - 1
    while at > 0:
        earlier, hit = hits[at - 1], hits[at]
        if earlier.start != hit.start or earlier.end != hit.end or earlier.word <= hit.word:
            return
        hits[at - 1], hits[at] = hit, earlier
        at -= 1
