"""Keeping a database that hangs from using up the threads that answer from memory."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

from django.db import OperationalError

from detection.api.errors import DATABASE_FAILURES

SLOW_FAILURE_SECONDS = 1.0
REST_SECONDS = 5.0


class DatabaseBreaker:
    """After a time-out, fails at once for a while. A quick refusal costs nothing to repeat."""

    def __init__(self) -> None:
        self._resting_until = 0.0

    @contextmanager
    def attempt(self) -> Iterator[None]:
        started = time.monotonic()
        if started < self._resting_until:
            raise OperationalError("The database timed out a moment ago.")
        if self._resting_until:
            # Only this thread risks another time-out.
            self._resting_until = started + REST_SECONDS
        timed_out = False
        try:
            yield
        except DATABASE_FAILURES:
            timed_out = time.monotonic() - started >= SLOW_FAILURE_SECONDS
            raise
        finally:
            self._resting_until = time.monotonic() + REST_SECONDS if timed_out else 0.0


database = DatabaseBreaker()
