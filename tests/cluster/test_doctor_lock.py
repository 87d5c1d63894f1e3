import signal
import subprocess

import pytest

from tests.cluster.servers import Site

HOLD = """
from lexicon import services
with services.journal("moderator"):
    print("holding", flush=True)
    input()
"""


@pytest.mark.parametrize("database", ["sqlite", "mysql"])
def test_doctor_names_the_frozen_process_that_holds_the_lock(tmp_path, mariadb, database):
    site = Site(tmp_path, DATABASE_URL=mariadb.create_database() if database == "mysql" else "")
    site.manage("migrate")
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with site.popen("shell", "--no-imports", "-c", HOLD, **pipes) as holder:
        try:
            assert holder.stdout.readline() == "holding\n"
            holder.send_signal(signal.SIGSTOP)
            done = site.run("doctor")
        finally:
            holder.kill()
    assert (done.returncode, done.stderr.strip()) == (1, "CommandError: To mend: lock.")
    assert f"by process {holder.pid}" in done.stdout
    assert "kill -CONT" in done.stdout
    assert "The lexicon's lock is free." in site.manage("doctor")
