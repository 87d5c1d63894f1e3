"""Turns the cells of one row into a word's fields."""

import re
import unicodedata
from collections.abc import Mapping
from datetime import datetime
from functools import lru_cache
from typing import Any, TypeVar

from django.utils.translation import gettext as _

from lexicon.files.dates import parse_moment
from lexicon.files.headers import plain_name
from lexicon.files.records import excerpt
from lexicon.imports import spellings
from lexicon.models import Category
from lexicon.text.entry import MATCH_KINDS

T = TypeVar("T")

# An empty cell clears these. In any other column it leaves the field as it is.
_CLEARED_BY_BLANK = ("expires_at", "homophones")
_DUMPED_NULL = re.compile(r"\\N|0000-00-00[ 0:]*")  # as MySQL and PostgreSQL write it
_NUMBER = re.compile(r"[-+]?\d[\d.,]*")


class WordParser:
    """Parses cells, or raises ValueError with the reason. Reads the categories only once."""

    def __init__(self, date_order: str | None = None) -> None:
        self._date_order = date_order
        categories = list(Category.objects.all())
        self._slugs = [category.slug for category in categories]
        self._category_advice = ", ".join(
            each.slug if each.label.isascii() else f"{each.label} ({each.slug})"
            for each in categories[:30]
        )
        self._categories = (
            spellings.CATEGORIES
            | {plain_name(category.label): category.slug for category in categories}
            # A name that the operator gave wins over a built-in category's standard one.
            | {plain_name(each.name): each.slug for each in categories if each.name}
            | {plain_name(slug): slug for slug in self._slugs}
        )
        # A file spells the same few keywords and dates again and again.
        self._parse_cell = lru_cache(maxsize=4096)(self._parse)

    def fields(self, cells: Mapping[str, str]) -> dict[str, Any]:
        fields: dict[str, Any] = {}
        for name, cell in cells.items():
            if name in ("text", "description"):
                fields[name] = cell
            elif name == "replacement":  # "-" and "none" are fair replacements
                fields[name] = "" if cell == "\\N" else cell
            elif name != "list":
                value = self._parse_cell(name, cell.strip()[:100])
                if value is not None or name in _CLEARED_BY_BLANK:
                    fields[name] = value
        return fields

    def _parse(self, name: str, cell: str) -> object:
        if name == "category" and cell in self._slugs:
            return cell
        keyword = _keyword(cell)
        if not keyword or keyword in spellings.NOTHING or _DUMPED_NULL.fullmatch(cell):
            return None
        if name == "expires_at":
            return None if keyword in spellings.NEVER else self._expiry(cell)
        if name == "homophones" and keyword in spellings.AUTOMATIC:
            return None
        if name == "distance":
            if not re.fullmatch("[0-9]{1,9}", keyword):
                message = _('The distance "%(value)s" is not a whole number.')
                raise ValueError(message % {"value": excerpt(cell)})
            return int(keyword)
        if name == "category":
            return _choose(_("category"), cell, self._categories, self._category_advice)
        if name == "rank":
            return _choose(_("rank"), cell, spellings.RANKS, _("low (1), medium (2), high (3)"))
        if name == "kind":
            return _choose(_("kind"), cell, spellings.KINDS, "block, allow")
        if name == "match":
            return _choose(_("match"), cell, spellings.MATCHES, ", ".join(MATCH_KINDS))
        return _choose(name, cell, spellings.SWITCHES, "true, false")

    def _expiry(self, cell: str) -> datetime | None:
        moment = parse_moment(cell, self._date_order)
        return None if moment.year == 9999 else moment  # how many databases say "never"


def _keyword(cell: str) -> str:
    narrow = unicodedata.normalize("NFKC", cell)
    # A number keeps its marks, or -1 and 0.1 would pass for 1.
    return re.sub(r"\.0*$", "", narrow) if _NUMBER.fullmatch(narrow) else plain_name(cell)


def _choose(field: str, cell: str, choices: Mapping[str, T], advice: str) -> T:
    try:
        return choices[_keyword(cell)]
    except KeyError:
        raise ValueError(
            _('The %(field)s "%(value)s" is not known. Use one of: %(choices)s.')
            % {"field": field, "value": excerpt(cell), "choices": advice}
        ) from None
