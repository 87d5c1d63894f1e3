"""Keys, passwords and users' texts stay out of the log, at its most talkative."""

import logging
import sqlite3
import sys
from contextlib import closing, suppress
from urllib.error import HTTPError
from urllib.request import Request

from tests.live_server import ROOT, ConsoleSession, LiveServer, Site, opener, wait_until
from wordguard.logs import RedactingFormatter

TEXT = "confidential7"
FAILING = {
    "DJANGO_SETTINGS_MODULE": "tests.access.failing",
    "PYTHONPATH": str(ROOT),
    "WORDGUARD_LOG_LEVEL": "debug",
}


def send(url, body=None, **headers):
    try:
        with opener().open(Request(url, body, headers), timeout=60) as response:
            return response.status
    except HTTPError as error:
        return error.code


def test_server_logs_no_key_and_no_text(tmp_path):
    with LiveServer(tmp_path, FAILING) as server:
        welcome = server.output
        manager = server.run("create_key", "manager", "--manage").stdout.strip()
        wrong = "wg_" + "x" * 48
        assert server.request("POST", "/api/v1/words", {"text": "赌博"}, manager)[0] == 201
        text = f"赌博 {TEXT}"
        review = server.detect(text, user=TEXT, id=TEXT)["review_id"]
        for method, path, body, key, status in [
            ("POST", "/api/v1/detect/batch", {"items": [{"text": text}]}, None, 200),
            ("POST", "/v1/moderations", {"input": text}, None, 200),
            ("POST", "/api/v1/detect", {"text": text + "\0"}, None, 400),
            ("POST", "/api/v1/detect", {"text": text}, wrong, 401),
            ("GET", f"/api/v1/words?search={TEXT}&key={manager}", None, None, 403),
            ("GET", f"/api/v1/{TEXT}/{manager}", None, None, 404),
            ("GET", f"/api/v1/detect?text={TEXT}", None, None, 405),
            ("POST", f"/api/v1/fail?text={TEXT}", {"text": text}, manager, 500),
        ]:
            assert server.request(method, path, body, key)[0] == status, path

        console = server.console()
        for page in ("queue/", f"detection/review/?q={TEXT}", f"detection/review/{review}/change/"):
            assert TEXT in console.open(f"/admin/{page}")
        for _ in range(5):
            with suppress(HTTPError):
                stranger = ConsoleSession(server.url, "en")
                stranger.submit("/admin/login/", username=manager, password=TEXT)
        assert send(f"{server.url}/admin/try/check/?q={TEXT}", TEXT.encode()) == 403

        with closing(sqlite3.connect(tmp_path / "data" / "wordguard.sqlite3")) as database:
            database.execute("DROP TABLE detection_review")
        assert server.request("POST", "/api/v1/detect", {"text": text})[0] == 503
        assert server.request("DELETE", f"/api/v1/reviews?user={TEXT}")[0] == 503
        wait_until(lambda: "no such table" in server.output)

    log = server.output.removeprefix(welcome)
    for secret in (TEXT, server.key, manager, wrong, server.password):
        assert [line for line in log.splitlines() if secret in line] == []
    # What is needed to find the fault is there.
    for clue in ("/api/v1/fail", 'int(request.GET["text"])', "ValueError", "KeyError"):
        assert clue in log


def test_celery_worker_logs_no_text(tmp_path):
    site = Site(tmp_path, FAILING | {"FAILING_JOB_TEXT": TEXT}, [sys.executable, "-m", "celery"])
    worker = site.run("-A", "wordguard", "worker", "--pool=solo", "--loglevel=info")
    assert "raised unexpected: ValueError" in worker.stderr
    assert "int(text)" in worker.stderr
    assert TEXT not in worker.stdout + worker.stderr


def test_key_in_any_message_is_cut_to_what_the_console_shows():
    record = logging.makeLogRecord({"msg": "at /%s/", "args": ("wg_" + "a1" * 24,)})
    assert RedactingFormatter().format(record) == "at /wg_a1a1a1.../"
