"""Formatting a change's snapshots as rows of before and after values."""

from datetime import datetime
from typing import Any, NamedTuple

from django.core.exceptions import FieldDoesNotExist
from django.db.models import Field, Model
from django.utils.translation import gettext as _

from lexicon.models import BUILT_IN_CATEGORIES, Change, Snapshot
from lexicon.pages import local_time
from lexicon.services.validation import NEW_WORD

_INTERNAL = {"id", "list_id", "category_id", "expired"}
# The values that a creation or deletion leaves out. A word's rank is always shown.
_NOT_SHOWN: dict[str, Snapshot] = {"word": NEW_WORD | {"rank": None}, "list": {"trial": False}}


class Difference(NamedTuple):
    name: str
    before: str
    after: str


def differences(change: Change, model: type[Model] | None) -> list[Difference]:
    """Return the fields that changed. For a creation or deletion, return the non-default ones."""
    before, after = change.before or {}, change.after or {}
    if before and after:
        names = [name for name in before | after if before.get(name) != after.get(name)]
    else:
        defaults = _NOT_SHOWN.get(change.subject, {})
        names = [
            name
            for name, value in (before or after).items()
            if value not in (None, "", [], change.label) and value != defaults.get(name)
        ]
    rows = []
    for name in (name for name in names if name not in _INTERNAL):
        field = _field(model, name)
        values = (
            _display_value(name, field, side[name]) if name in side else ""
            for side in (before, after)
        )
        rows.append(Difference(str(field.verbose_name) if field else _(name), *values))
    return rows


def _field(model: type[Model] | None, name: str) -> "Field[Any, Any] | None":
    try:
        field = model._meta.get_field(name) if model else None
    except FieldDoesNotExist:
        return None
    return field if isinstance(field, Field) else None


def _display_value(name: str, field: "Field[Any, Any] | None", value: Any) -> str:
    if value in (None, "", []):
        return "—"
    if isinstance(value, bool):
        return _("Yes") if value else _("No")
    if isinstance(value, list):
        return ", ".join(map(str, value))
    if name.endswith(("_at", " until")):
        return local_time(datetime.fromisoformat(value))
    labels = BUILT_IN_CATEGORIES if name == "category" else dict(field.flatchoices) if field else {}
    return str(labels.get(str(value), value))
