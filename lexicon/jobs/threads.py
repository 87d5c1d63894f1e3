"""Runs work in background threads, each with a database connection of its own."""

import logging
import os
import threading
from collections.abc import Callable
from functools import cache
from queue import SimpleQueue

from django.db import close_old_connections

from lexicon.outages import DATABASE_FAILURES

logger = logging.getLogger(__name__)

# Two, so that a short job need not wait for a long one.
_JOB_THREADS = 2


def run_safely(work: Callable[[], object]) -> None:
    """Run `work` with a usable connection, and log any error."""
    try:
        close_old_connections()
        work()
    except DATABASE_FAILURES as error:
        logger.warning("%s: the database failed: %s", threading.current_thread().name, error)
    except Exception:
        logger.exception("%s failed", threading.current_thread().name)


def spawn(name: str, target: Callable[[], object]) -> None:
    threading.Thread(target=target, name=name, daemon=True).start()


def submit(work: Callable[[], object]) -> None:
    """Queue work for this process's job threads. What is unfinished at exit is dropped."""
    _queue(os.getpid()).put(work)


@cache
def _queue(pid: int) -> SimpleQueue[Callable[[], object]]:
    """Start the job threads and return their queue, once per process: a fork loses threads."""
    queue: SimpleQueue[Callable[[], object]] = SimpleQueue()

    def take_jobs() -> None:
        while True:
            run_safely(queue.get())

    for _ in range(_JOB_THREADS):
        spawn("Background job", take_jobs)
    return queue
