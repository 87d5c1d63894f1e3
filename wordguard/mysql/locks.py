"""MySQL's named locks, which a frozen process loses as it does a transaction's."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

from django.db import Error as DatabaseFailure
from django.db import connection

_NAME = "CONCAT(%s, '-', CRC32(DATABASE()))"  # names are server-wide, and short


@contextmanager
def named_lock(name: str, seconds: int) -> Iterator[bool]:
    """Wait up to `seconds` for this database's lock of that name, and yield whether it is held."""
    connection.ensure_connection()
    with connection.connection.lease():
        with connection.cursor() as cursor:
            cursor.execute(f"SELECT GET_LOCK({_NAME}, %s)", [name, seconds])
            is_held = cursor.fetchone()[0] == 1
        try:
            yield is_held
        finally:
            # A lost connection has released the lock already.
            with suppress(DatabaseFailure), connection.cursor() as cursor:
                cursor.execute(f"SELECT RELEASE_LOCK({_NAME})", [name])
