"""A connection that loses its locks when its process freezes.

While a connection holds locks, the server is told to close it after `LOCK_LEASE_SECONDS` of
silence, which rolls its transaction back. A thread pings the server meanwhile, so a process that
only computes between two statements keeps its locks. The variables used here exist in both MariaDB
and Oracle's MySQL, unlike MariaDB's `idle_transaction_timeout`, and they also cover `GET_LOCK`.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from MySQLdb import Error, OperationalError, connections, cursors
from MySQLdb.constants.ER import LOCK_WAIT_TIMEOUT

LOCK_LEASE_SECONDS = 20
_PING_SECONDS = 2
# Without locks, a job may compute for longer than the server lets a connection idle.
_IDLE_SECONDS = 8 * 3600
# As long as SQLite's writers wait.
_LOCK_WAIT_SECONDS = 30
# That wait is made of short attempts, so a frozen process soon leaves the queue. Otherwise each of
# its waiting threads would get the lock in turn, and keep it for a whole lease.
_ATTEMPT_SECONDS = 5

SESSION = {
    # For a process that freezes in the middle of sending a statement or reading its result.
    "net_read_timeout": LOCK_LEASE_SECONDS,
    "net_write_timeout": LOCK_LEASE_SECONDS,
    # Where a time-out rolls back the whole transaction, its statement must not be sent again.
    "innodb_lock_wait_timeout": (
        f"IF(@@innodb_rollback_on_timeout, {_LOCK_WAIT_SECONDS}, {_ATTEMPT_SECONDS})"
    ),
}


class Cursor(cursors.Cursor):
    """Shares its connection with the pinging thread, and waits for row locks in short attempts."""

    def __init__(self, connection: "Connection") -> None:
        super().__init__(connection)
        self._in_use = connection.in_use

    def execute(self, query: Any, args: Any = None) -> Any:
        with self._in_use:
            return super().execute(query, args)

    def executemany(self, query: Any, args: Any) -> Any:
        with self._in_use:
            return super().executemany(query, args)

    def close(self) -> None:
        with self._in_use:
            super().close()

    def _query(self, statement: bytes) -> Any:
        started = time.monotonic()
        while True:
            try:
                return super()._query(statement)
            except OperationalError as error:
                waited = time.monotonic() - started
                # A statement that failed sooner had asked for a shorter wait.
                may_retry = _ATTEMPT_SECONDS - 1 < waited < _LOCK_WAIT_SECONDS - 1
                if error.args[0] != LOCK_WAIT_TIMEOUT or not may_retry:
                    raise


class Connection(connections.Connection):
    default_cursor = Cursor

    def __init__(self, **options: Any) -> None:
        # The client library allows one thread at a time.
        self.in_use = threading.RLock()
        self._in_transaction = False
        self._named_locks = 0
        self._is_pinging = False
        super().__init__(**options | {"autocommit": None, "multi_statements": True})

    def autocommit(self, on: bool) -> None:
        """Begin or end a transaction, and its lease in the same statement."""
        self._in_transaction = not on
        self._send(f"SET autocommit = {int(on)}, {self._update_lease()}")

    def commit(self) -> None:
        """Commit and end the lease at once: a freeze in between would fail a saved write."""
        self._in_transaction = False
        self._send(f"COMMIT; SET {self._update_lease()}")

    def rollback(self) -> None:
        with self.in_use:
            super().rollback()

    def ping(self, *arguments: Any) -> None:
        with self.in_use:
            super().ping(*arguments)

    def close(self) -> None:
        with self.in_use:
            self._in_transaction, self._named_locks = False, 0
            super().close()

    @contextmanager
    def lease(self) -> Iterator[None]:
        """Apply the lease outside transactions too. Take and release a `GET_LOCK` lock inside."""
        self._named_locks += 1
        try:
            self._send(f"SET {self._update_lease()}")
            yield
        finally:
            self._named_locks = max(0, self._named_locks - 1)
            # A lost connection has no lease to end.
            with suppress(Error):
                self._send(f"SET {self._update_lease()}")

    @property
    def _holds_locks(self) -> bool:
        return self._in_transaction or self._named_locks > 0

    def _update_lease(self) -> str:
        """Start pinging if locks are held, and return the assignment that tells the server."""
        with self.in_use:
            if self._holds_locks and not self._is_pinging:
                threading.Thread(target=self._ping_regularly, name="Lease", daemon=True).start()
                self._is_pinging = True
        return f"wait_timeout = {LOCK_LEASE_SECONDS if self._holds_locks else _IDLE_SECONDS}"

    def _ping_regularly(self) -> None:
        while True:
            time.sleep(_PING_SECONDS)
            with self.in_use:
                if not self._holds_locks:
                    self._is_pinging = False
                    return
                # The transaction's next statement reports a lost connection.
                with suppress(Error):
                    self.ping()

    def _send(self, statements: str) -> None:
        with self.in_use, self.cursor() as cursor:
            cursor.execute(statements)
