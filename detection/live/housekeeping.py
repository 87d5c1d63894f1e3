"""Work that every serving process repeats for itself, each task in a thread of its own."""

import threading
import time
from collections.abc import Callable
from functools import cache, partial
from multiprocessing.util import Finalize
from typing import NamedTuple

from detection.live.memory import limit_memory_kept
from lexicon.jobs.threads import run_safely, spawn

Work = Callable[[], object]


class _Task(NamedTuple):
    seconds: float
    at_exit: Work | None


_tasks: dict[Work, _Task] = {}


def every(seconds: float, work: Work, at_exit: bool | Work = False) -> None:
    """Run `work` when a serving process starts, and then at this interval. Call it in `ready()`.

    At exit, run it once more if `at_exit` is True, or else the function that `at_exit` names.
    """
    _tasks[work] = _Task(seconds, work if at_exit is True else at_exit or None)


@cache
def start_threads(pid: int) -> None:
    """Start each task's thread, once per process: a fork loses threads."""
    limit_memory_kept()
    stopping = threading.Event()
    for work, task in _tasks.items():
        name = f"{work.__module__}.{getattr(work, '__name__', 'task')}"
        spawn(name, partial(_repeat, work, task.seconds, stopping))
    # Unlike `atexit`, this also runs in the forked workers of a multiprocessing server.
    Finalize(None, _stop, [stopping], exitpriority=0)


def _repeat(work: Work, seconds: float, stopping: threading.Event) -> None:
    pause = 0.0
    while not stopping.wait(pause):
        started = time.monotonic()
        run_safely(work)
        # In a busy process even one query takes long, and must not put off the next look.
        pause = max(seconds / 4, seconds - (time.monotonic() - started))


def _stop(stopping: threading.Event) -> None:
    stopping.set()
    for task in _tasks.values():
        if task.at_exit:
            run_safely(task.at_exit)
