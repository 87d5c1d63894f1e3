"""One occurrence of an entry in a text."""

from collections.abc import Hashable
from typing import Any

import cython

from lexicon.text import Entry


# A long text gives many thousands of hits, and tracking them would double their cost.
@cython.no_gc
@cython.cclass
class Hit:
    """`text[start:end]` matched the entry `word`.

    `via` says how: "text", "spelling", "sound", "combo" or "regex".
    """

    def __init__(self, entry: Any, start: int, end: int, via: str = "text") -> None:
        self.listed = entry
        self.start = start
        self.end = end
        self.via = via

    @property
    def word(self) -> str:
        return self.listed if isinstance(self.listed, str) else self.listed.text

    @property
    def entry(self) -> Entry:
        return Entry(self.listed) if isinstance(self.listed, str) else self.listed

    @property
    def tag(self) -> Hashable:
        return None if isinstance(self.listed, str) else self.listed.tag

    def __reduce__(self) -> tuple[Any, ...]:
        return Hit, (self.entry, self.start, self.end, self.via)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Hit) and self.__reduce__() == other.__reduce__()

    def __hash__(self) -> int:
        return hash(self.__reduce__())

    def __repr__(self) -> str:
        return f"Hit(word={self.word!r}, start={self.start}, end={self.end}, via={self.via!r})"
