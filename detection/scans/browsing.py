"""The filters, top words and page of rows that a finished scan's page shows."""

from collections import Counter
from collections.abc import Mapping
from typing import Any, NamedTuple

from django.core.paginator import Paginator
from django.utils.translation import gettext as _

from detection.console.labels import Labels, detector_label, word_label
from detection.console.marking import Mark, marked_excerpts, marked_html
from detection.models import Action
from detection.scans.flagged import NOT_CHECKED, FlaggedRow, FlaggedRows, entry_key
from detection.scans.models import Scan
from lexicon.models import Match, Word

PAGE_SIZE = 50
_TOP_WORDS, _WORDS_TO_CHOOSE = 10, 200
_WHOLE_TEXT_LENGTH = 600
_MAX_LABELS = 8
_MAX_FILTER_LENGTH = 300


class Choice(NamedTuple):
    value: str
    label: str
    rows: int


class Filter(NamedTuple):
    name: str
    title: str
    chosen: str
    choices: list[Choice]


def result_shown(scan: Scan, query: Mapping[str, Any], *, with_originals: bool) -> dict[str, Any]:
    """Return the page's context for a query's `action`, `category`, `word` and `page`."""
    action, category, word = (
        query.get(name, "")[:_MAX_FILTER_LENGTH] for name in ("action", "category", "word")
    )
    keys = [action and f"action:{action}", category and f"category:{category}", word]
    flagged = FlaggedRows(scan, list(filter(None, keys)))
    page: Any = Paginator(flagged, PAGE_SIZE).get_page(query.get("page"))  # type: ignore[arg-type]
    labels, counts = Labels(), flagged.counts
    actions = [
        Choice(value, _action_label(value), counts[f"action:{value}"])
        for value in (*Action.values, NOT_CHECKED)
        if counts[f"action:{value}"]
    ]
    categories = [
        Choice(slug, labels.category(slug), rows)
        for key, rows in counts.most_common()
        if (slug := key.removeprefix("category:")) != key
    ]
    words = _word_choices(counts, word)
    return {
        "filters": [
            Filter("action", _("Action"), action, actions),
            Filter("category", _("Category"), category, categories),
            Filter("word", _("Word"), word, words),
        ],
        "is_filtered": any(keys),
        "top_words": words[:_TOP_WORDS],
        "page": page,
        "rows": [_row(row, labels, with_originals) for row in page.object_list],
    }


def _action_label(value: str) -> str:
    return _("Not checked") if value == NOT_CHECKED else str(Action(value).label)


def _word_choices(counts: Counter[str], chosen: str) -> list[Choice]:
    """Return the commonest entries, and the chosen one however rare it is."""
    entries = ("word:", "combo:", "detector:")
    keys = [key for key, _rows in counts.most_common() if key.startswith(entries)]
    shown = keys[:_WORDS_TO_CHOOSE] + [key for key in keys[_WORDS_TO_CHOOSE:] if key == chosen]
    return [Choice(key, _entry_label(key), counts[key]) for key in shown]


def _entry_label(key: str) -> str:
    kind, _colon, text = key.partition(":")
    if kind == "detector":
        return detector_label(text)
    return word_label(Word(text=text, match=Match.COMBO)) if kind == "combo" else text


def _row(row: FlaggedRow, labels: Labels, with_originals: bool) -> dict[str, Any]:
    answer, original = row.answer, row.original if with_originals else None
    hits, action = answer.get("hits", []), answer["action"] or NOT_CHECKED
    if original:
        text, scored = original
        marks = [Mark(hit["start"], hit["end"], hit["rank"]) for hit in hits]
        marks += [Mark(start, end, "scored") for start, end in scored]
        named = [(hit, hit["entry"]) for hit in labels.passages(hits, text)]
    else:
        text, marks = answer.get("masked", ""), []
        named = [(hit, _entry_label(key)) for key, hit in {entry_key(h): h for h in hits}.items()]
    is_long = len(text) > _WHOLE_TEXT_LENGTH
    return {
        "line": answer["line"],
        "id": answer["id"],
        "action": action,
        "label": _action_label(action),
        "score": answer.get("score"),
        "error": answer.get("error", ""),
        "is_masked": original is None and action != NOT_CHECKED,
        "length": len(text) if is_long else None,
        "passages": marked_excerpts(text, marks) if is_long else [marked_html(text, marks)],
        "entries": [
            {"key": entry_key(hit), "rank": hit["rank"], "label": label}
            for hit, label in named[:_MAX_LABELS]
        ],
        "more_entries": max(0, len(named) - _MAX_LABELS),
    }
