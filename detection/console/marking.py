"""Rendering a user's text as safe HTML, with its hits marked by rank."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from django.utils.html import escape, format_html
from django.utils.safestring import SafeString, mark_safe

# Where marks overlap, the first of these that applies is shown.
_KINDS = ("high", "medium", "low", "allowed", "scored")
_OPENING_LENGTH = 300
_CONTEXT_LENGTH = 80
_MAX_EXCERPTS = 8


class Mark(NamedTuple):
    start: int
    end: int
    kind: str


def marked_html(text: str, marks: Sequence[Mark]) -> SafeString:
    changes: dict[int, Counter[str]] = {0: Counter(), len(text): Counter()}
    for start, end, kind in marks:
        changes.setdefault(start, Counter())[kind] += 1
        changes.setdefault(end, Counter())[kind] -= 1
    open_marks: Counter[str] = Counter()
    pieces: list[tuple[str | None, int]] = []
    for position in sorted(changes):
        open_marks.update(changes[position])
        shown = next((kind for kind in _KINDS if open_marks[kind]), None)
        if not pieces or shown != pieces[-1][0] or position == len(text):
            pieces.append((shown, position))
    return mark_safe(
        "".join(
            format_html('<mark class="{}">{}</mark>', kind, text[start:end])
            if kind
            else escape(text[start:end])
            for (kind, start), (_next_kind, end) in pairwise(pieces)
        )
    )


def marked_excerpts(text: str, marks: Sequence[Mark]) -> list[SafeString]:
    """Return marked excerpts of a long text: its start and the context of its most severe hits."""
    most_severe = sorted(marks, key=lambda mark: _KINDS.index(mark.kind))[:_MAX_EXCERPTS]
    windows = [(0, _OPENING_LENGTH)]
    for mark in sorted(most_severe):
        start = mark.start - _CONTEXT_LENGTH
        end = min(mark.end, mark.start + _OPENING_LENGTH) + _CONTEXT_LENGTH
        if start <= windows[-1][1]:
            windows[-1] = (windows[-1][0], max(end, windows[-1][1]))
        else:
            windows.append((start, end))
    return [_marked_window(text, marks, start, min(end, len(text))) for start, end in windows]


def _marked_window(text: str, marks: Sequence[Mark], start: int, end: int) -> SafeString:
    inside = [
        Mark(max(mark.start, start) - start, min(mark.end, end) - start, mark.kind)
        for mark in marks
        if mark.start < end and mark.end > start
    ]
    return marked_html(text[start:end], inside)
