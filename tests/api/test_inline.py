"""A real server answers short texts on its event loop, as its ordinary view would."""

import asyncio
import json
import sqlite3
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from unittest.mock import Mock

import pytest
from django.db import DataError, OperationalError

from detection.api import group_commit
from detection.api.inline import INLINE_BODY_BYTES
from tests.live_server import LiveServer
from wordguard.server import bridge

TOKEN = "a-token-for-the-metrics"


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    env = {"WORDGUARD_HTTPS": "true", "WORDGUARD_METRICS_TOKEN": TOKEN}
    with LiveServer(tmp_path_factory.mktemp("inline"), env) as server:
        server.key = server.run("create_key", "manager", "--manage").stdout.strip()
        for text, rank in [("笨蛋", "low"), ("赌博", "medium"), ("色情", "high")]:
            server.add(text, rank=rank)
        yield server


def post(server, body, padding=0, key=None, **headers):
    """Padding makes the body too long for the event loop, and changes nothing else."""
    with server.connect() as connection:
        data = json.dumps(body) + " " * padding
        connection.request(
            "POST", "/api/v1/detect", data, {"x-api-key": key or server.key, **headers}
        )
        response = connection.getresponse()
        answer = json.loads(response.read())
    shown = {name: value for name, value in response.getheaders() if name != "date"}
    return response.status, shown, answer


@pytest.mark.parametrize("headers", [{}, {"X-Forwarded-Proto": "https"}])
@pytest.mark.parametrize(
    "body",
    [
        {"text": "你好"},
        {"text": "😀<b>笨蛋", "id": 7, "highlight": True, "offsets": "utf16", "format": "html"},
        {"text": "笨蛋", "policy": "nickname", "user": "u", "ip": "::1"},
        {"text": "你个笨", "partial": True},
        {"text": 5},
        {"text": "你好", "policy": "unknown"},
        [],
    ],
)
def test_answers_and_headers_are_those_of_the_view(server, body, headers):
    assert post(server, body, **headers) == post(server, body, INLINE_BODY_BYTES, **headers)


def test_a_key_is_checked_and_charged_once(server):
    key = server.run("create_key", "limited", "--rate", "3/hour", "--hide", "hits").stdout.strip()
    results = [post(server, {"text": "笨蛋"}, key=key) for _ in range(4)]
    assert [status for status, _headers, _answer in results] == [200, 200, 200, 429]
    assert "hits" not in results[2][2] and "retry-after" in results[3][1]
    assert post(server, {"text": "笨蛋"}, key="wg_wrong")[0] == 401


def test_each_of_many_callers_gets_its_own_committed_review(server):
    def requests_counted():
        lines = server.request("GET", "/metrics", key=TOKEN).body.splitlines()
        name = 'wordguard_requests_total{route="detect",status="200"}'
        return sum(float(line.split()[-1]) for line in lines if line.startswith(name))

    def stored_id(number):
        review_id = server.detect(f"赌博{number}", id=number)["review_id"]
        return server.api("GET", f"reviews/{review_id}")["request_id"]

    before = requests_counted()
    with ThreadPoolExecutor(16) as pool:
        assert list(pool.map(stored_id, range(200))) == list(range(200))
    assert requests_counted() - before == 200


def test_a_locked_database_refuses_reviews_and_other_verdicts_stand(server):
    file = server.folder / "data" / "wordguard.sqlite3"
    with closing(sqlite3.connect(file)) as database, ThreadPoolExecutor(3) as pool:
        database.execute("BEGIN IMMEDIATE")
        first = pool.submit(post, server, {"text": "赌博"})
        time.sleep(0.5)
        later = pool.submit(post, server, {"text": "色情"})
        status, headers, _answer = post(server, {"text": "赌博"})
        blocked = later.result()
        assert server.detect("笨蛋")["action"] == "mask"
        database.rollback()
    assert (blocked[0], blocked[2]["action"], blocked[2]["review_id"]) == (200, "block", None)
    assert (status, headers["retry-after"]) == (503, "5")
    assert first.result()[0] in (200, 503)  # 503 if the daily counts were being written


def stored_together(monkeypatch, store):
    """Store "first", and "a" and "b" during its commit. Return their outcomes and the groups."""
    groups, may_commit = [], threading.Event()

    def recording(submissions):
        groups.append(submissions)
        may_commit.wait()
        return store(submissions)

    async def run():
        writer = group_commit.GroupWriter(spare_threads=None)
        first = asyncio.create_task(writer.store("first"))
        while not groups:
            await asyncio.sleep(0.001)
        later = [asyncio.create_task(writer.store(text)) for text in "ab"]
        await asyncio.sleep(0)
        assert not first.done()
        may_commit.set()
        return await asyncio.gather(first, *later, return_exceptions=True)

    monkeypatch.setattr(group_commit, "reviews_store", recording)
    monkeypatch.setattr(group_commit, "OVERDUE_SECONDS", 60)
    return asyncio.run(run()), groups


def test_texts_that_arrive_during_a_commit_share_the_next(monkeypatch):
    outcomes, groups = stored_together(monkeypatch, lambda texts: list(map(len, texts)))
    assert (outcomes, groups) == ([5, 1, 1], [["first"], ["a", "b"]])


@pytest.mark.parametrize(
    ("error", "b_is_stored"), [(DataError(), True), (OperationalError(), False)]
)
def test_a_bad_text_fails_alone_and_an_outage_fails_the_group(monkeypatch, error, b_is_stored):
    def store(texts):
        if "a" in texts:
            raise error
        return list(map(len, texts))

    assert stored_together(monkeypatch, store)[0] == [5, error, 1 if b_is_stored else error]


def test_texts_are_stored_while_an_earlier_commit_hangs(monkeypatch):
    hanging, may_commit = threading.Event(), threading.Event()

    def store(texts):
        if texts == ["first"]:
            hanging.set()
            may_commit.wait(30)
        return list(map(len, texts))

    async def run():
        writer = group_commit.GroupWriter(ThreadPoolExecutor(1))
        first = asyncio.create_task(writer.store("first"))
        await asyncio.to_thread(hanging.wait)
        stored = [await writer.store("a"), await writer.store("bb")]
        assert not first.done()
        may_commit.set()
        return [*stored, await first, await writer.store("ccc")]

    monkeypatch.setattr(group_commit, "reviews_store", store)
    assert asyncio.run(run()) == [1, 2, 5, 3]


def test_busy_request_threads_do_not_hold_up_storing(monkeypatch):
    monkeypatch.setattr(group_commit, "reviews_store", lambda texts: [7])
    is_done = threading.Event()
    with ThreadPoolExecutor(1) as busy:
        other_request = busy.submit(is_done.wait, 30)
        assert asyncio.run(group_commit.GroupWriter(busy).store("a")) == 7
        assert not other_request.done()
        is_done.set()


def test_a_crash_on_the_event_loop_is_a_500_in_our_own_log(monkeypatch, caplog):
    async def crash(*arguments):
        raise ValueError

    monkeypatch.setattr(bridge, "_environ", lambda scope: {"PATH_INFO": "/", "wsgi.url_scheme": ""})
    monkeypatch.setattr(bridge.Bridge, "_respond", crash)
    protocol = Mock()
    asyncio.run(bridge.Bridge(None, 1).__rsgi__(Mock(method="POST"), protocol))
    status, _headers, body = protocol.response_bytes.call_args.args
    assert (status, json.loads(body)) == (500, {"detail": "A server error occurred."})
    assert [record.exc_info[0] for record in caplog.records] == [ValueError]
