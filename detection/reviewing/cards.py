"""What the queue shows of a text or a flood."""

from collections.abc import Sequence
from typing import Any

from django.db.models import Case, When
from django.db.models.functions import Length
from django.db.models.lookups import LessThanOrEqual, Lookup

from detection.console.labels import MAX_MATCHED_LENGTH, Labels
from detection.console.marking import Mark, marked_excerpts, marked_html
from detection.engine.markup import BOUNDARY, Page
from detection.models import Review, TextFormat
from detection.reviewing.floods import MAX_FULL_TEXT_LENGTH, Flood

_MAX_LABELS = 12
_PHRASE_CONTEXT = 15
# Reading HTML takes time, and a page has many cards.
_MAX_HTML_READ = 50_000


def cards_of(floods: Sequence[Flood]) -> list[dict[str, Any]]:
    is_short: Lookup[int] = LessThanOrEqual(Length("text"), MAX_FULL_TEXT_LENGTH)
    reviews = (
        Review.objects.select_related("client")
        .defer("text")
        .annotate(short_text=Case(When(is_short, then="text")))
        .in_bulk([flood.same_ids[0] for flood in floods])
    )
    copied = [pk for flood in floods if len(flood.ids) > 1 for pk in flood.ids]
    users = dict(Review.objects.filter(pk__in=copied).exclude(user="").values_list("pk", "user"))
    labels = Labels()
    return [
        _card(review, labels) | _copies(flood, users)
        for flood in floods
        if (review := reviews.get(flood.same_ids[0]))
    ]


def marks_of(review: Review) -> list[Mark]:
    marks = [Mark(hit["start"], hit["end"], hit["rank"]) for hit in review.hits]
    return marks + [Mark(start, end, "scored") for start, end in review.score_spans or ()]


def hit_labels(review: Review, text: str, labels: Labels) -> dict[str, Any]:
    """Return a label for each passage, and the words that a false hit can be reported for."""
    passages = labels.passages(review.hits, text)
    hits = [hit for passage in passages for hit in (passage, *passage["others"])]
    words: dict[int, dict[str, Any]] = {}
    for hit in hits:
        if hit["word_id"]:
            words.setdefault(hit["word_id"], hit)
    page = Page(text[:_MAX_HTML_READ]) if review.text_format == TextFormat.HTML else None
    first_words = list(words.values())[:_MAX_LABELS]
    return {
        "labels": passages[:_MAX_LABELS],
        "unlisted": max(0, len(passages) - _MAX_LABELS),
        "words": [hit | _context(hit, text, page) for hit in first_words],
    }


def _card(review: Any, labels: Labels) -> dict[str, Any]:
    text = review.short_text
    if text is None:
        # One at a time: a page of the largest texts would take hundreds of megabytes.
        text = Review.objects.filter(pk=review.pk).values_list("text", flat=True).first() or ""
    marks, is_long = marks_of(review), len(text) > MAX_FULL_TEXT_LENGTH
    return hit_labels(review, text, labels) | {
        "review": review,
        "length": len(text),
        "is_long": is_long,
        "passages": marked_excerpts(text, marks) if is_long else [marked_html(text, marks)],
    }


def _copies(flood: Flood, users: dict[int, str]) -> dict[str, Any]:
    slight = {
        (each.added or each.removed, bool(each.added))
        for wording in flood.slight
        for each in wording.differences
    }
    return {
        "size": len(flood.ids),
        "user_count": len({users[pk] for pk in flood.ids if pk in users}),
        "same_ids": _joined(flood.same_ids),
        "reworded": [(wording, _joined(wording.ids)) for wording in flood.reworded],
        "slight_ids": _joined([pk for wording in flood.slight for pk in wording.ids]),
        "slight_count": sum(len(wording.ids) for wording in flood.slight),
        # Symbols come first, so that one emoji is not lost among hundreds of numbers.
        "slight": sorted(slight, key=lambda each: (each[0].isdigit(), len(each[0]), each)),
    }


def _joined(ids: list[int]) -> str:
    return ",".join(map(str, ids))


def _context(hit: dict[str, Any], text: str, page: Page | None) -> dict[str, str]:
    """Return what an allow phrase for the hit is made from. For HTML, that is the text shown."""
    start, end = hit["start"], hit["end"]
    if page and end <= len(page.html):
        shown = page.text_at(start)
        text, start, end = shown.text, *shown.shown_span(start, end)
    return {
        "before": text[max(0, start - _PHRASE_CONTEXT) : start].rpartition(BOUNDARY)[2],
        "matched": text[start : min(end, start + MAX_MATCHED_LENGTH)],
        "after": text[end : end + _PHRASE_CONTEXT].partition(BOUNDARY)[0],
    }
