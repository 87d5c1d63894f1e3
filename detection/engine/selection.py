"""Chooses among overlapping hits."""

from collections.abc import Iterable
from typing import Protocol, TypeVar

SELECTIONS = ("all", "longest", "shortest")


class Spanned(Protocol):
    @property
    def start(self) -> int: ...
    @property
    def end(self) -> int: ...


AnyHit = TypeVar("AnyHit", bound=Spanned)


def select_hits(hits: Iterable[AnyHit], select: str) -> list[AnyHit]:
    """Keep all hits, or the leftmost longest or shortest that do not overlap.

    `hits` are ordered by start, then end.
    """
    if select not in SELECTIONS:
        raise ValueError(f"select must be one of {', '.join(SELECTIONS)}, not {select!r}.")
    if select == "all":
        return list(hits)
    chosen: list[AnyHit] = []
    for hit in hits:
        if not chosen or hit.start >= chosen[-1].end:
            chosen.append(hit)
        elif select == "longest" and hit.start == chosen[-1].start and hit.end > chosen[-1].end:
            chosen[-1] = hit
    return chosen
