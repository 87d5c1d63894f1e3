"""Makes one passage count once, where it hits several entries.

- A passage that hits as written is no disguise of another entry.
- A disguised passage that fits several entries hits the likeliest.

A function may give each tag's strictness, which decides between entries that are equally likely. An
entry of strictness 0 has no effect on the caller, so it takes no passage from one that has.
"""

from collections.abc import Callable
from functools import lru_cache
from itertools import groupby, islice
from operator import attrgetter, gt
from typing import Any

from detection.engine.deferred import Keep
from detection.engine.hit import Hit
from detection.engine.likelihood import likelihood
from lexicon.text import fold

Strictness = Callable[[Any], int]

_DISGUISES = frozenset(("sound", "spelling"))
_span = attrgetter("start", "end")
_start, _end = attrgetter("start"), attrgetter("end")
_via = attrgetter("via")
_likelihood = lru_cache(maxsize=4096)(likelihood)
_folded_word = lru_cache(maxsize=4096)(fold)


def each_passage_once(text: str, hits: list[Hit], once: bool | Strictness) -> list[Hit]:
    """Leave out the disguised hits that a hit as written, or a likelier one, accounts for."""
    if _DISGUISES.isdisjoint(map(_via, hits)) or not _any_overlap(hits):
        return hits
    strictness = once if callable(once) else _equally_strict
    kept: list[Hit] = []
    for _, group in groupby(_not_written_otherwise(hits, strictness), _span):
        same_span = list(group)
        if len(same_span) > 1:
            disguised = [hit for hit in same_span if hit.via in _DISGUISES]
            if len(disguised) > 1:
                chosen = _chosen(fold(text[slice(*_span(disguised[0]))]), disguised, strictness)
                same_span = [
                    hit for hit in same_span if hit.via not in _DISGUISES or id(hit) in chosen
                ]
        kept += same_span
    return kept


class Respellings:
    """Chooses among a respelled word's entries during the scan, before any becomes a Hit.

    It chooses as `each_passage_once` would. That only saves memory: `s***` may fit eight entries.
    """

    def __init__(self, text: str, keep: Keep | None, once: bool | Strictness) -> None:
        self._text, self._keep = text, keep
        self._strictness = once if callable(once) else _equally_strict

    def __call__(self, start: int, end: int, listed: list[Any]) -> list[int]:
        """Return the positions in `listed` of the entries to keep."""
        letters = "".join(filter(str.isalnum, self._text[start:end]))
        hits = [Hit(entry, start, end, "spelling") for entry in listed]
        able = [hit for hit in hits if self._keep is None or self._keep(hit.tag)]
        chosen = _chosen(fold(letters), able, self._strictness)
        return [at for at, hit in enumerate(hits) if id(hit) in chosen]


def _any_overlap(hits: list[Hit]) -> bool:
    return any(map(gt, map(_end, hits), map(_start, islice(hits, 1, None))))


def _not_written_otherwise(hits: list[Hit], strictness: Strictness) -> list[Hit]:
    """Leave out the disguised hits that lie inside a hit as written."""
    written = [hit for hit in hits if hit.via == "text"]
    kept = []
    begun = reach = reach_with_effect = 0
    for hit in hits:
        if hit.via in _DISGUISES:
            while begun < len(written) and (other := written[begun]).start <= hit.start:
                reach = max(reach, other.end)
                if other.end > max(reach_with_effect, hit.start) and strictness(other.tag):
                    reach_with_effect = other.end
                begun += 1
            if hit.end <= reach_with_effect or (hit.end <= reach and not strictness(hit.tag)):
                continue
        kept.append(hit)
    return kept


def _chosen(passage: str, hits: list[Hit], strictness: Strictness) -> set[int]:
    """Return the ids of the hits to keep, of those that one folded passage has."""
    characters = set(filter(str.isalnum, passage))

    def unlikeliness(hit: Hit) -> tuple[int, int, int, str]:
        word = _folded_word(hit.word)
        frequency = _likelihood(hit.word) if hit.via == "spelling" else 0
        return -len(characters.intersection(word)), -frequency, -strictness(hit.tag), hit.word

    ranked = sorted(hits, key=unlikeliness)
    with_effect = [hit for hit in ranked if strictness(hit.tag)]
    chosen = _spelling_out(passage, with_effect)
    if len(with_effect) < len(ranked):
        chosen += (hit for hit in _spelling_out(passage, ranked) if not strictness(hit.tag))
    return set(map(id, chosen))


def _spelling_out(passage: str, ranked: list[Hit]) -> list[Hit]:
    """Return the first hit, and any whose word is spelled by the letters that are left over.

    A compound of two entries, such as `shitfuck`, so counts for both.
    """
    chosen: list[Hit] = []
    for hit in ranked:
        word, rest = _folded_word(hit.word), passage
        for character in word:
            if character.isalnum():
                rest = rest.replace(character, "", 1)
        if not chosen or (hit.via == "spelling" and 2 * (len(passage) - len(rest)) > len(word)):
            chosen.append(hit)
            passage = rest
    return chosen


def _equally_strict(tag: Any) -> int:
    return 1
