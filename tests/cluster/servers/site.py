import os
import secrets
import sys
from contextlib import ExitStack
from functools import cached_property
from pathlib import Path

from tests import live_server
from tests.cluster.servers.process import HOST, USER_CACHE, Server, free_port

MANAGE = live_server.COMMAND
CELERY = [sys.executable, "-m", "celery", "-A", "wordguard"]


class Site:
    """An installation of several processes. `settings` go without their WORDGUARD_ prefix.

    Leaving it as a context manager ends every process that it started.
    """

    def __init__(self, folder, **settings):
        self.folder = Path(folder)
        (self.folder / "home").mkdir(parents=True, exist_ok=True)
        self.settings = {"SECRET_KEY": secrets.token_urlsafe(48), **settings}
        self.import_path = [live_server.ROOT]
        # What goes before every command, such as `Hosts.launcher`.
        self.launcher = []
        self._servers = []

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        with ExitStack() as stack:
            for server in self._servers:
                stack.callback(server.kill)

    def env(self, **settings):
        return self._with(settings).env

    def run(self, *arguments, **settings):
        """Run a `wordguard` command and return the finished process."""
        return self._with(settings).run(*arguments, check=False)

    def popen(self, *arguments, **options):
        """Start a `wordguard` command, which the caller must end."""
        return self._with({}).popen(*arguments, **options)

    def manage(self, *arguments, **settings):
        """Run a `wordguard` command that must succeed, and return its output."""
        return self._with(settings).run(*arguments).stdout.strip()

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

    def _with(self, settings):
        env = {f"WORDGUARD_{name}": str(v) for name, v in (self.settings | settings).items()}
        # RocketMQ's client writes under HOME. The engine's tables are slow to build, so they stay.
        env |= {
            "HOME": str(self.folder / "home"),
            "XDG_CACHE_HOME": str(USER_CACHE),
            "PYTHONPATH": os.pathsep.join(map(str, self.import_path)),
            "PYTHONUNBUFFERED": "1",
            "C_FORCE_ROOT": "1",
        }
        return live_server.Site(self.folder, env, [*self.launcher, *MANAGE])

    def _name(self, kind):
        return f"{kind}{sum(server.name.startswith(kind) for server in self._servers) + 1}"

    def _start(self, server, wait):
        self._servers.append(server)
        return server.start(wait)


class _Celery(Server):
    def __init__(self, site, name, command, settings, *signs_of_life):
        super().__init__(name, site.folder, [*site.launcher, *command], site.env(**settings))
        self.signs_of_life = signs_of_life

    def is_ready(self):
        return all(sign in self.output for sign in self.signs_of_life)


class WebServer(live_server.ApiCalls, Server):
    def __init__(self, site, name, workers, settings):
        self.port = free_port()
        self.url = f"http://{HOST}:{self.port}"
        self.key = site.key
        command = [*site.launcher, *MANAGE, "serve", "--port", self.port, "--workers", workers]
        super().__init__(name, site.folder, command, site.env(**settings))
