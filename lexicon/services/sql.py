"""Bulk inserts and updates. `bulk_create` takes far longer to build its SQL than to run it."""

from collections.abc import Sequence
from typing import Any

from django.db import connection
from django.db.models import Model

Rows = Sequence[Sequence[Any]]


def insert_rows(model: type[Model], columns: Sequence[str], rows: Rows) -> None:
    names = ", ".join(map(connection.ops.quote_name, columns))
    placeholders = ", ".join(["%s"] * len(columns))
    _run(f"INSERT INTO {model._meta.db_table} ({names}) VALUES ({placeholders})", rows)


def update_rows(model: type[Model], columns: Sequence[str], rows: Rows) -> None:
    """Update rows by id. Each holds the columns' values and then its id."""
    assignments = ", ".join(f"{connection.ops.quote_name(name)} = %s" for name in columns)
    _run(f"UPDATE {model._meta.db_table} SET {assignments} WHERE id = %s", rows)


def _run(statement: str, rows: Rows) -> None:
    if rows:
        with connection.cursor() as cursor:
            cursor.executemany(statement, rows)
