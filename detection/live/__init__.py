"""Each process's copy of the lexicon, kept in step with the database's change log.

`current()` answers from memory, so detection costs no query and outlives the database. The
process that writes a change applies it before it answers; the others poll for it, or are
handed it by the broker through `receive()`.
"""

import os
from typing import Any

from django.conf import settings
from django.dispatch import receiver

from detection.live.follower import Follower, LexiconUnavailable
from detection.live.housekeeping import every, start_threads
from detection.live.loaded import CategoryState, ListState, LoadedLexicon, WordRecord
from detection.live.loading import snapshot
from detection.live.log import RevisionUnavailable, Step
from lexicon.signals import changes_committed, changes_recorded

__all__ = [
    "CategoryState",
    "LexiconUnavailable",
    "ListState",
    "LoadedLexicon",
    "RevisionUnavailable",
    "Step",
    "WordRecord",
    "catch_up",
    "current",
    "every",
    "is_ready",
    "newest",
    "receive",
    "reset",
    "snapshot",
    "start",
    "subscribe",
]

_follower = Follower()

current = _follower.current
is_ready = _follower.is_ready
catch_up = _follower.catch_up
receive = _follower.receive
subscribe = _follower.subscribe
reset = _follower.reset


def newest() -> LoadedLexicon:
    """Return a server's live lexicon, or in a worker a snapshot that is freed afterwards."""
    if not is_ready():
        return snapshot()
    catch_up()
    return current()


def start() -> None:
    """Load the lexicon and follow it, in threads. Call it in each worker, after the fork."""
    if settings.WORDGUARD_POLL_SECONDS:
        every(settings.WORDGUARD_POLL_SECONDS, catch_up)
    else:
        every(1, _follower.finish_loading)
    start_threads(os.getpid())


@receiver(changes_committed)
def _apply_own_write(**kwargs: Any) -> None:
    _follower.after_own_write()


@receiver(changes_recorded)
def _apply_uncommitted_write(**kwargs: Any) -> None:
    if settings.WORDGUARD_JOBS_INLINE:
        _follower.after_own_write()
