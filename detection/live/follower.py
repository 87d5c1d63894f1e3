"""Keeping one process's lexicon, and the caches beside it, in step with the change log."""

import logging
import threading
from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress

from django.db import Error as DatabaseFailure

from lexicon.selectors import current_revision

from .loaded import LoadedLexicon
from .loading import snapshot
from .log import RevisionUnavailable, Step, step_pages
from .memory import return_free_memory

logger = logging.getLogger(__name__)

# More changes than this, and than a tenth of the words, are loaded into a new matcher.
REBUILD_THRESHOLD = 2000
_WAIT_FOR_LOAD_SECONDS = 10


class LexiconUnavailable(Exception):
    """This process has not managed to load the lexicon yet."""


class Follower:
    def __init__(self) -> None:
        self._lexicon: LoadedLexicon | None = None
        # Orders the threads that apply changes. Readers never take it once there is a lexicon.
        self._lock = threading.RLock()
        self._subscribers: dict[str, list[Callable[[], object]]] = defaultdict(list)
        self._stale: set[Callable[[], object]] = set()

    def current(self) -> LoadedLexicon:
        """The lexicon, loaded now if it never was. Take it once for each request."""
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
            self._stale.clear()

    def catch_up(self) -> None:
        """Reach the database's revision. Costs one query when nothing has changed."""
        with self._lock:
            newest = current_revision()
            if not self._is_within_reach(newest):
                self._load(newest)
                # Whatever was written during the load.
                newest = current_revision()
            try:
                self._replay(newest)
            except RevisionUnavailable:
                self._load(newest)
            self._reload_stale()

    def finish_loading(self) -> None:
        if self._lexicon is None or self._stale:
            self.catch_up()

    def receive(self, revision: int, steps: Sequence[Step] = ()) -> None:
        """Learn that `revision` exists. `steps` are the changes that end at it, if at hand."""
        with self._lock:
            if self._lexicon is None:
                return
            reached = self._lexicon.revision
            if revision <= reached:
                return
            if steps and steps[0].revision <= reached + 1:
                self._apply(self._lexicon, [step for step in steps if step.revision > reached])
            else:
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

    def _is_within_reach(self, revision: int) -> bool:
        if self._lexicon is None:
            return False
        # Negative after the database was restored from a backup.
        behind = revision - self._lexicon.revision
        return 0 <= behind <= max(REBUILD_THRESHOLD, len(self._lexicon) // 10)

    def _load(self, revision: int) -> None:
        # First, so that a revoked key does not wait for the words.
        self._reload_all()
        self._lexicon = snapshot(revision=revision)
        return_free_memory()
        logger.info("Loaded the lexicon at revision %d", revision)

    def _replay(self, revision: int) -> None:
        for page in step_pages(self.current().revision, revision):
            self._apply(self.current(), page)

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
