import http.client
import json
import os
import secrets
import subprocess
import sys
from contextlib import ExitStack, closing
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from .process import HOST, USER_CACHE, Server, free_port

CHECKOUT = Path(__file__).parents[3]
MANAGE = [sys.executable, str(CHECKOUT / "manage.py")]
CELERY = [sys.executable, "-m", "celery", "-A", "wordguard"]


class Answer(NamedTuple):
    status: int
    body: Any


class Site:
    """One installation, run as an operator runs it. `settings` go without their WORDGUARD_ prefix.

    Leaving it as a context manager ends every process that it started.
    """

    def __init__(self, folder, **settings):
        self.folder = Path(folder)
        (self.folder / "home").mkdir(parents=True, exist_ok=True)
        self.settings = {
            "DATA_DIR": self.folder / "data",
            "SECRET_KEY": secrets.token_urlsafe(48),
            "STARTER_LEXICON": False,
            **settings,
        }
        self.import_path = [CHECKOUT]
        self._servers = []

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        with ExitStack() as stack:
            for server in self._servers:
                stack.callback(server.kill)

    def env(self, **settings):
        foreign = ("WORDGUARD_", "DJANGO_", "PROMETHEUS_")
        env = {name: value for name, value in os.environ.items() if not name.startswith(foreign)}
        env |= {f"WORDGUARD_{name}": str(v) for name, v in (self.settings | settings).items()}
        # RocketMQ's client writes under HOME. The engine's tables are slow to build, so they stay.
        return env | {
            "HOME": str(self.folder / "home"),
            "XDG_CACHE_HOME": str(USER_CACHE),
            "PYTHONPATH": os.pathsep.join(map(str, self.import_path)),
            "PYTHONUNBUFFERED": "1",
            "C_FORCE_ROOT": "1",
        }

    def run(self, *arguments, **settings):
        """Run a `wordguard` command and return the finished process."""
        command = [*MANAGE, *map(str, arguments)]
        env = self.env(**settings)
        return subprocess.run(
            command, env=env, cwd=self.folder, capture_output=True, text=True, timeout=180
        )

    def manage(self, *arguments, **settings):
        """Run a `wordguard` command that must succeed, and return its output."""
        done = self.run(*arguments, **settings)
        if done.returncode:
            raise RuntimeError(f"{arguments[0]} failed:\n{done.stdout}{done.stderr}")
        return done.stdout.strip()

    def python(self, code, **settings):
        """Run code with Django set up on this site, and return what it prints."""
        return self.manage("shell", "--no-imports", "-c", code, **settings)

    @cached_property
    def key(self):
        return self.manage("create_key", "tests", "--manage")

    def serve(self, workers=1, wait=True, **settings):
        return self._start(WebServer(self, self._name("web"), workers, settings), wait)

    def worker(self, *options, wait=True, **settings):
        """A Celery worker with one child, unless `options` say otherwise."""
        name = self._name("worker")
        command = [*CELERY, "worker", "-l", "INFO", "-c", 1, "-n", f"{name}@%h"]
        command += ["--without-mingle", "--without-gossip", *options]
        return self._start(_Celery(self, name, command, settings, f"{name}@", " ready."), wait)

    def beat(self, wait=True):
        command = [*CELERY, "beat", "-l", "INFO"]
        return self._start(_Celery(self, self._name("beat"), command, {}, "beat: Starting"), wait)

    def _name(self, kind):
        return f"{kind}{sum(server.name.startswith(kind) for server in self._servers) + 1}"

    def _start(self, server, wait):
        self._servers.append(server)
        return server.start(wait)


class _Celery(Server):
    def __init__(self, site, name, command, settings, *signs_of_life):
        super().__init__(name, site.folder, command, site.env(**settings))
        self.signs_of_life = signs_of_life

    def is_ready(self):
        return all(sign in self.log for sign in self.signs_of_life)


class WebServer(Server):
    def __init__(self, site, name, workers, settings):
        self.port = free_port()
        self.url = f"http://{HOST}:{self.port}"
        self.key = site.key
        command = [*MANAGE, "serve", "--port", self.port, "--workers", workers]
        super().__init__(name, site.folder, command, site.env(**settings))

    def is_ready(self):
        try:
            return self.request("GET", "/readyz").status == 200
        except OSError:
            return False

    def request(self, method, path, body=None, key=None):
        headers = {"Authorization": f"Bearer {key or self.key}", "Content-Type": "application/json"}
        with closing(http.client.HTTPConnection(HOST, self.port, timeout=60)) as connection:
            connection.request(method, path, None if body is None else json.dumps(body), headers)
            response = connection.getresponse()
            content = response.read().decode()
        is_json = content and "json" in response.getheader("Content-Type", "")
        return Answer(response.status, json.loads(content) if is_json else content)

    def api(self, method, route, body=None):
        """A request under /api/v1/ that must succeed."""
        answer = self.request(method, f"/api/v1/{route}", body)
        if answer.status >= 300:
            raise AssertionError(f"{method} {route} gave {answer}\n{self.log[-2000:]}")
        return answer.body

    def add(self, text, **fields):
        """List a word. It masks by default, so that checking a text stores no review."""
        return self.api("POST", "words", {"text": text, "rank": "low", **fields})

    def hits(self, text):
        return [hit["word"] for hit in self.api("POST", "detect", {"text": text})["hits"]]
