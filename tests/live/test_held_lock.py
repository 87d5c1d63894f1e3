"""Naming the process that holds SQLite's lock."""

import signal
import subprocess
import sys

import pytest

from tests.live_server import Site

HELD_LOCK = "from detection.cluster.lock_holder import held_lock; print(held_lock())"
HOLD = """
from lexicon import services
with services.journal("test"):
    print("holding", flush=True)
    input()
"""


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux lists the holders of locks.")
def test_a_frozen_holder_is_named_until_it_dies(tmp_path):
    site = Site(tmp_path)
    shell = ("shell", "--no-imports", "-c")
    with site.popen(*shell, HOLD, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        try:
            assert holder.stdout.readline() == "holding\n"
            holder.send_signal(signal.SIGSTOP)
            assert (
                f"by process {holder.pid}, which is stopped." in site.run(*shell, HELD_LOCK).stdout
            )
        finally:
            holder.kill()
    assert site.run(*shell, HELD_LOCK).stdout == "None\n"
