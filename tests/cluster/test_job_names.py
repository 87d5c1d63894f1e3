"""Celery messages during an upgrade from release 1.0.0, which named jobs by their module paths."""

import json

import redis

from tests.live_server import wait_until

RELEASED_MESSAGES = {
    "detection.cluster.tasks.expire_words": [],
    "detection.cluster.tasks.prune_history": [],
    "detection.cluster.tasks.sweep_outbox": [],
    "detection.scans.import_tasks.import_run": [1, 1],
    "detection.scans.import_tasks.imports_tidy": [],
    "detection.scans.tasks.scan_split": [1],
    "detection.scans.tasks.scan_work": [1],
    "detection.scans.tasks.scans_prune": [],
    "detection.scans.tasks.scans_resume": [],
    "detection.suggestions.tasks.search_run": [1],
    "detection.suggestions.tasks.searches_tend": [],
    "detection.tasks.logs_prune": [],
}


def test_old_workers_know_the_names_sent_and_new_workers_take_both(site, redis_url):
    messages = RELEASED_MESSAGES | {"imports.run": [1, 1], "words.expire": []}
    site.python(f"""
from lexicon.imports.tasks import import_run
from lexicon.jobs import app
import_run.enqueue(1, 1)
for name, arguments in {messages!r}.items():
    app.send_task(name, arguments)
""")
    with redis.Redis.from_url(redis_url) as client:
        first = json.loads(client.lindex("wordguard:celery:jobs", -1))
    assert first["headers"]["task"] == "detection.scans.import_tasks.import_run"

    worker = site.worker()
    wait_until(lambda: worker.output.count("succeeded") == len(messages) + 1, what="every job")
