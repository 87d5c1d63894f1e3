"""Translated labels for a hit's category, rank and kind of match."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from django.utils.translation import gettext_lazy as _

from lexicon.models import Category, Match, Rank, Word
from lexicon.text.entry import EntryError, combo_parts

MAX_MATCHED_LENGTH = 200
_MAX_PARTS = 6
_VIA_LABELS = {
    "listed": _("Written as listed"),
    "text": _("Same word, with variants or noise"),
    "spelling": _("Respelled or inflected"),
    "sound": _("Sounds alike, or is its pinyin"),
    "combo": _("Part of a combination"),
    "regex": _("Fits the regular expression"),
    "detector": _("Found by a detector"),
}


def detector_label(name: str) -> str:
    from detection.admin.policies import DETECTOR_LABELS  # the admin's pages import this module

    return str(DETECTOR_LABELS.get(name, name))


def word_label(word: Word) -> str:
    """Name a word where there is no text. A combination is named by an example of each part."""
    return _outline(word.text) if word.match == Match.COMBO else word.text


def deleted_word_label(text: str) -> str:
    """Name a word of which only the text is known."""
    with suppress(EntryError):
        if "&" in text and "|" in text:
            return _outline(text)
    return text


def _outline(combo: str) -> str:
    return " & ".join(part[0] + "…" * (len(part) > 1) for part in combo_parts(combo))


def matched_parts(hits: Sequence[Mapping[str, Any]], text: str) -> dict[int, str]:
    """Return the label of each combination among a text's hits, by word id: what matched."""
    parts: dict[int, dict[str, None]] = {}
    for hit in hits:
        if hit["via"] == "combo":
            parts.setdefault(hit["word_id"], {})[_matched(hit, text)] = None
    return {word_id: " + ".join(list(found)[:_MAX_PARTS]) for word_id, found in parts.items()}


def _matched(hit: Mapping[str, Any], text: str) -> str:
    return text[hit["start"] : min(hit["end"], hit["start"] + MAX_MATCHED_LENGTH)]


def _precedence(hit: Mapping[str, Any]) -> tuple[int, bool, bool, int, int]:
    """Order hits by how well they explain a passage: the gravest, then the most literal."""
    severity, length = Rank.values.index(hit["rank"]), hit["end"] - hit["start"]
    return -severity, hit["via"] == "sound", hit["via"] == "spelling", -length, hit["start"]


class Labels:
    """Labels hits and categories. A deleted category is shown by its slug."""

    def __init__(self) -> None:
        self._categories = {category.slug: category.label for category in Category.objects.all()}

    def category(self, slug: str) -> str:
        return self._categories.get(slug, slug)

    def hit(self, hit: Mapping[str, Any], text: str) -> dict[str, Any]:
        """Return the API's form of a hit, with its matched text and labels added."""
        matched = _matched(hit, text)
        entry = matched if hit["via"] == "combo" else hit["word"]
        via = "listed" if hit["via"] == "text" and matched == hit["word"] else hit["via"]
        return {
            **hit,
            "matched": matched,
            "entry": entry if hit["word_id"] else detector_label(hit["word"]),
            "description": hit["description"] if hit["word_id"] else "",
            "category_label": self.category(hit["category"]),
            "rank_label": Rank(hit["rank"]).label,
            "why": _VIA_LABELS[via],
        }

    def hits(self, hits: Sequence[Mapping[str, Any]], text: str) -> list[dict[str, Any]]:
        """Label all the hits of a text. A combination's entry is all of its parts that matched."""
        parts = matched_parts(hits, text)
        labelled = [self.hit(hit, text) for hit in hits]
        return [hit | {"entry": parts.get(hit["word_id"], hit["entry"])} for hit in labelled]

    def passages(self, hits: Sequence[Mapping[str, Any]], text: str) -> list[dict[str, Any]]:
        """Return one labelled hit for each run of overlapping hits, the gravest first.

        The run's remaining hits are its `others`. An entry labels only its first passage.
        """
        runs: list[list[dict[str, Any]]] = []
        end = -1
        for hit in sorted(self.hits(hits, text), key=lambda hit: hit["start"]):
            if hit["start"] >= end:
                runs.append([])
            runs[-1].append(hit)
            end = max(end, hit["end"])
        ordered = [sorted(run, key=_precedence) for run in runs]
        passages: dict[str, dict[str, Any]] = {}
        for first, *others in sorted(ordered, key=lambda run: _precedence(run[0])[0]):
            passages.setdefault(first["entry"], first | {"others": []})["others"] += others
        return list(passages.values())
