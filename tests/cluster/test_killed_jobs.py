"""Jobs that kill the process that runs them, and cancelling one that is under way."""

import re
import sqlite3
from contextlib import closing

import pytest

from tests.cluster.fatal_files import FATAL, FATAL_IN_CHUNK
from tests.cluster.servers import Site
from tests.cluster.servers.process import Server, free_port
from tests.cluster.servers.site import MANAGE
from tests.live_server import wait_until

CONSOLE = """
from django.conf import settings
from django.contrib.auth.models import User
from django.test import Client
from tests.files.jobs import upload
settings.ALLOWED_HOSTS = ["testserver"]
console = Client()
console.force_login(User.objects.get_or_create(username="a", is_staff=True, is_superuser=True)[0])
"""
START = {
    "import": "console.post('/admin/import/', {'file': upload('a.txt', %r)})",
    "scan": "console.post('/admin/scans/', {'file': upload('a.txt', %r), 'policy': 'default'})",
    "search": """console.post('/admin/suggestions/', {
        'file': upload('a.txt', %r), 'seeds': 'a', 'source': 'upload', 'top': 1})""",
}
LOSE_MESSAGES = "from lexicon.jobs import Job; Job.enqueue = lambda *args: None\n"
# The other jobs must then run again because Celery delivers their messages again.
RESUME_ONLY_SCANS = """
from django_celery_beat.models import IntervalSchedule, PeriodicTask
PeriodicTask.objects.exclude(name="Resume stalled scans").update(enabled=False)
IntervalSchedule.objects.update(every=1)
"""
TABLES = ("imports_wordimport", "scans_scan", "suggestions_search")


def deaths(site):
    path = site.folder / "deaths"
    return len(path.read_text()) if path.exists() else 0


def test_jobs_that_kill_a_celery_child_fail_and_the_worker_goes_on(site, mariadb):
    site.settings["SCAN_STALL_SECONDS"] = 2
    starts = [*(code % FATAL for code in START.values()), START["scan"] % FATAL_IN_CHUNK]
    site.python(CONSOLE + RESUME_ONLY_SCANS + "\n".join(starts))
    site.worker("--include", "tests.cluster.fatal_files", "--concurrency", 4, wait=False)
    site.beat(wait=False)

    def errors():
        name = site.settings["DATABASE_URL"].rpartition("/")[2]
        found = (
            mariadb.sql(f"SELECT error FROM {each} ORDER BY id", database=name) for each in TABLES
        )
        return [error for rows in found for (error,) in rows]

    wait_until(lambda: all(errors()), 240, what="the jobs to fail", interval=0.5)
    assert re.findall(r"interrupted (\d) times", " ".join(errors())) == ["3", "3", "6", "3"]
    assert 4 <= deaths(site) <= 15


@pytest.fixture
def single_host(tmp_path):
    with Site(tmp_path) as site:
        site.manage("migrate")
        yield site


def sql(site, statement):
    with closing(sqlite3.connect(site.folder / "data/wordguard.sqlite3", 60)) as database, database:
        return database.execute(statement).fetchall()


def make_import_overdue(site):
    sql(site, "UPDATE imports_wordimport SET touched_at = datetime('now', '-1 hour')")
    sql(site, "UPDATE django_celery_beat_periodictask SET last_run_at = '2020-01-01 00:00:00'")


def test_import_that_kills_the_server_fails_after_three_restarts(single_host):
    site = single_host
    site.python(CONSOLE + LOSE_MESSAGES + START["import"] % FATAL)
    # Python imports this module at start, in the server's workers too.
    (site.folder / "sitecustomize.py").write_text("import tests.cluster.fatal_files")
    site.import_path.append(site.folder)
    command = [*MANAGE, "serve", "--port", free_port(), "--workers", 1]
    server = Server("web", site.folder, command, site.env())

    def serve_until(condition):
        make_import_overdue(site)
        try:
            server.start(wait=False)
            return wait_until(condition, 90, interval=0.2)
        finally:
            server.kill()

    for count in (1, 2, 3):
        serve_until(lambda count=count: deaths(site) == count)
    errors = serve_until(lambda: sql(site, "SELECT error FROM imports_wordimport WHERE error > ''"))
    assert ("interrupted 3 times" in errors[0][0], deaths(site)) == (True, 3)


CANCEL_WHILE_SAVING = """
from lexicon.imports.models import WordImport
from lexicon.models import Word
from tests.live_server import wait_until
settings.WORDGUARD_REDIS_URL = ""
words = "".join(f"word{number}\\n" for number in range(60_000))
url = console.post("/admin/import/", {"file": upload("a.txt", words)})["Location"]
wait_until(lambda: not console.get(url + "?progress").json()["busy"], 120, interval=0.2)
console.post(url + "confirm/1/", {"skip_bad": "on"})
wait_until(lambda: console.get(url + "?progress").json().get("stage") == "Saving")
assert "Nothing was imported." in console.post(url + "discard/", follow=True).text
from lexicon import services
services.word_create(text="later", author="test")  # waits for the import's transaction
print(Word.objects.count(), WordImport.objects.count())
"""


@pytest.mark.parametrize("installation", ["single_host", "site"])
def test_import_is_cancelled_while_it_saves(request, installation):
    assert request.getfixturevalue(installation).python(CONSOLE + CANCEL_WHILE_SAVING) == "1 0"
