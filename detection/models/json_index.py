"""Finding rows quickly by the whole value of a JSON column.

SQLite and MariaDB keep JSON as the text that Django wrote, so an index on that text also covers
the rows that earlier releases write. Oracle's MySQL cannot index JSON, and reads every row.
"""

import json
from collections.abc import Sequence
from typing import Any

from django.db import connection, models
from django.db.models.lookups import In

_INDEXED_CHARACTERS = 100
_NO_STATEMENT = "DO 0"


def _keeps_json_as_text(database: Any) -> bool:
    return bool(database.vendor != "mysql" or database.mysql_is_mariadb)


class JsonIndex(models.Index):
    def create_sql(self, model: Any, schema_editor: Any, using: str = "", **kwargs: Any) -> Any:
        if schema_editor.connection.vendor != "mysql":
            return super().create_sql(model, schema_editor, using, **kwargs)
        if not _keeps_json_as_text(schema_editor.connection):
            return _NO_STATEMENT
        names = self.name, model._meta.db_table, self.fields[0]
        name, table, column = map(schema_editor.quote_name, names)
        return f"CREATE INDEX {name} ON {table} ({column}({_INDEXED_CHARACTERS}))"

    def remove_sql(self, model: Any, schema_editor: Any, **kwargs: Any) -> Any:
        if not _keeps_json_as_text(schema_editor.connection):
            return _NO_STATEMENT
        return super().remove_sql(model, schema_editor, **kwargs)


def json_is_one_of(column: str, values: Sequence[str | int]) -> models.Q:
    """Return the condition in the form that a `JsonIndex` can answer."""
    if not _keeps_json_as_text(connection):
        return models.Q(*((column, value) for value in values), _connector=models.Q.OR)
    text = models.Func(column, template="%(expressions)s", output_field=models.TextField())
    return models.Q(In(text, [json.dumps(value) for value in values]))
