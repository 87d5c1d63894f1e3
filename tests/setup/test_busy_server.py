"""One caller, or one worker, cannot stop the service."""

import http.client
import json
import os
import signal
import socket
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

import pytest

from tests.live_server import COMMAND, ROOT, LiveServer, wait_until

# A short request that takes a thread. The event loop answers a single short text by itself.
IN_A_THREAD = {"Idempotency-Key": "any"}
LONG = "a long and harmless text, " * 4000
# The real application, with shorter waits, and with requests that end when a test says so.
SETTINGS = """
import os, sys, time
from django.core.signals import request_started
from wordguard.settings import *

if os.path.exists("broken") and "--multiprocessing-fork" in sys.orig_argv:
    raise ImportError("this worker cannot start")

def hold(environ, **kwargs):
    from wordguard import server
    from wordguard.server import bridge, receiving
    server._STOP_SECONDS = 1
    bridge.LONG_QUEUE_SECONDS = 2
    receiving.STALL_SECONDS = 2 if os.path.exists("impatient") else 600
    if gate := environ.get("HTTP_X_GATE"):
        open(f"{gate}-entered-{time.monotonic_ns()}", "w").close()
        while not os.path.exists(gate):
            time.sleep(0.02)

request_started.connect(hold)
"""


def held_server(folder, workers=1, **env):
    (folder / "held_settings.py").write_text(SETTINGS)
    env |= {"DJANGO_SETTINGS_MODULE": "held_settings", "PYTHONPATH": f"{folder}:{ROOT}"}
    return LiveServer(folder, env, workers, ["prlimit", "--nofile=256:4096", *COMMAND])


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    env = {"WORDGUARD_MAX_UPLOAD_MB": "1", "WORDGUARD_METRICS_TOKEN": "a-token-for-the-metrics"}
    env["WORDGUARD_ALLOWED_HOSTS"] = "127.0.0.1"
    temporary = tmp_path_factory.mktemp("temporary")
    with held_server(tmp_path_factory.mktemp("busy"), TMPDIR=str(temporary), **env) as server:
        server.key = server.run("create_key", "manager", "--manage").stdout.strip()
        yield server
        assert "Application callable raised" not in server.output
    assert list(temporary.glob("wordguard-download-*")) == []


def send(server, method, path, body=None, **headers):
    headers = {name.replace("_", "-"): value for name, value in headers.items()}
    with server.connect() as connection:
        connection.request(method, path, body, {"Authorization": f"Bearer {server.key}", **headers})
        response = connection.getresponse()
        response.body = response.read()
    return response


def detect(server, text, path="/api/v1/detect", **headers):
    return send(server, "POST", path, json.dumps({"text": text}), **headers)


def start_request(server, path, header, start):
    caller = socket.create_connection(("127.0.0.1", int(server.url.rpartition(":")[2])), 60)
    caller.sendall(f"POST {path} HTTP/1.1\r\nHost: 127.0.0.1\r\n{header}\r\n\r\n{start}".encode())
    return caller


def answer_to(caller):
    response = http.client.HTTPResponse(caller)
    response.begin()
    return response.status, response.read().decode()


def entered(server, gate):
    return len(list(server.folder.glob(f"{gate}-entered-*")))


def workers_of(server):
    tasks = Path(f"/proc/{server.process.pid}/task")
    children = [pid for file in tasks.glob("*/children") for pid in file.read_text().split()]
    return {
        int(pid) for pid in children if "spawn_main" in Path(f"/proc/{pid}/cmdline").read_text()
    }


UNFINISHED = [
    ("Content-Length: 100", '{"text'),
    ("Content-Length: 1000000", '{"text'),
    ("Transfer-Encoding: chunked", '6\r\n{"text\r\n'),
]


def test_hundreds_of_stalled_callers_hold_up_nobody(server):
    with ExitStack() as callers:
        for _ in range(50):
            for path in ("/api/v1/detect", "/api/v1/words", "/admin/login/"):
                for unfinished in UNFINISHED:
                    callers.enter_context(start_request(server, path, *unfinished))
        assert server.request("GET", "/healthz").status == 200
        assert server.hits("hello") == []
        assert detect(server, LONG).status == 200
        assert "Log out" in server.console().open("/admin/")


