"""Processes that are stopped with SIGSTOP while they hold locks on MariaDB."""

import os
import signal
import subprocess
from contextlib import closing, contextmanager

import pytest

from tests import live_server
from tests.cluster.servers import MariaDB, Site
from tests.live_server import wait_until

HELD_LOCK = "from detection.cluster.lock_holder import held_lock; print(held_lock())"
# Each function runs in a thread of its own, and `pause()` returns at the first line of input.
PRELUDE = """
import os, sys, threading, time
from django.db import OperationalError, connection, transaction
from detection.models import Client, DecisionClock
from lexicon import services
from wordguard.mysql.locks import named_lock

resumed = threading.Event()

def say(line):
    os.write(1, f"{line}\\n".encode())

def pause():
    say("holding")
    resumed.wait()

def report(work):
    try:
        work()
    except OperationalError:
        outcome = "failed"
    else:
        outcome = "saved"
    Client.objects.count()
    say(f"{work.__name__} {outcome}")

def start(work):
    thread = threading.Thread(target=report, args=[work])
    thread.start()
    return thread
"""
FROZEN = """
def edit():
    with services.journal("moderator"):
        services.word_create(text="lost", author="moderator")
        pause()

def decide():
    with transaction.atomic():
        DecisionClock.objects.select_for_update().get(pk=1)
        pause()

def rename():
    with transaction.atomic():
        Client.objects.update(name="lost")
        pause()

def set_up():
    with named_lock("test", 0):
        pause()
        try:
            Client.objects.count()
        finally:
            connection.close()

def committed():
    connection.ensure_connection()
    commit = connection.connection.commit
    connection.connection.commit = lambda: (commit(), pause())
    with transaction.atomic():
        DecisionClock.objects.create(pk=2)

def queued():
    services.word_create(text=f"queued{threading.get_ident()}", author="moderator")

threads = [start(work) for work in (edit, decide, rename, set_up, committed)]
input()
threads += [start(queued) for _ in range(3)]
input()
resumed.set()
for thread in threads:
    thread.join()
services.word_create(text="thawed", author="moderator")
"""
SLOW = """
from wordguard.mysql.driver import LOCK_LEASE_SECONDS

def rows():
    yield 1, {"text": "first"}
    say("holding")
    end = time.monotonic() + LOCK_LEASE_SECONDS + 4
    while time.monotonic() < end:
        sum(range(10_000))
    yield 2, {"text": "second"}

with named_lock("test", 0):
    services.words_import(rows(), list_name="default", author="importer")
"""


@pytest.fixture(scope="module")
def mariadb(tmp_path_factory):
    """A server with a second user, who has rights on one database and no others."""
    server = MariaDB(tmp_path_factory.mktemp("mariadb"))
    with (server.folder / "init.sql").open("a") as statements:
        statements.write("CREATE DATABASE frozen;\n")
        statements.write("GRANT ALL ON frozen.* TO plain@'127.0.0.1' IDENTIFIED BY 'plain';\n")
    with server:
        yield server


@pytest.fixture(scope="module")
def site(tmp_path_factory, mariadb):
    url = f"mysql://plain:plain@127.0.0.1:{mariadb.port}/frozen"
    with Site(tmp_path_factory.mktemp("frozen"), DATABASE_URL=url) as site:
        site.python("from detection.models import *; DecisionClock.objects.get_or_create(pk=1)")
        yield site


@pytest.fixture(scope="module")
def web(site):
    return site.serve()


@contextmanager
def running(site, code):
    command = [*live_server.COMMAND, "shell", "--no-imports", "-c", PRELUDE + code]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, env=site.env(), text=True, bufsize=1, **pipes) as process:
        try:
            yield process
        finally:
            process.kill()


def test_a_frozen_process_loses_its_locks_and_reports_that_when_it_thaws(site, web, mariadb):
    assert site.python(HELD_LOCK) == "None"
    waiting = "SELECT 1 FROM information_schema.innodb_trx WHERE trx_state = 'LOCK WAIT'"
    with running(site, FROZEN) as process, closing(mariadb.connect("frozen")) as other:
        assert [process.stdout.readline() for _ in range(5)] == ["holding\n"] * 5
        process.stdin.write("\n")
        wait_until(lambda: len(mariadb.sql(waiting)) == 3, what="the queue", interval=0.2)
        os.kill(process.pid, signal.SIGSTOP)

        held = site.python(HELD_LOCK)
        assert f"by process {process.pid} on " in held
        assert held.endswith(", for moderator.")
        # The request would give up before a second thread of the frozen process lost the lock.
        web.add("resumed")
        cursor = other.cursor()
        cursor.execute("SET innodb_lock_wait_timeout = 10")
        assert cursor.execute("SELECT * FROM detection_decisionclock FOR UPDATE") == 2
        assert cursor.execute("SELECT * FROM detection_client WHERE name = 'tests' FOR UPDATE")
        cursor.execute("SELECT GET_LOCK(CONCAT('test-', CRC32(DATABASE())), 10)")
        assert cursor.fetchone() == (1,)

        os.kill(process.pid, signal.SIGCONT)
        outcomes = process.communicate("\n", timeout=60)[0].splitlines()
    assert process.returncode == 0
    failed = {f"{name} failed" for name in ("edit", "decide", "rename", "set_up")}
    assert set(outcomes) >= failed | {"committed saved"}
    assert web.api("GET", "words?search=queued")["count"] == outcomes.count("queued saved")
    wait_until(lambda: web.hits("lost resumed thawed") == ["resumed", "thawed"])


def test_an_import_that_computes_for_longer_than_the_lease_keeps_its_locks(site, web):
    with running(site, SLOW) as process:
        assert process.stdout.readline() == "holding\n"
        late = web.add("late")
        assert process.wait(60) == 0
    assert web.api("GET", "words?search=second")["results"][0]["id"] < late["id"]


def test_a_lock_that_another_program_holds_is_not_blamed_on_the_last_writer(site, web, mariadb):
    web.add("last")
    with closing(mariadb.connect("frozen")) as other:
        other.query("BEGIN")
        other.cursor().execute("SELECT * FROM lexicon_counter FOR UPDATE")
        assert site.python(HELD_LOCK).endswith("by an unknown process.")
