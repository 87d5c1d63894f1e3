"""Starting RocketMQ's native client in a child process, and talking to it.

An exception in one of the library's threads aborts its whole process, and Python cannot catch it.
The known cause is a name server's host name that stops resolving, so the library is given only
their addresses. The child process keeps any other cause from ending a server or a worker.
"""

import os
import subprocess
import sys
from multiprocessing import Pipe
from typing import Any, Literal

from detection.cluster.broker import child, routes
from detection.cluster.broker.native import BrokerError

# The library tries a send five times, which takes about five seconds if the broker is silent.
_ANSWER_SECONDS = 15


class Client:
    """Runs the child until `close()` or this process's exit. Its faults raise BrokerError."""

    def __init__(self, role: Literal["consumer", "producer"]) -> None:
        self._name_servers = routes.name_server_addresses()
        arguments = [role, ";".join(self._name_servers), routes.topic()]
        self._link, theirs = Pipe()
        with theirs:
            try:
                self._process = subprocess.Popen(
                    [sys.executable, "-P", "-m", child.__name__, *arguments],
                    env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
                    stdin=theirs.fileno(),
                    stdout=subprocess.DEVNULL,
                )
            except OSError as error:
                raise BrokerError(f"RocketMQ's client did not start: {error}") from error
        try:
            self.receive()
        except BrokerError:
            self.close()
            raise

    @property
    def is_running(self) -> bool:
        return self._process.poll() is None

    def has_old_addresses(self) -> bool:
        """Say whether the name servers' host names now resolve to other addresses."""
        return routes.name_server_addresses() != self._name_servers

    def poll(self, seconds: float) -> bool:
        """Wait until `receive()` has something to return or to raise. Say whether it has."""
        return self._link.poll(seconds)

    def send(self, request: object) -> None:
        try:
            self._link.send(request)
        except OSError as error:
            raise self._ended() from error

    def receive(self) -> Any:
        if not self.poll(_ANSWER_SECONDS):
            self.close()
            raise BrokerError(f"RocketMQ's client gave no answer in {_ANSWER_SECONDS} seconds.")
        try:
            answer = self._link.recv()
        except (EOFError, OSError) as error:
            raise self._ended() from error
        if isinstance(answer, BrokerError):
            raise answer
        return answer

    def close(self) -> None:
        self._process.kill()
        self._process.wait()
        self._link.close()

    def _ended(self) -> BrokerError:
        self.close()
        return BrokerError(f"RocketMQ's client ended with status {self._process.returncode}.")
