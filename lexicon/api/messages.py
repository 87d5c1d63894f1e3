"""Redacting an API key's hidden fields from the services' error messages.

A key with hidden fields sees a message only if it is a lazy translation, which is fixed text, and
sees a parameter only if it is a number or is named below. So a new message reveals nothing.
"""

from collections.abc import Set

from django.core.exceptions import ValidationError
from django.utils.functional import Promise
from django.utils.translation import gettext as _

_HIDEABLE_FIELDS = frozenset({"word", "description", "rank", "category"})
# The hideable field that each parameter comes from, if any.
_SOURCE_FIELDS = {
    "text": "word",
    "reason": "word",
    "character": "word",
    "categories": "category",
    "list": None,
    "lists": None,
    "choices": None,
    "given": None,
}


def error_without_hidden(error: ValidationError, hidden: Set[str]) -> ValidationError:
    if not hidden & _HIDEABLE_FIELDS:
        return error
    if hasattr(error, "error_dict"):
        return ValidationError(
            {name: _redacted(errors, hidden) for name, errors in error.error_dict.items()}
        )
    return _redacted(error.error_list, hidden)


def _redacted(errors: list[ValidationError], hidden: Set[str]) -> ValidationError:
    return ValidationError([ValidationError(_message(each, hidden), each.code) for each in errors])


def _message(error: ValidationError, hidden: Set[str]) -> str:
    if not isinstance(error.message, Promise):
        return _("This was refused. The reason could reveal a field that is hidden from this key.")
    shown = {name for name, field in _SOURCE_FIELDS.items() if field not in hidden}
    params = {
        name: value if name in shown or isinstance(value, int) else _("(hidden)")
        for name, value in (error.params or {}).items()
    }
    return str(error.message % params if params else error.message)
