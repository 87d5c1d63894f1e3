"""The database backend, which compares text exactly.

MySQL's usual collations call different emoji, `a` and `á`, and `a` and `a ` equal.
Tables are therefore created with a binary collation, whatever the database's default, and
the case-insensitive lookups, which would lean on the collation, lower-case both sides.
"""

from typing import Any

from django.db.backends.mysql import base, operations, schema

from lexicon.outages import CircuitBreaker
from wordguard.mysql.driver import SESSION, Connection
from wordguard.mysql.liveness import SILENCE_SECONDS, disconnect_on_timeout, keep_alive

_breaker = CircuitBreaker(slow_seconds=SILENCE_SECONDS)
_CASELESS_LOOKUPS = ("iexact", "icontains", "istartswith", "iendswith")
# Oracle's MySQL sorts rows with their JSON values, and fails if one is larger than this buffer.
# It takes only as much of it as a sort needs.
_ORACLE_SESSION = {"sort_buffer_size": 32 << 20}


class DatabaseSchemaEditor(schema.DatabaseSchemaEditor):
    def table_sql(self, model: Any) -> tuple[str, list[Any]]:
        sql, params = super().table_sql(model)
        is_mariadb = self.connection.mysql_is_mariadb  # type: ignore[attr-defined]
        collation = "utf8mb4_nopad_bin" if is_mariadb else "utf8mb4_0900_bin"
        # The older row formats index at most 191 characters, and keep long texts' starts inline.
        storage = "ENGINE=InnoDB ROW_FORMAT=DYNAMIC"
        return f"{sql} {storage} CHARACTER SET utf8mb4 COLLATE {collation}", params


class DatabaseOperations(operations.DatabaseOperations):
    def lookup_cast(self, lookup_type: str, internal_type: str | None = None) -> str:
        cast = super().lookup_cast(lookup_type, internal_type)
        return f"LOWER({cast})" if lookup_type in _CASELESS_LOOKUPS else cast


class DatabaseWrapper(base.DatabaseWrapper):
    SchemaEditorClass = DatabaseSchemaEditor
    ops_class = DatabaseOperations
    operators = base.DatabaseWrapper.operators | dict.fromkeys(_CASELESS_LOOKUPS, "LIKE LOWER(%s)")

    def get_new_connection(self, conn_params: Any) -> Any:
        with _breaker.attempt(), self.wrap_database_errors:
            connection = Connection(**conn_params)
        keep_alive(connection.fileno())
        return connection

    def init_connection_state(self) -> None:
        super().init_connection_state()
        session = SESSION if self.mysql_is_mariadb else SESSION | _ORACLE_SESSION
        with self.cursor() as cursor:
            cursor.execute("SET " + ", ".join(f"{name} = {n}" for name, n in session.items()))

    def is_usable(self) -> bool:
        try:
            with disconnect_on_timeout(self.connection.fileno()):
                return super().is_usable()
        except (OSError, self.Database.Error):
            return False
