"""Keeping one process's lexicon, and the caches beside it, in step with the change log."""

import logging
import math
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress

from django.db import Error as DatabaseFailure
from django.utils import timezone

from detection.live.loaded import LoadedLexicon
from detection.live.loading import snapshot
from detection.live.log import (
    Position,
    RevisionUnavailable,
    Step,
    newest_position,
    stamp_of,
    step_pages,
)
from detection.live.memory import return_free_memory
from detection.live.tables import load_scan_tables

logger = logging.getLogger(__name__)

# More changes than this, and than a tenth of the words, are loaded into a new matcher.
REBUILD_THRESHOLD = 2000
_WAIT_FOR_LOAD_SECONDS = 10
# A dump is restored a table at a time, so the load that it sets off may read some old tables.
SECOND_LOAD_SECONDS = 10


class LexiconUnavailable(Exception):
    """This process has not managed to load the lexicon yet."""


class Follower:
    def __init__(self) -> None:
        self._lexicon: LoadedLexicon | None = None
        # All that has been applied belongs to the history that leads here.
        self._position = Position()
        self._load_stamp = 0
        self._second_load_at = math.inf
        # Orders the threads that apply changes. Readers never take it once there is a lexicon.
        self._lock = threading.RLock()
        self._subscribers: dict[str, list[Callable[[], object]]] = defaultdict(list)
        self._stale: set[Callable[[], object]] = set()

    def current(self) -> LoadedLexicon:
        """Return the lexicon, loaded now if it never was. Take it once for each request."""
        return self._lexicon or self._first_load()

    def is_ready(self) -> bool:
        return self._lexicon is not None

    def subscribe(self, subject: str, reload: Callable[[], object]) -> None:
        """Call `reload` after changes to `subject` and at each full load, until it succeeds."""
        self._subscribers[subject].append(reload)

    def reset(self) -> None:
        """Forget the lexicon, as a new process would."""
        with self._lock:
            self._lexicon = None
            self._position, self._second_load_at = Position(), math.inf
            self._stale.clear()

    def catch_up(self) -> None:
        """Reach the database's revision. Costs one query when nothing has changed."""
        with self._lock:
            newest, is_same_history = newest_position(self._position)
            if not is_same_history:
                logger.warning("The database was restored, or its history pruned: loading again")
                self._load(newest)
                self._second_load_at = time.monotonic() + SECOND_LOAD_SECONDS
            elif self._is_second_load_due() or not self._can_replay_to(newest.revision):
                self._load(newest)
            else:
                self._replay(newest)
                return
            # Whatever was written during the load.
            newest, is_same_history = newest_position(self._position)
            if is_same_history:
                self._replay(newest)

    def finish_loading(self) -> None:
        if self._lexicon is None or self._stale or self._is_second_load_due():
            self.catch_up()

    def receive(self, revision: int, steps: Sequence[Step] = ()) -> None:
        """Advance to `revision`. `steps` are the changes that end at it, if at hand.

        They are applied only if they continue this process's history. Otherwise, unless they
        are repeats, the database is asked.
        """
        with self._lock:
            if self._lexicon is None:
                return
            new = [step for step in steps if step.revision > self._lexicon.revision]
            if new and self._is_next(new[0]):
                self._position = Position(revision, new[-1].stamp)
                self._apply(self._lexicon, new)
            elif new or not steps or steps[-1].stamp > self._position.stamp:
                self.catch_up()

    def after_own_write(self) -> None:
        with self._lock:
            if self._lexicon is not None:
                self.catch_up()
            else:
                # A command that only writes should not have to load a million words.
                self._reload_all()

    def _first_load(self) -> LoadedLexicon:
        if self._lock.acquire(timeout=_WAIT_FOR_LOAD_SECONDS):
            try:
                with suppress(DatabaseFailure):
                    self.finish_loading()
            finally:
                self._lock.release()
        if self._lexicon is None:
            raise LexiconUnavailable("The lexicon has not been loaded from the database yet.")
        return self._lexicon

    def _can_replay_to(self, revision: int) -> bool:
        if self._lexicon is None:
            return False
        behind = revision - self._lexicon.revision
        return behind <= max(REBUILD_THRESHOLD, len(self._lexicon) // 10)

    def _is_second_load_due(self) -> bool:
        return time.monotonic() >= self._second_load_at

    def _is_next(self, step: Step) -> bool:
        return (
            self.current().revision == self._position.revision == step.previous_revision
            and step.previous_stamp == self._position.stamp
            # A change that was made before the load, and is not in it, may be lost to a restore.
            and step.stamp > self._load_stamp
        )

    def _load(self, position: Position) -> None:
        started, was_due = timezone.now(), self._is_second_load_due()
        # First, so that a revoked key does not wait for the words.
        self._reload_all()
        load_scan_tables()
        self._lexicon = snapshot(revision=position.revision)
        self._position, self._load_stamp = position, stamp_of(started)
        if was_due:
            self._second_load_at = math.inf
        return_free_memory()
        logger.info("Loaded the lexicon at revision %d", position.revision)

    def _replay(self, position: Position) -> None:
        self._position = position
        try:
            for page in step_pages(self.current().revision, position.revision):
                self._apply(self.current(), page)
        except RevisionUnavailable:
            self._load(position)
        self._reload_stale()

    def _apply(self, lexicon: LoadedLexicon, steps: Sequence[Step]) -> None:
        self._lexicon = lexicon.advance(steps)
        for subject in {step.subject for step in steps}:
            self._stale.update(self._subscribers.get(subject, ()))
        self._reload_stale()

    def _reload_all(self) -> None:
        self._stale.update(*self._subscribers.values())
        self._reload_stale()

    def _reload_stale(self) -> None:
        for reload in list(self._stale):
            try:
                reload()
            except DatabaseFailure as error:
                logger.warning("Keeping an old cache: the database failed: %s", error)
            except Exception:
                logger.exception("Keeping an old cache")
            else:
                self._stale.discard(reload)
