"""Recognising a database that is down, hung or full, and failing quickly while it hangs."""

import errno
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from django.db import Error, InterfaceError, OperationalError

DATABASE_FAILURES = (OperationalError, InterfaceError)
_SQLITE_FULL_NAMES = ("SQLITE_FULL", "SQLITE_IOERR_SHMSIZE")
_MYSQL_FULL_CODES = (1021, 1114)  # disk full, table full


class CircuitBreaker:
    """Keeps a database that hangs from using up the threads that could answer from memory.

    A failure that took `slow_seconds` opens it. Attempts then fail at once for `open_seconds`,
    and after that one thread at a time may try. A quick failure costs nothing to repeat.
    """

    def __init__(self, *, slow_seconds: float, open_seconds: float = 0) -> None:
        self._slow_seconds, self._open_seconds = slow_seconds, open_seconds
        self._open_until = 0.0
        self._trying = threading.Lock()

    @contextmanager
    def attempt(self) -> Iterator[None]:
        started, is_trial, timed_out = time.monotonic(), bool(self._open_until), False
        if is_trial and (started < self._open_until or not self._trying.acquire(blocking=False)):
            raise OperationalError("The database timed out a moment ago.")
        try:
            yield
        except DATABASE_FAILURES:
            timed_out = time.monotonic() - started >= self._slow_seconds
            raise
        finally:
            self._open_until = time.monotonic() + self._open_seconds if timed_out else 0.0
            if is_trial:
                self._trying.release()


def is_disk_full(error: BaseException) -> bool:
    if isinstance(error, OSError):
        return error.errno in (errno.ENOSPC, errno.EDQUOT)
    if not isinstance(error, Error):
        return False
    name, code = getattr(error.__cause__, "sqlite_errorname", None), next(iter(error.args), None)
    return name in _SQLITE_FULL_NAMES or code in _MYSQL_FULL_CODES
