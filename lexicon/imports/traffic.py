"""Lets the app that samples traffic try an import's words on it, without being imported here."""

from collections.abc import Callable
from typing import Any, Protocol, TypedDict

from lexicon.models import Snapshot


class TrafficResult(TypedDict):
    """What a search found. It is stored with the import, so it holds none of the texts."""

    searched: int
    # When the oldest of the searched texts was sampled, in ISO 8601.
    since: str
    # The texts that the file's words hit, with and without the words that are held back.
    hit: int
    hit_after_holding: int
    # The entries that hit the most texts, worst first, each with its number of texts.
    entries: list[tuple[str, int]]


class TrafficSearch(Protocol):
    def add(self, word: Snapshot, held: bool) -> None:
        """Take an enabled word or allow phrase of the file. A new one has no id."""

    def result(self) -> TrafficResult: ...


class _Sample:
    """The sampled traffic. There is none until `register` is called."""

    def __init__(self) -> None:
        self.start_search: Callable[[], TrafficSearch | None] = lambda: None
        self._permission = ""

    def register(self, start_search: Callable[[], TrafficSearch | None], permission: str) -> None:
        """Set the function that starts a search, or returns None if no text is sampled."""
        self.start_search = start_search
        self._permission = permission

    def is_readable_by(self, user: Any) -> bool:
        """Say whether a user may see a result. Even a count tells what the texts hold."""
        return user is not None and bool(user.has_perm(self._permission))


sample = _Sample()
