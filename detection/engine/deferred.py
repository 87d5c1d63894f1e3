"""Finishes the deferred hits: confirms entries, assembles combos, applies allow phrases."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from operator import attrgetter
from typing import Any

from detection.engine.gil import sorted_hits
from detection.engine.hit import Hit
from detection.engine.wildcard_ends import widened
from detection.engine.words import only_words
from lexicon.text import Entry
from lexicon.text.folding import fold_exact

Keep = Callable[[Any], bool]
Cancelled = list[tuple[Hit, Hit]]

_ORDER = attrgetter("start", "end", "word")
_START = attrgetter("start")


def resolve(
    text: str, hits: list[Hit], deferred_hits: Iterable[Hit], keep: Keep | None
) -> tuple[list[Hit], Cancelled]:
    """Return the hits that count, and those that an allow phrase cancelled, each with it."""
    singles: dict[bool, list[Hit]] = {True: [], False: []}
    parts: dict[bool, list[Hit]] = {True: [], False: []}
    wildcards = []
    for hit in only_words(text, _candidates(list(deferred_hits), keep), ("word",)):
        item = hit.listed
        if item.entry.match == "combo":
            parts[item.allow].append(hit)
        elif item.entry.match == "wildcard":
            wildcards.append(hit)
        elif item.entry.match != "exact" or _is_exactly(text[hit.start : hit.end], item.text):
            singles[item.allow].append(Hit(item.entry, hit.start, hit.end, hit.via))
    for hit in widened(text, wildcards) if wildcards else ():
        singles[hit.listed.allow].append(Hit(hit.listed.entry, hit.start, hit.end, hit.via))
    allowed = sorted_hits(singles[True] + _combos(parts[True]), _START)
    if singles[False]:
        hits = sorted_hits(hits + singles[False], _ORDER)
    hits, cancelled = _cancel(hits, allowed)
    if parts[False]:
        kept, cancelled_parts = _cancel(parts[False], allowed)
        hits = sorted_hits(hits + _combos(kept), _ORDER)
        if cancelled_parts:
            cancelled += _cancel(_combos(parts[False]), allowed)[1]
    return hits, cancelled


def _candidates(deferred_hits: list[Hit], keep: Keep | None) -> list[Hit]:
    """Leave out the hits that `keep` refuses, and those of combos with a part missing."""
    # By identity, since hashing an entry and its tag costs more than finding it.
    deferred = {id(hit.listed): hit.listed for hit in deferred_hits}
    parts_found = defaultdict(set)
    for item in deferred.values():
        parts_found[id(item.entry), item.allow].add(item.part)
    able = {
        key
        for key, item in deferred.items()
        if len(parts_found[id(item.entry), item.allow]) == item.parts
        and (keep is None or keep(item.entry.tag))
    }
    return [hit for hit in deferred_hits if id(hit.listed) in able] if able else []


def _is_exactly(passage: str, entry: str) -> bool:
    return passage == entry or fold_exact(passage) == fold_exact(entry)


def _cancel(hits: list[Hit], allowed: list[Hit]) -> tuple[list[Hit], Cancelled]:
    if not allowed:
        return hits, []
    kept, cancelled = [], []
    farthest = None
    begun = 0
    for hit in hits:
        while begun < len(allowed) and allowed[begun].start <= hit.start:
            if farthest is None or allowed[begun].end > farthest.end:
                farthest = allowed[begun]
            begun += 1
        if farthest is not None and hit.end <= farthest.end:
            cancelled.append((hit, farthest))
        else:
            kept.append(hit)
    return kept, cancelled


def _combos(part_hits: list[Hit]) -> list[Hit]:
    by_combo: dict[Entry, list[Hit]] = defaultdict(list)
    for hit in part_hits:
        by_combo[hit.listed.entry].append(hit)
    found = [
        Hit(entry, start, end, "combo")
        for entry, hits in by_combo.items()
        if len(hits) >= hits[0].listed.parts
        for start, end in _spans_near_all_parts(hits, entry.distance)
    ]
    return sorted_hits(found, _ORDER)


def _spans_near_all_parts(hits: list[Hit], distance: int) -> set[tuple[int, int]]:
    """Return the spans that lie in a stretch of `distance` characters which all parts reach."""
    parts = hits[0].listed.parts
    # Each part reaches `distance` past its end; the combo holds wherever all the parts overlap.
    leaving = sorted(hits, key=attrgetter("end"))
    present: Counter[int] = Counter()
    waiting: list[Hit] = []
    spans: set[tuple[int, int]] = set()
    left = 0
    for hit in hits:
        while leaving[left].end + distance < hit.start:
            part = leaving[left].listed.part
            present[part] -= 1
            if not present[part]:
                del present[part]
            left += 1
        present[hit.listed.part] += 1
        waiting.append(hit)
        if len(present) == parts:
            spans.update((one.start, one.end) for one in waiting if one.end + distance >= hit.start)
            waiting.clear()
    return spans