def test_stalled_body_is_given_up_with_a_408(server):
    (server.folder / "impatient").touch()
    detect(server, "takes the setting", **IN_A_THREAD)
    callers = [start_request(server, "/api/v1/detect", *each) for each in UNFINISHED]
    for caller in callers:
        with caller:
            status, body = answer_to(caller)
            assert (status, "stalled" in body, caller.recv(1)) == (408, True, b"")
    (server.folder / "impatient").unlink()


@pytest.mark.parametrize("length", [100, 100_000])
def test_body_that_is_cut_off_is_not_acted_on(server, length):
    headers = f"Authorization: Bearer {server.key}\r\nContent-Length: {length}"
    headers += "\r\nContent-Type: application/json"
    with start_request(server, "/api/v1/words", headers, '{"text": "halved"}') as caller:
        caller.shutdown(socket.SHUT_WR)
        assert b" 201 " not in caller.recv(100)
    assert server.hits("halved") == []


@pytest.mark.parametrize("ending", ["", "no size\r\n"])
def test_chunked_body_that_is_cut_off_is_not_acted_on(server, ending):
    headers = f"Authorization: Bearer {server.key}\r\nContent-Type: application/json"
    headers += "\r\nTransfer-Encoding: chunked"
    body = '11\r\n{"text":"halved"}\r\n'
    with start_request(server, "/api/v1/words", headers, body + ending) as caller:
        if not ending:
            caller.shutdown(socket.SHUT_WR)
        assert b" 201 " not in caller.recv(100)
    with start_request(
        server, "/api/v1/detect", f"{headers}\r\nTrailer: A", f"{body}0\r\nA: b\r\n\r\n"
    ) as caller:
        assert answer_to(caller)[0] == 200
    assert server.hits("halved") == []


def test_long_request_whose_caller_has_left_the_queue_is_not_run(server):
    with ThreadPoolExecutor(2) as pool:
        for _ in range(2):
            pool.submit(detect, server, LONG, X_Gate="left")
        wait_until(lambda: entered(server, "left") == 2)
        headers = f"X-Gate: left\r\nContent-Length: {len(LONG)}"
        with start_request(server, "/api/v1/detect", headers, LONG):
            time.sleep(0.5)
        server.detect("answered after the disconnection")
        (server.folder / "left").touch()
    assert (detect(server, LONG).status, entered(server, "left")) == (200, 2)


@pytest.mark.parametrize("version", ["--http1.0", "--http2-prior-knowledge"])
def test_other_versions_of_http_are_answered(server, version):
    def curl(path, *options):
        command = ["curl", "-fsS", "--noproxy", "*", version, *options, server.url + path]
        return subprocess.check_output(command, input='{"text": "hello"}', text=True)

    assert "content-length: 16" in curl("/healthz", "--head")
    assert len(curl("/static/console/theme.css", "--range", "0-9")) == 10
    body = ["--data-binary", "@-"] if version == "--http1.0" else ["-X", "POST", "-T", "-"]
    assert '"pass"' in curl("/api/v1/detect", "--oauth2-bearer", server.key, *body)


def test_long_requests_queue_for_their_own_threads(server):
    with ThreadPoolExecutor(8) as pool:
        held = [pool.submit(detect, server, LONG, X_Gate="long") for _ in range(2)]
        wait_until(lambda: entered(server, "long") == 2)
        waiting = [pool.submit(detect, server, LONG, X_Gate="long") for _ in range(4)]
        assert detect(server, "hello", **IN_A_THREAD).status == 200
        refused = [each.result() for each in waiting]
        as_openai = json.loads(detect(server, LONG, "/v1/moderations").body)
        queued = pool.submit(detect, server, LONG)
        (server.folder / "long").touch()
        assert [each.result().status for each in (*held, queued)] == [200] * 3
    assert {(each.status, each.headers["Retry-After"]) for each in refused} == {(503, "5")}
    assert "Too many long requests" in as_openai["error"]["message"]
    assert entered(server, "long") == 2


def test_probes_and_short_texts_are_answered_while_every_thread_is_busy(server):
    with ThreadPoolExecutor(4) as pool:
        held = [
            pool.submit(detect, server, "hello", X_Gate="short", **IN_A_THREAD) for _ in range(4)
        ]
        wait_until(lambda: entered(server, "short") == 4)
        assert [send(server, "GET", path).status for path in ("/healthz", "/readyz")] == [200, 200]
        assert server.detect("hello")["action"] == "pass"
        (server.folder / "short").touch()
        assert [each.result().status for each in held] == [200] * 4


