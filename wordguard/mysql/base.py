"""MySQL's usual collations call different emoji, `a` and `á`, and `a` and `a ` equal.

Tables are therefore created with a binary collation, whatever the database's default, and
the case-insensitive lookups, which would lean on the collation, lower-case both sides.
"""

from typing import Any

from django.db.backends.mysql import base, operations, schema

from .liveness import Breaker, cut_if_silent, keep_alive

_breaker = Breaker()
_CASELESS_LOOKUPS = ("iexact", "icontains", "istartswith", "iendswith")


class DatabaseSchemaEditor(schema.DatabaseSchemaEditor):
    def table_sql(self, model: Any) -> tuple[str, list[Any]]:
        sql, params = super().table_sql(model)
        is_mariadb = self.connection.mysql_is_mariadb  # type: ignore[attr-defined]
        collation = "utf8mb4_nopad_bin" if is_mariadb else "utf8mb4_0900_bin"
        return f"{sql} ENGINE=InnoDB CHARACTER SET utf8mb4 COLLATE {collation}", params


class DatabaseOperations(operations.DatabaseOperations):
    def lookup_cast(self, lookup_type: str, internal_type: str | None = None) -> str:
        cast = super().lookup_cast(lookup_type, internal_type)
        return f"LOWER({cast})" if lookup_type in _CASELESS_LOOKUPS else cast


class DatabaseWrapper(base.DatabaseWrapper):
    SchemaEditorClass = DatabaseSchemaEditor
    ops_class = DatabaseOperations
    operators = base.DatabaseWrapper.operators | dict.fromkeys(_CASELESS_LOOKUPS, "LIKE LOWER(%s)")

    def get_new_connection(self, conn_params: Any) -> Any:
        with _breaker.attempt():
            connection = super().get_new_connection(conn_params)
        keep_alive(connection.fileno())
        return connection

    def is_usable(self) -> bool:
        try:
            with cut_if_silent(self.connection.fileno()):
                return super().is_usable()
        except (OSError, self.Database.Error):
            return False
