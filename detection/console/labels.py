"""Translated labels for a hit's category, rank and kind of match."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext_lazy as _

from detection.admin.policies import DETECTOR_LABELS
from lexicon.models import Category, Rank

MAX_MATCHED_LENGTH = 200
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
    return str(DETECTOR_LABELS.get(name, name))


class Labels:
    """Labels hits and categories. A deleted category is shown by its slug."""

    def __init__(self) -> None:
        self._categories = {category.slug: category.label for category in Category.objects.all()}

    def category(self, slug: str) -> str:
        return self._categories.get(slug, slug)

    def hit(self, hit: Mapping[str, Any], text: str) -> dict[str, Any]:
        """Return the API's form of a hit, with its matched text and labels added."""
        matched = text[hit["start"] : min(hit["end"], hit["start"] + MAX_MATCHED_LENGTH)]
        via = "listed" if hit["via"] == "text" and matched == hit["word"] else hit["via"]
        return {
            **hit,
            "matched": matched,
            "entry": hit["word"] if hit["word_id"] else detector_label(hit["word"]),
            "description": hit["description"] if hit["word_id"] else "",
            "category_label": self.category(hit["category"]),
            "rank_label": Rank(hit["rank"]).label,
            "why": _VIA_LABELS[via],
        }
