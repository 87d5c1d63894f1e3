"""The schedule of each release's database, upgraded and run by this code."""

import json
import sqlite3
from contextlib import closing

import pytest

from tests.compatibility import RELEASES_DIR, releases_with, stored
from tests.live_server import Site

TABLE = "django_celery_beat_periodictask"
RUN_THE_SCHEDULE = """
import json, sys
from lexicon.jobs import SCHEDULE
from lexicon.jobs.schedule import run_due_jobs

called = set()
sys.setprofile(lambda frame, event, argument: called.add(frame.f_code))
run_due_jobs()
sys.setprofile(None)
ran = {title: job.name for title, (job, _) in SCHEDULE.items() if job.function.__code__ in called}
print(json.dumps(ran))
"""


@pytest.mark.parametrize("release", releases_with(stored.SQLiteStore.ARCHIVE))
def test_every_scheduled_job_gets_its_fixed_name_and_runs(release, tmp_path):
    store = stored.SQLiteStore(tmp_path)
    stored.unpack(RELEASES_DIR / release, store)
    titles = {row["id"]: row["name"] for row in store.tables()[TABLE]}
    # With the operator's own titles, only the job's name identifies a row.
    with closing(sqlite3.connect(tmp_path / store.FILE)) as database, database:
        database.execute(f"UPDATE {TABLE} SET name = id, last_run_at = '2020-01-01 00:00:00'")

    site = Site(tmp_path, store.env)
    site.run("migrate")
    finished = site.run("shell", "--no-imports", "-c", RUN_THE_SCHEDULE)

    ran, rows = json.loads(finished.stdout), store.tables()[TABLE]
    assert len(titles) >= 8
    assert {titles[row["id"]]: row["task"] for row in rows if row["id"] in titles} == ran
    assert len({row["task"] for row in rows}) == len(rows)
    assert "failed" not in finished.stderr
