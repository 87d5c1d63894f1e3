"""Masks or highlights spans of a text. Spans are ordered by start, and may overlap."""

from collections.abc import Iterable, Iterator
from html import escape
from io import StringIO

from detection.engine.gil import HITS_PER_TURN, yield_gil

Span = tuple[int, int]


def check_mask(char: str) -> None:
    if len(char) != 1:
        raise ValueError(f"The mask must be one character, not {char!r}. Use replacement= instead.")


def mask_spans(
    text: str, spans: Iterable[Span], char: str = "*", replacement: str | None = None
) -> str:
    """Put `char` for each code point in a span, or `replacement` for each group that overlaps."""
    check_mask(char)
    masked = StringIO()
    done = 0
    for start, end in merged_spans(spans):
        masked.write(text[done:start])
        masked.write(char * (end - start) if replacement is None else replacement)
        done = end
    masked.write(text[done:])
    return masked.getvalue()


def highlight_spans(
    text: str, spans: Iterable[Span], before: str = "<mark>", after: str = "</mark>"
) -> str:
    """Return HTML: the text escaped, and the tags, as given, around each group that overlaps."""
    html = StringIO()
    done = 0
    for start, end in merged_spans(spans):
        html.write(f"{escape(text[done:start])}{before}{escape(text[start:end])}{after}")
        done = end
    html.write(escape(text[done:]))
    return html.getvalue()


def merged_spans(spans: Iterable[Span]) -> Iterator[Span]:
    """Yield one span for each group that overlaps."""
    first = last = 0
    for count, (start, end) in enumerate(spans, 1):
        if count % HITS_PER_TURN == 0:
            yield_gil()
        if start >= last:
            if last > first:
                yield first, last
            first, last = start, end
        elif end > last:
            last = end
    if last > first:
        yield first, last
