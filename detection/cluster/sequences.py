"""Reads and raises the highest id that each table has issued, even to deleted rows."""

import re
from collections.abc import Mapping
from typing import Any

from django.db import connections, transaction
from django.db.backends.base.base import BaseDatabaseWrapper

_before_migrating: dict[str, dict[str, int]] = {}


def last_ids(database: BaseDatabaseWrapper) -> dict[str, int]:
    """Return the last issued id by table. A table that has issued none may be left out."""
    with database.cursor() as cursor:
        if database.vendor == "sqlite":
            cursor.execute("SELECT 1 FROM sqlite_master WHERE name = 'sqlite_sequence'")
            if not cursor.fetchone():
                return {}
            cursor.execute("SELECT name, seq FROM sqlite_sequence")
            return dict(cursor.fetchall())
        found = {}
        for table in database.introspection.table_names(cursor):
            # Oracle's MySQL answers from a day-old cache in information_schema.
            cursor.execute(f"SHOW CREATE TABLE {database.ops.quote_name(table)}")
            if next_id := re.search(r"^\).* AUTO_INCREMENT=(\d+)", cursor.fetchone()[1], re.M):
                found[table] = int(next_id[1]) - 1
        return found


def last_ids_raise(database: BaseDatabaseWrapper, wanted: Mapping[str, int]) -> None:
    """Make each table number its new rows after the given id. No sequence is lowered.

    On MySQL this commits any open transaction.
    """
    tables, current = database.introspection.table_names(), last_ids(database)
    for table, last_id in wanted.items():
        if table not in tables or last_id <= current.get(table, 0):
            continue
        with database.cursor() as cursor:
            if database.vendor == "sqlite":
                with transaction.atomic(database.alias):
                    cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [table])
                    cursor.execute("INSERT INTO sqlite_sequence VALUES (%s, %s)", [table, last_id])
            else:
                name = database.ops.quote_name(table)
                cursor.execute(f"ALTER TABLE {name} AUTO_INCREMENT = {last_id + 1:d}")


def remember_before_migrating(using: str, **kwargs: Any) -> None:
    """Note SQLite's sequences. Django alters a table there by copying it, which resets its own."""
    if connections[using].vendor == "sqlite" and using not in _before_migrating:
        _before_migrating[using] = last_ids(connections[using])


def reapply_after_migrating(using: str, **kwargs: Any) -> None:
    if remembered := _before_migrating.pop(using, None):
        last_ids_raise(connections[using], remembered)
