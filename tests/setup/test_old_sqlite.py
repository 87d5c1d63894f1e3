import sys

import pytest

from tests.live_server import ROOT, Site

REFUSAL = "needs SQLite 3.32 or later, and this Python has 3.31.1"
COMMAND = "from wordguard.cli import main; main()"


def site_with(version, folder, program):
    pretend = (
        "import sqlite3; "
        f"sqlite3.sqlite_version_info = {version}; "
        f"sqlite3.sqlite_version = '{'.'.join(map(str, version))}'; "
    )
    return Site(folder, {"PYTHONPATH": str(ROOT)}, [sys.executable, "-c", pretend + program])


@pytest.mark.parametrize("command", ["migrate", "doctor", "showmigrations"])
def test_commands_refuse_an_old_sqlite_by_name(tmp_path, command):
    result = site_with((3, 31, 1), tmp_path, COMMAND).run(command, check=False)
    assert result.returncode == 1
    assert REFUSAL in result.stderr
    assert "Traceback" not in result.stderr


def test_command_that_opens_no_database_runs_on_an_old_sqlite(tmp_path):
    assert "DATABASES" in site_with((3, 31, 1), tmp_path, COMMAND).run("diffsettings").stdout


def test_oldest_supported_sqlite_is_accepted(tmp_path):
    assert "lexicon" in site_with((3, 32, 0), tmp_path, COMMAND).run("showmigrations").stdout
