"""Lets other threads run during long work. Compiled loops and sorts never do so by themselves."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

from detection.engine.selection import AnyHit

# Hits that a loop may work through between two calls of `yield_gil`: about a millisecond.
HITS_PER_TURN = 4096
_CHARACTERS_PER_SORT = 4096


def yield_gil() -> None:
    """Hand the GIL to a thread that has asked for it.

    The interpreter does so on entering any Python function, so this module must stay uncompiled.
    `time.sleep(0)` often takes the GIL back before the other thread has woken.
    """


def sorted_hits(hits: list[AnyHit], key: Callable[[AnyHit], Any]) -> list[AnyHit]:
    """Sort hits by a key that begins with their start, in many short sorts if they are many."""
    if len(hits) <= HITS_PER_TURN:
        return sorted(hits, key=key)
    buckets = defaultdict(list)
    for hit in hits:
        buckets[hit.start // _CHARACTERS_PER_SORT].append(hit)
    return [hit for number in sorted(buckets) for hit in sorted(buckets[number], key=key)]
