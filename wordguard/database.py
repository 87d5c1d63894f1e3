"""Setting up the database, by one process at a time."""

import sqlite3
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management import CommandError, call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from filelock import FileLock

from wordguard.mysql.locks import named_lock

_LOCK_SECONDS = 3600
# Earlier releases take only 999 variables in a statement.
_OLDEST_SQLITE = (3, 32)


def require_recent_sqlite() -> None:
    """Raise ImproperlyConfigured if the database is SQLite and its library is too old."""
    if connection.vendor == "sqlite" and sqlite3.sqlite_version_info < _OLDEST_SQLITE:
        raise ImproperlyConfigured(
            f"Wordguard needs SQLite 3.32 or later, and this Python has {sqlite3.sqlite_version}. "
            "Use a Python with a newer SQLite, or set WORDGUARD_DATABASE_URL to use MySQL."
        )


@contextmanager
def set_up_lock() -> Iterator[None]:
    if connection.vendor != "mysql":
        require_recent_sqlite()
        settings.DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)
        with FileLock(settings.DATA_DIR / "set_up.lock"):
            yield
        return
    with named_lock("wordguard", _LOCK_SECONDS) as is_held:
        if not is_held:
            raise CommandError("Another process has been migrating this database for an hour.")
        yield


def database_set_up() -> None:
    """Make the tables and first rows if they are missing."""
    with set_up_lock():
        executor = MigrationExecutor(connection)
        if not executor.migration_plan(executor.loader.graph.leaf_nodes()):
            return
        # Other hosts may still run the old code, so upgrading a shared database is a decision.
        if connection.vendor == "mysql" and executor.loader.applied_migrations:
            raise CommandError("The database is of an older release. Run: wordguard migrate")
        migrate()


def migrate() -> None:
    # Standard output belongs to the command: it may be a key or an export.
    with redirect_stdout(sys.stderr):
        call_command("migrate", interactive=False, verbosity=0)
