"""Grouping waiting texts into floods: a first text and its copies, which share one card.

A card shows its first text and everything in which a copy differs from it. A copy whose
differences do not fit on the card waits for another card, so no text is decided unseen.
"""

import hashlib
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from typing import Any

from django.db.models import Case, QuerySet, TextField, When
from django.db.models.functions import Cast, Length
from django.db.models.lookups import LessThanOrEqual, Lookup

from detection.copies import CopyGroups, letters_of
from detection.models import Review
from detection.reviewing.differences import Comparer, Difference

MAX_TEXTS = 1000
MAX_FULL_TEXT_LENGTH = 1500
# These bound the search for copies, which starts at the front of the queue.
_TEXTS_SEARCHED = 3000
_CHARACTERS_SEARCHED = 300_000
_TEXTS_PER_QUERY = 200
_MAX_COMPARED_LENGTH = 50_000

_LEAST_RESEMBLANCE = 0.5
# Five Han characters or fifteen Latin letters. In less, any difference is most of the text.
_LEAST_BYTES = 15
_MAX_WORDINGS = 100
# After this many copies did not fit on a card, the rest are not tried.
_MAX_MISFITS = 50
_MAX_CHANGED_LENGTH = 200
# Texts that differ in one of these were judged differently, or for another audience.
_CIRCUMSTANCES = ("client_id", "policy", "text_format", "action", "rank", "category_names")


@dataclass(slots=True)
class Wording:
    """The copies that have exactly one text."""

    differences: list[Difference]
    ids: list[int]

    @property
    def is_slight(self) -> bool:
        return all(difference.is_slight for difference in self.differences)


@dataclass(slots=True)
class Flood:
    # Of the first text, and then of its exact copies.
    same_ids: list[int]
    reworded: list[Wording] = field(default_factory=list)
    # The copies that differ only in numbers, symbols or spaces.
    slight: list[Wording] = field(default_factory=list)

    @property
    def ids(self) -> list[int]:
        return self.same_ids + [pk for each in self.reworded + self.slight for pk in each.ids]


def floods_in(reviews: QuerySet[Review]) -> Iterator[Flood]:
    """Yield floods in the order of their first texts. A text with no copy is a flood of one."""
    near_copies, comparer = CopyGroups(_LEAST_RESEMBLANCE), Comparer()
    groups: dict[Hashable, dict[str, list[int]]] = {}
    characters = 0
    for row in _front_of(reviews):
        if characters > _CHARACTERS_SEARCHED:
            break
        text, key = _text_and_key(row, near_copies)
        characters += len(text) if row.short_text is not None else MAX_FULL_TEXT_LENGTH
        circumstances = tuple(getattr(row, name) for name in _CIRCUMSTANCES)
        groups.setdefault((key, circumstances), {}).setdefault(text, []).append(row.pk)
    for ids_by_text in groups.values():
        while ids_by_text:
            flood, ids_by_text = _fill_card(ids_by_text, comparer)
            yield flood


def _text_and_key(row: Any, near_copies: CopyGroups) -> tuple[str, Hashable]:
    """Return the text to compare, and a key that the row shares with its possible copies."""
    text = row.short_text
    # A spot check stands for other texts, and keeps a card with its mark.
    if row.spot_check_rate is not None or row.length > _MAX_COMPARED_LENGTH:
        return "", ("alone", row.pk)
    if text is None:  # its card shows only excerpts, so a copy must be exact
        whole = Review.objects.filter(pk=row.pk).values_list("text", flat=True).first() or ""
        return "", ("long", hashlib.sha256(whole.encode(errors="surrogatepass")).digest())
    letters = letters_of(text)
    if len(letters.encode(errors="replace")) < _LEAST_BYTES:
        return text, ("short", text)
    return text, ("near", near_copies.group_of(letters))


def _front_of(reviews: QuerySet[Review]) -> Iterator[Any]:
    # By id first, so that only these texts are read however many rows must be sorted.
    ids = list(reviews.values_list("pk", flat=True)[:_TEXTS_SEARCHED])
    is_short: Lookup[int] = LessThanOrEqual(Length("text"), MAX_FULL_TEXT_LENGTH)
    columns = Review.objects.annotate(
        short_text=Case(When(is_short, then="text")),
        category_names=Cast("categories", TextField()),
        length=Length("text"),
    ).values_list("pk", "short_text", "length", "spot_check_rate", *_CIRCUMSTANCES, named=True)
    for start in range(0, len(ids), _TEXTS_PER_QUERY):
        page = ids[start : start + _TEXTS_PER_QUERY]
        rows = {row.pk: row for row in columns.filter(pk__in=page)}
        yield from (rows[pk] for pk in page if pk in rows)


def _fill_card(
    ids_by_text: dict[str, list[int]], comparer: Comparer
) -> tuple[Flood, dict[str, list[int]]]:
    """Return the flood of the first text, and the texts that are left for other cards."""
    shown = next(iter(ids_by_text))
    flood, room = Flood([]), MAX_TEXTS
    left: dict[str, list[int]] = {}
    for text, ids in ids_by_text.items():
        taken = ids[:room] if len(left) < _MAX_MISFITS else []
        if text == shown:
            flood.same_ids = taken
        elif taken and not _add(flood, Wording(comparer.differences(shown, text), taken)):
            taken = []
        room -= len(taken)
        if len(taken) < len(ids):
            left[text] = ids[len(taken) :]
    return flood, left


def _add(flood: Flood, wording: Wording) -> bool:
    """Add the copies if the card has room for their differences."""
    changed = sum(len(each.removed) + len(each.added) for each in wording.differences)
    if changed > _MAX_CHANGED_LENGTH:
        return False
    if wording.is_slight:
        flood.slight.append(wording)
    elif len(flood.reworded) < _MAX_WORDINGS:
        flood.reworded.append(wording)
    else:
        return False
    return True
