import os
import random
import shutil
import signal
import socket
import subprocess
from contextlib import suppress
from pathlib import Path

from tests.live_server import wait_until

HOST = "127.0.0.1"
USER_CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")


def free_port():
    """A port below the ephemeral range, so no outgoing connection takes it during a restart."""
    while True:
        port = random.SystemRandom().randrange(15000, 32000)
        with socket.socket() as probe, suppress(OSError):
            probe.bind((HOST, port))
            return port


def is_listening(port, host=HOST):
    with socket.socket() as probe:
        return probe.connect_ex((host, port)) == 0


def program(name, package):
    path = shutil.which(name, path=f"{os.environ['PATH']}:/usr/sbin")
    if not path:
        raise FileNotFoundError(f"{name} is missing. On Debian: apt-get install {package}")
    return path


class Server:
    """A process, with its children, that can be stopped, killed and started again."""

    def __init__(self, name, folder, command, env=None, cwd=None):
        self.name = name
        self.folder = Path(folder)
        self.folder.mkdir(parents=True, exist_ok=True)
        self.command = [str(part) for part in command]
        self.env = env
        self.cwd = cwd or self.folder
        self.log_path = self.folder / f"{name}.log"
        self.process = None
        self._log_start = 0

    def __enter__(self):
        return self.start()

    def __exit__(self, *exception):
        self.stop()

    @property
    def running(self):
        return self.process is not None and self.process.poll() is None

    @property
    def output(self):
        """What the process has printed since it was last started."""
        return self.log_path.read_bytes()[self._log_start :].decode(errors="replace")

    def processes(self):
        """The command line of the process and of each running descendant, by process id."""
        found = {}
        for folder in Path("/proc").glob("[0-9]*"):
            with suppress(OSError):
                is_ours = os.getpgid(int(folder.name)) == self.process.pid
                if is_ours and (line := (folder / "cmdline").read_text()):
                    found[int(folder.name)] = line
        return found

    def is_ready(self):
        return True

    def start(self, wait=True):
        if not self.running:
            with self.log_path.open("ab") as log:
                self._log_start = log.tell()
                self.process = subprocess.Popen(
                    self.command,
                    env=self.env,
                    cwd=self.cwd,
                    stdin=subprocess.DEVNULL,
                    stdout=log,
                    stderr=log,
                    start_new_session=True,
                )
        return self.wait() if wait else self

    def wait(self):
        try:
            wait_until(
                lambda: not self.running or self.is_ready(), 120, what=self.name, interval=0.1
            )
        except BaseException:
            self.kill()
            raise
        if not self.running:
            raise RuntimeError(f"{self.name} did not start:\n{self.output[-4000:]}")
        return self

    def stop(self, timeout=20):
        """Ask it to stop, then kill whatever is left. Says whether asking was enough."""
        if self.running:
            self.process.terminate()
            with suppress(subprocess.TimeoutExpired):
                self.process.wait(timeout)
        obeyed = not self.running
        self.kill()
        return obeyed

    def kill(self):
        if self.process:
            self.signal(signal.SIGKILL)
            self.process.wait()
            self.process = None

    def signal(self, number):
        with suppress(ProcessLookupError):
            os.killpg(self.process.pid, number)
