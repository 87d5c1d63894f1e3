"""Choosing the texts that a trial keeps as examples, and cutting them to the passage that hit."""

import time
from collections.abc import Sequence
from typing import NamedTuple

from django.conf import settings

from detection.api.items import Item
from detection.checking import PolicyRules

MAX_EXAMPLE_LENGTH = 500
MAX_EXAMPLES_OF_ENTRY = 3
_CONTEXT_BEFORE = 150
_MAX_MARKS = 20


class Cause(NamedTuple):
    """A passage where an entry on trial hit. `kind` is its rank, or "allowed" for a phrase."""

    word_id: int
    start: int
    end: int
    kind: str


class ExampleKey(NamedTuple):
    """What the limits on examples are applied to."""

    before: str
    after: str
    word_id: int
    text: str


class WaitingExample(NamedTuple):
    """An example in memory. `source` holds the other fields of its `SampledText`."""

    key: ExampleKey
    marks: list[tuple[int, int, str]]
    received: float  # in seconds since the epoch
    source: dict[str, object]


def may_keep(rules: PolicyRules, before: str, after: str) -> bool:
    """Say whether a policy lets a trial keep a text: it stores either action, or keeps a sample."""
    return bool(rules.sample_percent) or not rules.logged_actions.isdisjoint((before, after))


def example_of(
    item: Item, client_id: int, before: str, after: str, causes: Sequence[Cause]
) -> WaitingExample | None:
    """Return the text around the first cause, if the action changed and it may be kept."""
    if before == after or not causes or not may_keep(item.rules, before, after):
        return None
    start = max(0, min(causes[0].start - _CONTEXT_BEFORE, len(item.text) - MAX_EXAMPLE_LENGTH))
    end = start + MAX_EXAMPLE_LENGTH
    marks = [
        (cause.start - start, min(cause.end, end) - start, cause.kind)
        for cause in causes[:_MAX_MARKS]
        if start <= cause.start < end
    ]
    source: dict[str, object] = {
        "client_id": client_id,
        "request_id": item.id,
        "user": item.user,
        "ip": item.ip,
        "is_truncated": len(item.text) > MAX_EXAMPLE_LENGTH,
        "text_format": item.rules.text_format,
        "policy": item.rules.name,
    }
    key = ExampleKey(before, after, causes[0].word_id, item.text[start:end])
    return WaitingExample(key, marks, time.time(), source)


class Quota:
    """Admits a limited number of distinct examples for each change of action.

    A rare change, such as from block to pass, is then not crowded out by a common one, nor a
    rare entry by a common one.
    """

    def __init__(self) -> None:
        self._admitted: dict[tuple[str, str], dict[str, int]] = {}

    def admit(self, key: ExampleKey) -> bool:
        word_ids = self._admitted.setdefault((key.before, key.after), {})
        if (
            len(word_ids) >= settings.WORDGUARD_TRIAL_EXAMPLES
            or key.text in word_ids
            or list(word_ids.values()).count(key.word_id) >= MAX_EXAMPLES_OF_ENTRY
        ):
            return False
        word_ids[key.text] = key.word_id
        return True
