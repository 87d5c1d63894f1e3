"""The `wordguard` command, which is also manage.py."""

import os
import sys
from importlib.metadata import PackageNotFoundError, version
from typing import NoReturn

import django
from django.core.exceptions import ImproperlyConfigured
from django.core.management import CommandError, execute_from_command_line, get_commands
from django.db import OperationalError, connection

from lexicon.outages import is_disk_full
from wordguard.database import database_set_up, set_up_lock

# These need no tables, or must find the database as it is.
_WITHOUT_SET_UP = {
    "celery",
    "check",
    "collectstatic",
    "compilemessages",
    "dbshell",
    "diffsettings",
    "findstatic",
    "install_rocketmq",
    "makemessages",
    "makemigrations",
    "move_to_mysql",
    "serve",
    "showmigrations",
    "spectacular",
    "sqlmigrate",
    "squashmigrations",
}


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "wordguard.settings")
    if sys.argv[1:] in (["--version"], ["version"]):
        print(_version())
        return
    command = sys.argv[1] if len(sys.argv) > 1 else "help"
    try:
        _run(command)
    except (ImproperlyConfigured, CommandError) as error:
        _fail(command, str(error))
    except (OperationalError, OSError) as error:
        if is_disk_full(error):
            _fail(command, "the disk is full. Free some space and try again.")
        if isinstance(error, OSError):
            raise
        _fail(command, f"the database cannot be used: {error}")


def _fail(command: str, reason: str) -> NoReturn:
    print(f"Error: {reason}", file=sys.stderr)
    # For `scan`, 1 means that it found what --fail-on names.
    sys.exit(2 if command == "scan" else 1)


def _run(command: str) -> None:
    django.setup()
    if (
        command in _WITHOUT_SET_UP
        or command not in get_commands()
        or {"-h", "--help"} & {*sys.argv}
    ):
        execute_from_command_line()
    elif command == "migrate":
        with set_up_lock():
            execute_from_command_line()
    else:
        # `doctor` checks a shared database, and must not change it or need it to be up.
        if command != "doctor" or connection.vendor == "sqlite":
            database_set_up()
        execute_from_command_line()


def _version() -> str:
    try:
        return f"Wordguard {version('wordguard')}"
    except PackageNotFoundError:
        return "Wordguard, from a checkout that is not installed"
