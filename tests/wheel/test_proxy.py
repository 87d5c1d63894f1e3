"""deploy/nginx.conf on a real nginx, in front of a server with deploy/compose.yaml's settings."""

import getpass
import json
import re
import sqlite3
from contextlib import closing

import pytest
import yaml

from tests.cluster.servers import Server, free_port
from tests.cluster.servers.process import HOST, is_listening, program
from tests.live_server import ROOT, LiveServer, wait_until
from tests.wheel.installing import run

NAME = "wordguard.example.com"
CALLER = "127.0.0.9"
# These name other containers. test_deployment.py runs with such servers.
BACKING_SERVERS = ("WORDGUARD_DATABASE_URL", "WORDGUARD_REDIS_URL", "WORDGUARD_ROCKETMQ_NAMESRV")


def compose_settings():
    """Return the web service's environment, with loopback in place of its network's gateway."""
    text = (ROOT / "deploy/compose.yaml").read_text()
    compose = yaml.safe_load(re.sub(r"\$\{\w+:-(.*?)\}", r"\1", text))
    gateway = compose["networks"]["default"]["ipam"]["config"][0]["gateway"]
    return {
        name: str(value).replace(gateway, HOST)
        for name, value in compose["services"]["web"]["environment"].items()
        if name not in BACKING_SERVERS
    }


class Nginx(Server):
    def __init__(self, folder, upstream):
        self.port = free_port()
        site = (ROOT / "deploy/nginx.conf").read_text()
        for example, local in {
            "127.0.0.1:8000": upstream,
            "listen 443": f"listen {HOST}:{self.port}",
            "/etc/ssl/wordguard": str(folder),
            "/var/log/nginx": str(folder),
        }.items():
            assert example in site
            site = site.replace(example, local)
        kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        scratch = "".join(f"{kind}_temp_path {kind};" for kind in kinds)
        (folder / "nginx.conf").write_text(
            f"daemon off; user {getpass.getuser()}; pid nginx.pid; error_log error.log;\n"
            f"events {{}} http {{ access_log access.log; {scratch}\n{site} }}"
        )
        request = f"req -x509 -nodes -newkey rsa:2048 -subj /CN={NAME}"
        run("openssl", *request.split(), "-keyout", "key.pem", "-out", "fullchain.pem", cwd=folder)
        options = ["-p", folder, "-c", "nginx.conf", "-e", "error.log"]
        super().__init__("nginx", folder, [program("nginx", "nginx"), *options])
        self.url = f"https://{NAME}:{self.port}"

    def is_ready(self):
        return is_listening(self.port)

    def curl(self, path, *options):
        """Return the status and body of the last answer. Cookies last between calls."""
        command = ["curl", "--silent", "--show-error", "--noproxy", "*", "--interface", CALLER]
        command += ["--resolve", f"{NAME}:{self.port}:{HOST}", "--cacert", "fullchain.pem"]
        command += ["--cookie", "cookies", "--cookie-jar", "cookies", "--location"]
        printed = run(*command, "-w", "%{http_code}", *options, self.url + path, cwd=self.folder)
        return int(printed[-3:]), printed[:-3]

    def submit(self, path, *options):
        """Post a console form with the headers of a browser."""
        token = re.search(r'name="csrfmiddlewaretoken" value="(\w+)"', self.curl(path)[1])[1]
        browser = ["-H", f"Origin: {self.url}", "--referer", self.url + path]
        return self.curl(path, *browser, "-F", f"csrfmiddlewaretoken={token}", *options)

    def log_in(self, password):
        (self.folder / "cookies").unlink(missing_ok=True)
        return self.submit("/admin/login/", "-F", "username=admin", "-F", f"password={password}")


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with LiveServer(tmp_path_factory.mktemp("web"), compose_settings()) as server:
        yield server


@pytest.fixture(scope="module")
def nginx(server, tmp_path_factory):
    with Nginx(tmp_path_factory.mktemp("nginx"), server.url.removeprefix("http://")) as nginx:
        yield nginx


@pytest.fixture(scope="module")
def manage_key(server):
    key = server.run("create_key", "operator", "--manage").stdout.strip()
    wait_until(lambda: server.request("GET", "/api/v1/scans", key=key).status == 200)
    return ["-H", f"Authorization: Bearer {key}"]


def file_of(megabytes, folder):
    with (path := folder / "posts.txt").open("wb") as file:
        file.truncate(megabytes << 20)
    return path


def test_administrator_logs_in(server, nginx):
    status, page = nginx.log_in(server.password)
    assert status == 200
    assert "/admin/logout/" in page


def test_failed_login_counts_against_the_caller_and_not_the_proxy(server, nginx):
    nginx.log_in("wrong")
    with closing(sqlite3.connect(server.folder / "data/wordguard.sqlite3")) as database:
        addresses = database.execute("SELECT ip_address FROM axes_accessattempt").fetchall()
    assert addresses == [(CALLER,)]


@pytest.mark.parametrize("path", ["/api/v1/detect", "/v1/moderations", "/admin/login/"])
@pytest.mark.parametrize("header", ["Expect:", "Transfer-Encoding: chunked"])
def test_body_of_100_mb_gets_a_413_that_names_the_limit(nginx, manage_key, path, header, tmp_path):
    body = ["-X", "POST", "-H", header, "--upload-file", file_of(100, tmp_path)]
    status, answer = nginx.curl(path, *manage_key, *body)
    assert (status, json.loads(answer)) == (413, {"detail": "A request body holds at most 16 MB."})


def test_upload_past_its_limit_gets_a_413_that_names_it(nginx, manage_key, tmp_path):
    status, answer = nginx.curl(
        "/api/v1/scans", *manage_key, "-F", f"file=@{file_of(1100, tmp_path)}"
    )
    assert status == 413
    assert "at most 1024 MB" in json.loads(answer)["detail"]


@pytest.mark.parametrize(
    "path", ["/api/v1/scans", "/admin/import/", "/admin/scans/", "/admin/suggestions/"]
)
def test_upload_may_be_larger_than_other_bodies(server, nginx, manage_key, path, tmp_path):
    # Under a name that no form has, so that Wordguard answers without starting a job.
    upload = ["-F", f"other=@{file_of(20, tmp_path)}"]
    if path.startswith("/api/"):
        assert nginx.curl(path, *manage_key, *upload)[0] == 400
    else:
        nginx.log_in(server.password)
        assert nginx.submit(path, *upload)[0] == 200


def test_upload_of_100_mb_with_a_wrong_key_gets_a_401(nginx, tmp_path):
    upload = ["-H", "Authorization: Bearer wrong", "-F", f"file=@{file_of(100, tmp_path)}"]
    assert nginx.curl("/api/v1/scans", *upload)[0] == 401


def test_logs_hold_no_query_string_when_requests_fail(tmp_path):
    path, referer = "/api/v1/reviews?user=alice", ["--referer", "https://example.com/?q=alice"]
    with Nginx(tmp_path, f"{HOST}:{free_port()}") as nginx:
        assert nginx.curl(path, *referer)[0] == 502
        assert nginx.curl(path, *referer, "--upload-file", file_of(100, tmp_path))[0] == 413
    logs = "".join(log.read_text() for log in tmp_path.glob("*.log"))
    assert "GET /api/v1/reviews 502" in logs
    assert "alice" not in logs
