"""Masks or highlights spans of a text. Spans are ordered by start, and may overlap."""

from collections.abc import Iterable, Iterator, Mapping
from html import escape
from io import StringIO
from typing import Any

from detection.engine.gil import HITS_PER_TURN, yield_gil
from lexicon.text.entry import FIELDS_WITHOUT_REPLACEMENT

Span = tuple[int, int]


def check_mask(char: str) -> None:
    if len(char) != 1:
        raise ValueError(f"The mask must be one character, not {char!r}. Use replacement= instead.")


def mask_spans(
    text: str,
    spans: Iterable[Span],
    char: str = "*",
    replacement: str | None = None,
    replacements: Mapping[Span, str] | None = None,
) -> str:
    """Put `char` for each code point in a span, or `replacement` for each group that overlaps.

    `replacements` gives some spans their own. One is used only if its span covers its whole group,
    because it stands for one word, and no part of another may stay.
    """
    check_mask(char)
    masked = StringIO()
    done = 0
    for start, end in merged_spans(spans):
        masked.write(text[done:start])
        written = replacements.get((start, end), replacement) if replacements else replacement
        masked.write(char * (end - start) if written is None else written)
        done = end
    masked.write(text[done:])
    return masked.getvalue()


def entry_replacements(hits: list[Any]) -> dict[Span, str]:
    """Return the entries' replacements by span. A hit as written goes before a disguised one."""
    replacements: dict[Span, str] = {}
    as_written: dict[Span, str] = {}
    for hit in hits:
        listed = hit.listed
        if not isinstance(listed, str) and len(listed) > FIELDS_WITHOUT_REPLACEMENT:
            found = as_written if hit.via == "text" else replacements
            found.setdefault((hit.start, hit.end), listed.replacement)
    replacements.update(as_written)
    return replacements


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
