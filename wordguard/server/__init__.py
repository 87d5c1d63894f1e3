"""The server behind `wordguard serve`: granian, with a supervisor and a bridge to Django."""

import multiprocessing
import os
import resource
import signal
import socket
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from django.core.management import CommandError
from granian.constants import Interfaces
from granian.log import LogLevels

from wordguard.server.supervisor import Supervisor

_STOP_SECONDS = 10
_CONNECTIONS_PER_WORKER = 1024


def claim_address(host: str, port: int) -> tuple[str, int]:
    """Return the IP address and port to listen on, after checking that they are free."""
    # Granian sets SO_REUSEPORT, so it would quietly share the port with an older server.
    try:
        family, _type, _protocol, _name, address = min(socket.getaddrinfo(host, port))
        with socket.create_server((str(address[0]), port), family=family) as probe:
            return probe.getsockname()[:2]
    except (OSError, OverflowError, UnicodeError) as error:
        raise CommandError(
            f"Cannot listen on {host} port {port}: {error}. Choose another --host or --port."
        ) from error


def local_address(address: str) -> str:
    return {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(address, address)


def run_server(
    address: str, port: int, *, workers: int, threads: int, announce: Callable[[], None]
) -> None:
    """Serve until stopped. `announce` is called once: when the port answers, or on giving up."""
    # Spawned workers share no database connection, thread or metrics file with this process.
    multiprocessing.set_start_method("spawn", force=True)
    _raise_open_file_limit()
    server = Supervisor(
        "wordguard.wsgi:application",
        address=address,
        port=port,
        interface=Interfaces.RSGI,
        websockets=False,
        workers=workers,
        backpressure=_CONNECTIONS_PER_WORKER,
        workers_kill_timeout=_STOP_SECONDS,
        log_level=LogLevels.warning,
    )
    stopped = threading.Event()
    announcer = threading.Thread(target=_announce, args=(address, port, stopped, announce))
    announcer.start()
    # The metrics are mapped files, and touching one on a full disk kills the worker.
    in_memory = "/dev/shm" if os.access("/dev/shm", os.W_OK) else None
    try:
        with tempfile.TemporaryDirectory(prefix="wordguard-metrics-", dir=in_memory) as metrics_dir:
            os.environ["PROMETHEUS_MULTIPROC_DIR"] = metrics_dir
            server.serve(target_loader=partial(_load_application, threads), wrap_loader=False)
    finally:
        stopped.set()
        announcer.join()


def _raise_open_file_limit() -> None:
    # At the usual limit of 1024, callers' connections would leave none for the database.
    wanted = 4 * _CONNECTIONS_PER_WORKER
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if 0 <= soft < wanted:
        with suppress(ValueError, OSError):
            raised = wanted if hard == resource.RLIM_INFINITY else min(wanted, hard)
            resource.setrlimit(resource.RLIMIT_NOFILE, (raised, hard))


def _announce(
    address: str, port: int, stopped: threading.Event, announce: Callable[[], None]
) -> None:
    while not stopped.wait(0.05):
        try:
            socket.create_connection((local_address(address), port), timeout=1).close()
        except OSError:
            continue
        break
    announce()


def _load_application(threads: int) -> Any:
    threading.Thread(target=_stop_with_parent, daemon=True).start()
    from wordguard.wsgi import application  # noqa: I001  (first, since it sets Django up)
    from wordguard.server.bridge import Bridge

    return Bridge(application, threads)


def _stop_with_parent() -> None:
    # Otherwise a killed server leaves workers behind that hold the port.
    if parent := multiprocessing.parent_process():
        parent.join()
        os.kill(os.getpid(), signal.SIGTERM)
        # That waits for the requests in progress, and no parent is left to limit the wait.
        time.sleep(_STOP_SECONDS)
        os._exit(1)
