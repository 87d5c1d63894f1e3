"""A text that was read from HTML, and where in the HTML each of its characters comes from."""

from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from enum import IntEnum
from io import StringIO
from typing import NamedTuple

from detection.engine.masking import Span


class Context(IntEnum):
    """Where characters stand in the HTML, which decides what may be written in their place."""

    TEXT = 0
    NO_TAGS = 1  # a textarea, a title, SVG or MathML
    QUOTED = 2  # an attribute's value
    UNQUOTED = 3
    RAW = 4  # xmp, plaintext or CDATA, where not even character references are read


class Piece(NamedTuple):
    """A stretch of the HTML that holds no markup."""

    start: int
    end: int
    context: int


class ShownText:
    """`text` is made of segments, in the order of the HTML, and of separators between them.

    A segment either has a character for each one of the HTML, or is indivisible: a character
    reference, CR LF, or white space that collapsed. "Source" positions are those of the HTML.
    """

    def __init__(self) -> None:
        self._text = StringIO()
        self._starts, self._ends = array("q"), array("q")
        self._source_starts, self._source_ends = array("q"), array("q")
        self._contexts = bytearray()

    @property
    def text(self) -> str:
        return self._text.getvalue()

    def append(self, characters: str, source_start: int, source_end: int, context: int) -> None:
        start = self._text.tell()
        self._starts.append(start)
        self._ends.append(start + self._text.write(characters))
        self._source_starts.append(source_start)
        self._source_ends.append(source_end)
        self._contexts.append(context)

    def separate(self, separator: str) -> None:
        """Append characters that stand nowhere in the HTML, unless the text is still empty."""
        if self._starts:
            self._text.write(separator)

    def source_span(self, start: int, end: int) -> Span | None:
        """Return the span in the HTML of `text[start:end]`, or None if it is only a separator."""
        first, last = bisect_right(self._ends, start), bisect_left(self._starts, end) - 1
        if first > last:
            return None
        source_start, source_end = self._source_starts[first], self._source_ends[last]
        if self._is_divisible(first):
            source_start += max(0, start - self._starts[first])
        if self._is_divisible(last):
            source_end -= max(0, self._ends[last] - end)
        return source_start, source_end

    def shown_span(self, source_start: int, source_end: int) -> Span:
        """Return the span in `text` of a span of the HTML. This undoes `source_span`."""
        first = bisect_right(self._source_ends, source_start)
        last = bisect_left(self._source_starts, source_end) - 1
        if first > last:
            return 0, 0
        start = self._starts[first] + max(0, source_start - self._source_starts[first])
        return start, self._ends[last] - max(0, self._source_ends[last] - source_end)

    def holds(self, source_position: int) -> bool:
        at = bisect_right(self._source_starts, source_position) - 1
        return at >= 0 and source_position < self._source_ends[at]

    def pieces(self, source_start: int, source_end: int) -> Iterator[Piece]:
        """Yield the stretches of a span of the HTML that belong to this text."""
        at = bisect_right(self._source_ends, source_start)
        stop = bisect_left(self._source_starts, source_end)
        while at < stop:
            first = at
            at += 1
            while at < stop and self._source_starts[at] == self._source_ends[at - 1]:
                at += 1
            yield Piece(
                max(source_start, self._source_starts[first]),
                min(source_end, self._source_ends[at - 1]),
                self._contexts[first],
            )

    def _is_divisible(self, at: int) -> bool:
        return self._ends[at] - self._starts[at] == self._source_ends[at] - self._source_starts[at]
