"""Hidden fields on the lexicon's routes, where they have other names and can be searched by."""

from typing import Any

from rest_framework.request import Request

# Hidden field: the fields and query parameters of the lexicon's routes that show it.
_SHOWN_AS = {
    "word": {"text", "label"},
    "description": {"description"},
    "rank": {"rank"},
    "category": {"category", "category_id"},
}
HIDEABLE_NAMES = frozenset().union(*_SHOWN_AS.values())
_CATEGORY_ROUTES = ("/api/v1/categories", "/api/v1/changes")
_SEARCHED = ("word", "description")


def lexicon_data_without_hidden(data: Any, hidden: frozenset[str]) -> Any:
    return _without(data, {name for field in hidden for name in _SHOWN_AS.get(field, ())})


def _without(data: Any, names: set[str]) -> Any:
    if isinstance(data, dict):
        return {key: _without(value, names) for key, value in data.items() if key not in names}
    if isinstance(data, list):
        return [_without(value, names) for value in data]
    return data


def hidden_field_asked_for(request: Request, hidden: frozenset[str]) -> str | None:
    """Return the hidden field, if any, that a request would learn by filtering or ordering."""
    if not hidden:
        return None
    if "category" in hidden and request.path_info.startswith(_CATEGORY_ROUTES):
        return "category"
    asked = {name.partition("__")[0] for name in request.query_params}
    for ordering in request.query_params.getlist("ordering"):
        asked.update(name.strip().lstrip("-") for name in ordering.split(","))
    for field, names in _SHOWN_AS.items():
        if field in hidden and (asked & names or (field in _SEARCHED and "search" in asked)):
            return field
    return None
