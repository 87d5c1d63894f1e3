"""A matcher of the disabled and expired words, which the live lexicon leaves out.

A process builds it when a text is first tried, keeps it current from the change log, and drops it
when it has not been used for a while. Each entry's tag is its word's id.
"""

import threading
import time
from dataclasses import dataclass

from django.db.models import Q
from django.utils import timezone

from detection.engine import Matcher
from detection.live.loaded import can_hit
from detection.live.log import Position, RevisionUnavailable, newest_position, step_pages
from lexicon.models import Kind, Snapshot, Word
from lexicon.text import Entry

# These bound the time of the first check, and the memory.
MAX_WORDS = 100_000
_MAX_CHANGES_TO_FOLLOW = 10_000
IDLE_SECONDS = 900
_ENTRY_FIELDS = ("text", "match", "homophones", "initials", "distance", "id")


@dataclass
class InactiveWords:
    matcher: Matcher
    is_complete: bool  # if not, it began with the MAX_WORDS that were changed last
    position: Position
    used_at: float = 0


_lock = threading.Lock()
_loaded: InactiveWords | None = None


def inactive_words() -> InactiveWords:
    """Return the disabled and expired words as of the newest revision."""
    global _loaded
    with _lock:
        newest, is_same_history = newest_position(_loaded.position if _loaded else Position())
        if not (_loaded and is_same_history and _follow(_loaded, newest)):
            _loaded = _load(newest)
        _loaded.used_at = time.monotonic()
        return _loaded


def drop_if_idle() -> None:
    global _loaded
    with _lock:
        if _loaded and time.monotonic() - _loaded.used_at > IDLE_SECONDS:
            _loaded = None


def _load(position: Position) -> InactiveWords:
    inactive = Q(enabled=False) | Q(expires_at__lte=timezone.now())
    words = Word.objects.filter(inactive, kind=Kind.BLOCK).order_by("-updated_at", "-id")
    rows = list(words.values_list(*_ENTRY_FIELDS)[: MAX_WORDS + 1])
    matcher = Matcher(map(Entry._make, rows[:MAX_WORDS]), homophones=True)
    return InactiveWords(matcher, len(rows) <= MAX_WORDS, position)


def _follow(words: InactiveWords, newest: Position) -> bool:
    """Apply the changes up to `newest`. Return False if the words must be loaded again."""
    if newest.revision - words.position.revision > _MAX_CHANGES_TO_FOLLOW:
        return False
    earlier: list[Snapshot] = []
    latest: dict[str, Snapshot | None] = {}
    try:
        for page in step_pages(words.position.revision, newest.revision):
            for step in page:
                if step.subject == "word":
                    # Every earlier state is removed, since loading may have read any of them.
                    earlier += [step.before] if step.before else []
                    latest[step.subject_id] = step.after
    except RevisionUnavailable:
        return False
    if latest:
        blocked = (word for word in latest.values() if word and word["kind"] == Kind.BLOCK)
        added = [_entry(word) for word in blocked if not can_hit(word)]
        words.matcher.update(add=added, remove=map(_entry, earlier))
    words.position = newest
    return len(words.matcher) <= MAX_WORDS + _MAX_CHANGES_TO_FOLLOW


def _entry(word: Snapshot) -> Entry:
    return Entry._make(word[name] for name in _ENTRY_FIELDS)
