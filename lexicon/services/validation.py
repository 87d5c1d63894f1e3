"""Validating a word's fields. This runs for every row of an import, so it makes no queries."""

from collections.abc import Mapping
from datetime import datetime
from functools import lru_cache
from typing import Any

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from lexicon.models import Category, Kind, Match, Rank, Snapshot, WordList
from lexicon.models.groups import unique_key
from lexicon.models.words import MAX_REPLACEMENT
from lexicon.selectors import WORD_FIELDS, timestamp
from lexicon.text import EntryError, canonical, check_entry
from lexicon.text.entry import UNSTORABLE

MAX_DESCRIPTION = 500
MAX_DISTANCE = 1000

NEW_WORD: Snapshot = {
    "id": None,
    "text": "",
    "rank": "medium",
    "kind": "block",
    "match": "auto",
    "homophones": None,
    "initials": False,
    "distance": 30,
    "description": "",
    "expires_at": None,
    "enabled": True,
    "replacement": "",
    "expired": False,
}

_CHOICES = {"rank": Rank.values, "kind": Kind.values, "match": Match.values}
_FREE_TEXTS = {
    "description": (MAX_DESCRIPTION, _("A description holds at most %(limit)d characters.")),
    "replacement": (MAX_REPLACEMENT, _("A replacement holds at most %(limit)d characters.")),
}


class WordCleaner:
    """Validates fields against the lists and categories, which it reads once."""

    def __init__(self) -> None:
        self._lists = {item.pk: item for item in WordList.objects.all()}
        self._categories = {item.slug: item for item in Category.objects.all()}

    def clean(self, fields: Mapping[str, Any]) -> Snapshot:
        """Validate each field separately. A list may be given by name and a category by slug."""
        cleaned: Snapshot = {}
        for name, value in fields.items():
            if name == "list":
                found = self._list(value)
                cleaned.update(list_id=found.pk, list=found.name)
            elif name == "category":
                category = self._category(value)
                cleaned.update(category_id=category.pk, category=category.slug)
            else:
                cleaned[name] = _clean_value(name, value)
        return cleaned

    def _list(self, value: WordList | str) -> WordList:
        if isinstance(value, WordList):
            found = self._lists.get(value.pk)
        else:
            key = WordList.key_for(value)
            found = next((item for item in self._lists.values() if item.key == key), None)
        if found is None:
            names = [item.name for item in self._lists.values()]
            message = _('The list "%(given)s" does not exist. Use one of: %(lists)s.')
            raise _unknown_value_error("list", message, value, lists=names)
        return found

    def _category(self, value: Category | str) -> Category:
        slug = value.slug if isinstance(value, Category) else value
        if slug not in self._categories:
            message = _('The category "%(given)s" does not exist. Use one of: %(categories)s.')
            raise _unknown_value_error("category", message, slug, categories=list(self._categories))
        return self._categories[slug]


def with_changes(word: Snapshot, cleaned: Snapshot) -> Snapshot:
    after = word | cleaned
    if after["expires_at"] != word["expires_at"]:
        after["expired"] = False
    return after


def same_word(one: Snapshot, other: Snapshot) -> bool:
    return all(one[name] == other[name] for name in WORD_FIELDS)


def word_key(word: Snapshot) -> str:
    return _key(word["kind"], word["text"], word["match"])


@lru_cache(maxsize=4096)  # a page of words is keyed when it is checked, and again when it is saved
def _key(kind: str, text: str, match: str) -> str:
    return unique_key(f"{kind}:{canonical(text, match)}")


def check_text(word: Snapshot) -> None:
    try:
        check_entry(word["text"], word["match"])
    except EntryError as error:
        raise ValidationError({"text": _translated_error(error)}) from error


def _translated_error(error: EntryError) -> ValidationError:
    reasons = {
        "blank": _("The entry is blank."),
        "too_long": _("The entry has %(length)s characters; the limit is %(limit)s."),
        "bad_character": _("The entry holds %(character)s, which is not text."),
        "bad_regex": _("The regular expression does not compile: %(reason)s."),
        "empty_regex": _(
            "The regular expression matches the empty text, so it would hit everywhere."
        ),
        "empty_combo_part": _("The combination has an empty part. Write it like: 兼职 & 日结|刷单"),
        "empty_wildcard": _(
            "The wildcard has no letter, digit or Chinese character. "
            "Write it like: scam* or 代*发票"
        ),
        "loose_wildcard": _(
            "A * at either end of a wildcard must touch the word beside it. "
            "Write it like: scam* or *scam"
        ),
    }
    if error.code not in reasons:
        return ValidationError(str(error), error.code)
    return ValidationError(reasons[error.code], error.code, error.params)


def _clean_value(name: str, value: Any) -> Any:
    if name == "text":
        return value.strip()
    if name in _CHOICES:
        if value not in _CHOICES[name]:
            message = _('"%(given)s" is not a choice here. Use one of: %(choices)s.')
            raise _unknown_value_error(name, message, value, choices=_CHOICES[name])
        return str(value)
    if name in _FREE_TEXTS:
        return _clean_free_text(name, value)
    if name == "expires_at":
        return _clean_expiry(value)
    if name == "distance":
        if not 0 <= value <= MAX_DISTANCE:
            message = _("The distance must be between 0 and %(limit)d.")
            raise field_error(name, message, limit=MAX_DISTANCE)
        return value
    if name in ("enabled", "initials", "homophones"):
        return None if value is None and name == "homophones" else bool(value)
    raise TypeError(f"A word has no field {name!r}")


def _clean_free_text(name: str, value: str) -> str:
    limit, too_long = _FREE_TEXTS[name]
    if len(value) > limit:
        raise field_error(name, too_long, limit=limit)
    if UNSTORABLE.search(value):
        raise ValidationError({name: _("This holds a character that cannot be stored.")})
    return value.strip()


def _clean_expiry(value: datetime | None) -> str | None:
    if value is None:
        return None
    # Leaves room for any time zone at either end of what Python and MySQL can hold.
    if not 1970 <= value.year <= 9998:
        message = _("The year must be between 1970 and 9998. For no expiry, leave it empty.")
        raise ValidationError({"expires_at": message})
    return timestamp(value if timezone.is_aware(value) else timezone.make_aware(value))


def field_error(
    field: str, message: StrOrPromise, code: str | None = None, **params: object
) -> ValidationError:
    return ValidationError({field: ValidationError(message, code, params)})


def _unknown_value_error(
    field: str, message: StrOrPromise, value: object, **known: list[str]
) -> ValidationError:
    given = UNSTORABLE.sub("\ufffd", str(value)[:100])
    choices = {name: ", ".join(values[:30]) for name, values in known.items()}
    return field_error(field, message, given=given, **choices)