def test_upload_far_past_the_limit_gets_its_error(server):
    def form():
        yield b'--b\r\nContent-Disposition: form-data; name="file"; filename="a.txt"\r\n\r\n'
        yield from [b"a\n" * 500_000] * 30
        yield b"\r\n--b--\r\n"

    kind = "multipart/form-data; boundary=b"
    response = send(server, "POST", "/api/v1/scans", form(), Content_Type=kind)
    assert (response.status, b"at most 1 MB" in response.body) == (413, True)


def test_metrics_and_probes_answer_under_any_host_name(server):
    token = {"Authorization": "Bearer a-token-for-the-metrics", "Host": "10.0.0.7:8000"}
    for path in ("/metrics", "/healthz", "/readyz"):
        assert [send(server, method, path, **token).status for method in ("GET", "HEAD")] == [
            200
        ] * 2
    assert send(server, "GET", "/metrics", Authorization="", Host="10.0.0.7").status == 401
    assert send(server, "GET", "/admin/login/", Host="10.0.0.7").status == 400


def test_callers_that_do_not_read_a_download_hold_up_nobody(server):
    line = "一二三四五六七八九十" * 3
    form = '--b\r\nContent-Disposition: form-data; name="file"; filename="a.txt"\r\n\r\n{}\r\n--b--'
    body = form.format(f"{line}\n" * 10_000 + "a\n" * 30_000).encode()
    started = send(
        server, "POST", "/api/v1/scans", body, Content_Type="multipart/form-data; boundary=b"
    )
    scan = f"scans/{json.loads(started.body)['id']}"
    wait_until(lambda: server.api("GET", scan)["status"] == "done", 120)
    with ExitStack() as callers:
        for _ in range(6):
            connection = callers.enter_context(server.connect())
            headers = {"Authorization": f"Bearer {server.key}"}
            connection.request("GET", f"/api/v1/{scan}/result", headers=headers)
            response = connection.getresponse()
        assert detect(server, "hello", **IN_A_THREAD).status == 200
        result = response.read()
    assert (result.count(b"\n"), len(result) > 5_000_000) == (40_000, True)
    assert response.headers["Content-Length"] == str(len(result))


def test_stop_waits_for_a_request_in_progress(tmp_path):
    with held_server(tmp_path) as server, ThreadPoolExecutor(1) as pool:
        held = pool.submit(detect, server, "hello", X_Gate="last", **IN_A_THREAD)
        wait_until(lambda: entered(server, "last"))
        server.process.terminate()
        wait_until(lambda: not server.is_ready())
        (tmp_path / "last").touch()
        assert held.result().status == 200
        assert server.process.wait(20) == 0


def test_busy_worker_does_not_outlive_a_killed_server(tmp_path):
    with held_server(tmp_path) as server, ThreadPoolExecutor(1) as pool:
        held = pool.submit(detect, server, "hello", X_Gate="never", **IN_A_THREAD)
        wait_until(lambda: entered(server, "never"))
        server.process.kill()
        try:
            assert isinstance(held.exception(30), ConnectionError)
        finally:
            (tmp_path / "never").touch()


def test_workers_that_die_or_freeze_are_replaced(tmp_path):
    with LiveServer(tmp_path, workers=2) as server:
        frozen, dying = wait_until(lambda: len(found := workers_of(server)) == 2 and found)
        os.kill(frozen, signal.SIGSTOP)
        for _ in range(3):
            os.kill(dying, signal.SIGKILL)
            (dying,) = wait_until(lambda dead=dying: workers_of(server) - {frozen, dead})
        wait_until(lambda: len(workers_of(server) - {frozen}) == 2)
        assert f"Worker {frozen} has been stopped" in server.output
        wait_until(server.is_ready)
        assert {server.detect("hello")["action"] for _ in range(20)} == {"pass"}


def test_server_whose_workers_cannot_start_ends_with_an_error(tmp_path):
    (tmp_path / "broken").touch()
    result = held_server(tmp_path).run("serve", "--port", 0, check=False)
    assert result.returncode == 1
    assert "this worker cannot start" in result.stderr
    assert "No worker can start" in result.stderr
