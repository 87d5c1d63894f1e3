"""Finding out whether the lexicon's lock is held, and by whom, with no special privileges."""

import time
from contextlib import closing, suppress
from pathlib import Path
from typing import Any, NamedTuple

from django.db import DEFAULT_DB_ALIAS, OperationalError, connections

from lexicon.models import Counter

# Ordinary edits hold the lock for milliseconds.
_WAIT_SECONDS = 2
_MYSQL_LOCK_WAIT_TIMEOUT = 1205
# SQLite's writer locks this byte of the -shm file: https://www.sqlite.org/walformat.html
_SQLITE_WRITE_LOCK_BYTE = 120


class HeldLock(NamedTuple):
    # Empty if the database and the system do not tell.
    holder: str
    # On SQLite, and for an unknown holder, only the time for which the lock was watched.
    seconds: float

    def __str__(self) -> str:
        holder = self.holder or "an unknown process"
        return f"The lexicon's lock has been held for {self.seconds:.0f} s or more by {holder}."


def held_lock() -> HeldLock | None:
    """Return the lock's holder, or None if writes get through. Waits two seconds at most.

    Uses a connection of its own and writes nothing. Raises Django's database errors.
    """
    with closing(connections.create_connection(DEFAULT_DB_ALIAS)) as link, link.cursor() as cursor:
        if link.vendor == "mysql":
            return _held_on_mysql(cursor)
        return _held_on_sqlite(cursor, str(link.settings_dict["NAME"]))


def _held_on_mysql(cursor: Any) -> HeldLock | None:
    read = f"SELECT locked_by, locked_at, UTC_TIMESTAMP(6) FROM {Counter._meta.db_table}"
    cursor.execute(f"SET innodb_lock_wait_timeout = {_WAIT_SECONDS}")
    try:
        cursor.execute(f"{read} FOR UPDATE")
    except OperationalError as error:
        if error.args[0] != _MYSQL_LOCK_WAIT_TIMEOUT:
            raise
    else:
        return None
    # The holder has written its name in the row, and has not committed.
    cursor.execute("SET SESSION TRANSACTION ISOLATION LEVEL READ COMMITTED")
    cursor.execute(read)
    _holder, last_committed, _now = cursor.fetchone()
    cursor.execute("SET SESSION TRANSACTION ISOLATION LEVEL READ UNCOMMITTED")
    cursor.execute(read)
    holder, locked_at, now = cursor.fetchone()
    if locked_at == last_committed:
        return HeldLock("", _WAIT_SECONDS)
    return HeldLock(holder, (now - locked_at).total_seconds())


def _held_on_sqlite(cursor: Any, database: str) -> HeldLock | None:
    def data_version() -> Any:
        return cursor.execute("PRAGMA data_version").fetchone()

    cursor.execute(f"PRAGMA busy_timeout = {_WAIT_SECONDS * 1000}")
    version, started = data_version(), time.monotonic()
    try:
        cursor.execute("BEGIN IMMEDIATE")
    except OperationalError as error:
        if not getattr(error.__cause__, "sqlite_errorname", "").startswith("SQLITE_BUSY"):
            raise
        # SQLite has no queue, so many short writes can also keep a writer out.
        if data_version() == version:
            return HeldLock(_sqlite_writer(database), time.monotonic() - started)
    else:
        cursor.execute("ROLLBACK")
    return None


def _sqlite_writer(database: str) -> str:
    """Ask Linux for the writing process. Opening the -shm file would drop this process's locks."""
    with suppress(OSError):
        inode = Path(f"{database}-shm").stat().st_ino
        for line in Path("/proc/locks").read_text().splitlines():
            # 1: POSIX ADVISORY WRITE 4242 fe:00:10019019 120 120
            mode, pid, file, start = line.split()[-5:-1]
            if (mode, start) == ("WRITE", str(_SQLITE_WRITE_LOCK_BYTE)) and (
                file.endswith(f":{inode}")
            ):
                is_stopped = "\nState:\tT" in Path(f"/proc/{pid}/status").read_text()
                return f"process {pid}, which is stopped" if is_stopped else f"process {pid}"
    return ""
