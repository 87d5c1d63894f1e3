from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any

from django.apps import apps
from django.conf import settings
from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import Error as DatabaseFailure
from django.db import connection, connections, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.models import Model

from detection.cluster.models import Process
from detection.cluster.sequences import last_ids, last_ids_raise
from lexicon.models import Counter
from lexicon.services.journal import revisions_skip
from lexicon.services.sql import insert_rows

_SOURCE = "sqlite"
_PAGE_SIZE = 2000


class Command(BaseCommand):
    help = "Copy everything from a SQLite file, which stays as it is, to WORDGUARD_DATABASE_URL."

    def add_arguments(self, parser: CommandParser) -> None:
        default = settings.DATA_DIR / "wordguard.sqlite3"
        parser.add_argument("file", nargs="?", type=Path, default=default, help=f"({default})")
        parser.add_argument(
            "--replace", action="store_true", help="Delete what the MySQL database already holds."
        )

    def handle(self, *args: Any, file: Path, replace: bool, **options: Any) -> None:
        if connection.vendor != "mysql":
            raise CommandError("Set WORDGUARD_DATABASE_URL to the MySQL database to fill.")
        try:
            _open_source(file)
            had_tables = bool(connection.introspection.table_names())
            if had_tables and not replace:
                raise CommandError("The MySQL database is not empty. --replace overwrites it.")
            call_command("migrate", verbosity=0)
            rows = _copy_everything(is_replacing=had_tables)
        except DatabaseFailure as error:
            raise CommandError(f"Nothing was moved: {error}") from error
        self.stdout.write(f"Copied {rows:,} rows from {file}.")


def _open_source(file: Path) -> None:
    if not file.is_file():
        raise CommandError(f"There is no file {file}.")
    source = {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": str(file),
        # Holds off a server that was left running, so that the tables agree with each other.
        "OPTIONS": {"transaction_mode": "IMMEDIATE", "timeout": 30},
    }
    connections.settings[_SOURCE] = connections.configure_settings({"default": source})["default"]
    executor = MigrationExecutor(connections[_SOURCE])
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        raise CommandError(
            f"{file} is not from this release. First run `wordguard migrate` on it, "
            "with WORDGUARD_DATABASE_URL unset."
        )


def _copy_everything(*, is_replacing: bool) -> int:
    models = [m for m in apps.get_models(include_auto_created=True) if not m._meta.proxy]
    models = [model for model in models if model._meta.managed and model is not Process]
    with transaction.atomic(_SOURCE):
        # The rows alone would let MySQL issue the ids of deleted ones again.
        last_ids_raise(connection, last_ids(connections[_SOURCE]))
        with connection.constraint_checks_disabled(), transaction.atomic():
            replaced = Counter.objects.first()
            rows = sum(map(_copy, models))
            if is_replacing and replaced:
                past = max(replaced.revision, replaced.last_word_id)
                revisions_skip(past=past, author="move_to_mysql")
    return rows


def _copy(model: type[Model]) -> int:
    with connection.cursor() as cursor:
        cursor.execute(f"DELETE FROM {connection.ops.quote_name(model._meta.db_table)}")
    columns = [str(field.column) for field in model._meta.concrete_fields]
    rows, count = _rows(model), 0
    while page := list(islice(rows, _PAGE_SIZE)):
        insert_rows(model, columns, page)
        count += len(page)
    return count


def _rows(model: type[Model]) -> Iterator[list[Any]]:
    fields = model._meta.concrete_fields
    target = connections["default"]
    rows = model._base_manager.using(_SOURCE).order_by("pk")
    for row in rows.values_list(*(field.attname for field in fields)).iterator(_PAGE_SIZE):
        yield [field.get_db_prep_save(v, target) for field, v in zip(fields, row, strict=True)]
