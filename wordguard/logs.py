"""Keeping API keys, webhook secrets and users' texts out of the log."""

import logging
import re
import traceback
from collections.abc import Iterator
from typing import Any

from django.core.exceptions import ImproperlyConfigured
from django.db import InterfaceError, OperationalError

# These describe the machine or the code. Any other error may quote the value that caused it.
_SAFE_TO_QUOTE = (
    ImportError,
    ImproperlyConfigured,
    InterfaceError,
    NameError,
    OperationalError,
    OSError,
    RecursionError,
)
_KEY = re.compile(r"(wg_[A-Za-z0-9]{6})[A-Za-z0-9]{20,}|(whsec_)[A-Za-z0-9+/=]+")


class RedactingFormatter(logging.Formatter):
    """Gives an error's type and every frame, but not its message."""

    def format(self, record: logging.LogRecord) -> str:
        # A copy: other handlers share the record, and may have cached the whole traceback on it.
        record = logging.makeLogRecord(vars(record) | {"exc_text": None})
        error = record.exc_info and record.exc_info[1]
        # Celery puts the error in its message too.
        if error and isinstance(record.args, dict) and "exc" in record.args:
            record.args = record.args | {"exc": _summary(error)}
        return _KEY.sub(r"\1\2...", super().format(record))

    def formatException(self, exc_info: Any) -> str:
        return "\nWhich led to:\n".join(
            "Traceback (most recent call last):\n"
            + "".join(traceback.format_tb(error.__traceback__))
            + _summary(error)
            for error in reversed(list(_causes(exc_info[1])))
        )


def is_not_readiness_answer(record: logging.LogRecord) -> bool:
    """Filter out the 503 that /readyz gives while the lexicon loads, which is no error."""
    path = getattr(getattr(record, "request", None), "path", "")
    return bool(record.exc_info) or not path.startswith("/readyz")


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    seen = set()
    while error is not None and id(error) not in seen:
        seen.add(id(error))
        yield error
        error = error.__cause__ or (None if error.__suppress_context__ else error.__context__)


def _summary(error: BaseException) -> str:
    message = error if isinstance(error, _SAFE_TO_QUOTE) else "(message withheld)"
    return f"{type(error).__qualname__}: {message}"
