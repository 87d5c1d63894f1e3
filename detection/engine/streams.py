"""Masks a text that arrives in pieces."""

from collections.abc import AsyncIterable, AsyncIterator, Iterable, Iterator
from typing import Any

from detection.engine.hit import Hit
from detection.engine.markup import check_format
from detection.engine.masking import check_mask, entry_replacements, mask_spans, merged_spans
from detection.engine.settling import REGIONAL_INDICATORS, Settlement, settle

# The checks on a hit read this far before it, and further only within a link or a row of flags.
_CONTEXT = 128
_CONTEXT_IN_TOKEN = 640


class Stream:
    """Gives out masked text as soon as no later character can change it.

    The pieces joined equal `mask` of the whole, within the bounds of docs/streams.md. HTML is held
    until `close`. One thread or task uses a stream at a time.
    """

    def __init__(
        self,
        matcher: Any,
        shared: Any,
        char: str,
        replacement: str | None,
        inside_words: bool,
        format: str,
    ) -> None:
        check_mask(char)
        check_format(format)
        self._matcher, self._shared = matcher, shared
        self._char, self._replacement, self._inside_words = char, replacement, inside_words
        self._html: list[str] | None = [] if format == "html" else None
        # The text that is held, after as much of the earlier text as its hits depend on.
        self._window = ""
        self._state = Settlement(0, 0, [])
        self._is_closed = False

    def feed(self, piece: str) -> str:
        """Take the next piece. Return the masked text that is now safe to show, which may be ""."""
        if not isinstance(piece, str):
            raise TypeError(f"A piece must be a str, not {type(piece).__name__}.")
        if self._is_closed:
            raise ValueError("The stream is closed. Call stream() again for another text.")
        if self._html is not None:
            self._html.append(piece)
            return ""
        if not piece:
            return ""
        window = self._window + piece
        state = settle(self._shared, window, None, self._inside_words, False, self._state)
        masked = self._masked(window, self._state.settled, state.settled, state.hits)
        cut = _context_start(window, state.needed_from)
        self._window = window[cut:]
        self._state = Settlement(state.settled - cut, state.needed_from - cut, [])
        return masked

    def close(self) -> str:
        """End the text, and return the rest of it, masked. A second call returns ""."""
        if self._is_closed:
            return ""
        self._is_closed = True
        window, html, self._window, self._html = self._window, self._html, "", None
        if html is not None:
            options = self._char, self._replacement, self._inside_words, "html"
            return str(self._matcher.mask("".join(html), *options))
        state = settle(self._shared, window, None, self._inside_words, False, self._state, True)
        return self._masked(window, self._state.settled, len(window), state.hits)

    def pipe(self, pieces: Iterable[str]) -> Iterator[str]:
        """Feed the pieces and close the stream, yielding each result that is not empty.

        If `pieces` raises an exception, the text that is held is not given out.
        """
        for piece in pieces:
            if masked := self.feed(piece):
                yield masked
        if masked := self.close():
            yield masked

    async def apipe(self, pieces: AsyncIterable[str]) -> AsyncIterator[str]:
        """Do as `pipe`, with an async iterator."""
        async for piece in pieces:
            if masked := self.feed(piece):
                yield masked
        if masked := self.close():
            yield masked

    def _masked(self, window: str, start: int, stop: int, hits: list[Hit]) -> str:
        """Mask `window[start:stop]`. Only the bound on what is held can cut through a hit."""
        if start == stop or not hits:
            return window[start:stop]
        own = entry_replacements(hits)
        spans, replacements = [], {}
        for first, last in merged_spans((hit.start, hit.end) for hit in hits):
            if first < stop and last > start:
                span = max(first, start) - start, min(last, stop) - start
                spans.append(span)
                written = own.get((first, last), self._replacement)
                if written is not None:
                    replacements[span] = written if first >= start else ""
        return mask_spans(window[start:stop], spans, self._char, None, replacements)


def _context_start(window: str, needed_from: int) -> int:
    at = max(0, needed_from - _CONTEXT)
    limit = max(0, needed_from - _CONTEXT_IN_TOKEN)
    while at > limit and ("!" <= window[at] <= "~" or window[at] in REGIONAL_INDICATORS):
        at -= 1
    return at
