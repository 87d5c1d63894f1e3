"""The main process of `serve`, which replaces workers that die or freeze."""

import logging
import os
import time
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from granian import Granian

logger = logging.getLogger(__name__)

_CHECK_SECONDS = 0.2
# A stopped worker keeps its share of new connections, and SQLite's write lock if it holds it.
_MAX_STOPPED_CHECKS = 100
# A worker that ends sooner than this counts as a failed start.
_STARTUP_SECONDS = 10
_MAX_RESTART_DELAY_SECONDS = 8
_MAX_STARTUP_ERRORS = 3


@dataclass
class _Slot:
    """What has happened to the successive workers at one index."""

    early_deaths: int = 0
    startup_errors: int = 0
    stopped_checks: int = 0
    restart_at: float | None = None


class Supervisor(Granian):  # type: ignore[misc, valid-type, unused-ignore]
    """Granian with another restart policy. Its own ends every worker when one dies twice."""

    def _serve_loop(self, spawn_target: Any, target_loader: Any) -> None:
        slots: defaultdict[int, _Slot] = defaultdict(_Slot)
        while True:
            # Not a wait for granian's event: its signal handlers set that in this same thread,
            # and would deadlock if the signal came while the thread held the event's lock.
            time.sleep(_CHECK_SECONDS)
            self.interrupt_children.clear()
            if self.interrupt_signal:
                return
            if self.reload_signal:
                self._reload(spawn_target, target_loader)
                slots.clear()
            for index, worker in enumerate(self.wrks):
                if worker.is_alive():
                    _kill_if_frozen(worker, slots[index])
                    if time.monotonic() - worker.birth >= _STARTUP_SECONDS:
                        slots[index].startup_errors = 0
                elif _is_restart_due(worker, slots[index]):
                    self._respawn_workers([index], spawn_target, target_loader)
            if all(slot.startup_errors >= _MAX_STARTUP_ERRORS for slot in slots.values()):
                logger.error("No worker can start. The errors above say why.")
                self.shutdown(exit_code=1)


def _is_restart_due(worker: Any, slot: _Slot) -> bool:
    """Say whether to replace this dead worker now. Each early death doubles the delay."""
    now = time.monotonic()
    if slot.restart_at is None:
        is_early = now - worker.birth < _STARTUP_SECONDS
        # A negative code is a signal, which says nothing about the installation.
        has_failed = is_early and (worker.inner.exitcode or 0) > 0
        slot.early_deaths = slot.early_deaths + 1 if is_early else 0
        slot.startup_errors = slot.startup_errors + 1 if has_failed else 0
        slot.restart_at = now + min(2**slot.early_deaths // 4, _MAX_RESTART_DELAY_SECONDS)
    if now < slot.restart_at:
        return False
    slot.restart_at = None
    return True


def _kill_if_frozen(worker: Any, slot: _Slot) -> None:
    # Counts checks, not seconds: Ctrl-Z stops this process together with its workers.
    slot.stopped_checks = slot.stopped_checks + 1 if _is_stopped(worker.inner.pid) else 0
    if slot.stopped_checks >= _MAX_STOPPED_CHECKS:
        logger.error("Worker %d has been stopped for too long. Replacing it.", worker.inner.pid)
        slot.stopped_checks = 0
        worker.kill()


def _is_stopped(pid: int) -> bool:
    if not hasattr(os, "waitid"):  # macOS has it from Python 3.13
        return False
    try:
        return os.waitid(os.P_PID, pid, os.WSTOPPED | os.WNOHANG | os.WNOWAIT) is not None
    except ChildProcessError:
        return False
