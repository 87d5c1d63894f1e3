"""The part of a stream of text that a parser is working on."""

import re
from collections import deque
from collections.abc import Iterable

from lexicon.files.records import MAX_ROW_LENGTH

_SPACE = re.compile(r"\s*")
_PIECE = 64 * 1024


class TextWindow:
    """Buffers a stream. ``text[position:]`` is not yet used, and any method may change both."""

    def __init__(self, pieces: Iterable[str]) -> None:
        self.text = ""
        self.position = 0
        self.line = 1
        self.used = 0
        self._pieces = filter(None, pieces)
        self._returned: deque[str] = deque()

    @property
    def held(self) -> int:
        return len(self.text) - self.position

    def peek(self, filler: re.Pattern[str] = _SPACE) -> str:
        """Skip what ``filler`` matches, and return the next character, or "" at the end."""
        while True:
            if (passed := filler.match(self.text, self.position)) and passed[0]:
                self.advance(passed.end())
            elif self.position < len(self.text):
                return self.text[self.position]
            elif not self.read_more():
                return ""

    def step(self) -> None:
        self.advance(self.position + 1)

    def advance(self, position: int) -> None:
        self.line += self.text.count("\n", self.position, position)
        self.used += position - self.position
        self.position = position
        # After a long record, shrink again: each of json's errors counts the lines before it.
        if position > 4 * _PIECE:
            starts = range(position + _PIECE, len(self.text), _PIECE)
            self._returned.extendleft(self.text[at : at + _PIECE] for at in reversed(starts))
            self.text, self.position = self.text[position : position + _PIECE], 0

    def read_more(self) -> bool:
        """Double what is held, so that a long record is parsed only a few times."""
        wanted = max(0, min(self.held, MAX_ROW_LENGTH - self.held))
        added, length = [], 0
        while length <= wanted and (piece := self._next_piece()):
            added.append(piece)
            length += len(piece)
        if length:
            self.text, self.position = "".join([self.text[self.position :], *added]), 0
        return length > 0

    def look_ahead(self, length: int) -> None:
        while self.held < length and self.read_more():
            pass

    def _next_piece(self) -> str:
        return self._returned.popleft() if self._returned else next(self._pieces, "")
