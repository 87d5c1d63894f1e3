"""Fields that can be hidden from a client, and the other fields that would give them away."""

from collections.abc import Iterable
from typing import Any

HIDEABLE_FIELDS: dict[str, tuple[str, ...]] = {
    "hits": ("hits_truncated", "word", "description", "via"),
    "word": ("word_id", "matched", "counts"),
    "word_id": (),
    "matched": ("highlighted",),
    "description": (),
    "via": (),
    "category": ("categories", "reason"),
    "categories": ("category", "reason"),
    "rank": ("reason",),
    "reason": (),
    "score": (),
    "counts": (),
    "masked": ("settled",),
    # It shows whether a text ends with the beginning of a listed word.
    "settled": ("masked_settled",),
    "highlighted": (),
    "revision": (),
}


def hidden_closure(chosen: Iterable[str]) -> frozenset[str]:
    """The chosen fields, and all that must go with them."""
    hidden: set[str] = set()
    waiting = list(chosen)
    while waiting:
        name = waiting.pop()
        if name not in hidden:
            hidden.add(name)
            waiting.extend(HIDEABLE_FIELDS.get(name, ()))
    return frozenset(hidden)


def without_hidden(answer: dict[str, Any], hidden: frozenset[str]) -> dict[str, Any]:
    """A verdict or a review, less the hidden fields of itself and of its hits."""
    shown = {name: value for name, value in answer.items() if name not in hidden}
    if shown.get("hits"):
        shown["hits"] = [without_hidden(hit, hidden) for hit in shown["hits"]]
    return shown
