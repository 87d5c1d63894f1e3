"""Leaves command-line flags out of the messages that a page or the API shows.

A message names its flag in brackets, as in "Choose the encoding (--encoding)", and reads as well
without it.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_FLAGS = re.compile(r" ?[(（]--(?:%\(\w+\)s|[^()（）])*[)）]")
_are_hidden = ContextVar("are_flags_hidden", default=False)


@contextmanager
def flags_hidden() -> Iterator[None]:
    """Run a request or a background job, whose user has no command line."""
    token = _are_hidden.set(True)
    try:
        yield
    finally:
        _are_hidden.reset(token)


def advice(message: str) -> str:
    """Return a message as this user should see it. Call it before filling in a file's text."""
    return _FLAGS.sub("", message) if _are_hidden.get() else message
