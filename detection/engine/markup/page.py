"""HTML with the texts that a browser would show for it. Masks and highlights only those."""

import heapq
import re
from collections.abc import Iterable, Iterator, Mapping
from html import escape
from io import StringIO

from detection.engine.markup.reading import Reader, decoded
from detection.engine.markup.shown import Context, Piece, ShownText
from detection.engine.masking import Span, check_mask, merged_spans

FORMATS = ("text", "html")

# Is not seen. It keeps a place that must not become empty.
_WORD_JOINER = "&#8288;"
# What the characters after it could turn into a tag, or into another character reference.
_UNFINISHED = re.compile(r"(?:</?[a-zA-Z]*+|&#?[a-zA-Z0-9]*+)\Z")
_CONTINUES = re.compile(r"[a-zA-Z0-9\s/!?#;=]", re.ASCII)
_KEEPS_UNREAD = re.compile(r"[a-zA-Z0-9=]")
_UNREAD_REFERENCE = re.compile(r"&(?=[a-zA-Z0-9]++\Z)")
_WHITE_SPACE = re.compile(r"\s", re.ASCII)
_MAY_END_RAW_TEXT = re.compile(r"[<>\]]")


def check_format(format: str) -> None:
    if format not in FORMATS:
        raise ValueError(f"format must be one of {', '.join(FORMATS)}, not {format!r}.")


class Page:
    """`body` is the running text, `labels` each alt and title, and `links` the links' targets.

    Spans count code points of the HTML, and are ordered by start. A span belongs to the text that
    it starts in, so one in the body leaves alone a title that lies between its characters.
    """

    def __init__(self, html: str) -> None:
        reader = Reader(html)
        reader.read()
        self.html = html
        self.body, self.labels, self.links = reader.body, reader.labels, reader.links

    def text_at(self, position: int) -> ShownText:
        """Return the text to which a span that starts here belongs."""
        if self.labels.holds(position):
            return self.labels
        return self.links if self.links.holds(position) else self.body

    def mask(
        self,
        spans: Iterable[Span],
        char: str = "*",
        replacement: str | None = None,
        replacements: Mapping[Span, str] | None = None,
    ) -> str:
        """Mask the characters that are shown, as `mask_spans` masks a plain text.

        What is written is escaped as its place needs. Links' targets stay as they are.
        """
        check_mask(char)
        masked = StringIO()
        done = 0
        for piece, is_first, group in self._pieces(spans):
            written = replacements.get(group, replacement) if replacements else replacement
            if written is None:
                mask = char * self._length_shown(piece)
            else:
                mask = written if is_first else ""
            masked.write(self._joined(self.html[done : piece.start], mask, piece))
            done = piece.end
        masked.write(self.html[done:])
        return masked.getvalue()

    def highlight(self, spans: Iterable[Span], before: str, after: str) -> str:
        """Put the two tags around each stretch of the spans' characters where a tag can stand."""
        marked = StringIO()
        done = 0
        for (start, end, context), _, _ in self._pieces(spans):
            if context == Context.TEXT:
                marked.write(_continued(self.html[done:start], before))
                marked.write(_continued(self.html[start:end], after))
                done = end
        marked.write(self.html[done:])
        return marked.getvalue()

    def _pieces(self, spans: Iterable[Span]) -> Iterator[tuple[Piece, bool, Span]]:
        """Yield the spans' pieces in order, with whether each starts its group, and the group."""
        by_text: dict[ShownText, list[Span]] = {self.body: [], self.labels: [], self.links: []}
        for span in spans:
            by_text[self.text_at(span[0])].append(span)
        return heapq.merge(*(_pieces_in(text, by_text[text]) for text in (self.body, self.labels)))

    def _length_shown(self, piece: Piece) -> int:
        return sum(len(characters) for characters, _, _ in decoded(self.html, *piece))

    def _joined(self, preceding: str, mask: str, piece: Piece) -> str:
        """Return the HTML before a piece, then the piece's mask as it must be written there."""
        if piece.context == Context.RAW:
            # Nothing can be escaped here, and even an empty mask could complete "</xmp" or "]]>".
            is_safe = mask and not _MAY_END_RAW_TEXT.search(mask)
            is_safe = is_safe and not (_UNFINISHED.search(preceding) and _CONTINUES.match(mask))
            return preceding + (mask if is_safe else "*" * max(1, len(mask)))
        in_attribute = piece.context in (Context.QUOTED, Context.UNQUOTED)
        if in_attribute and _KEEPS_UNREAD.match(self.html, piece.start):
            # In an attribute, "&copy" is read as it stands only while a letter follows it.
            preceding = _UNREAD_REFERENCE.sub("&amp;", preceding)
        mask = escape(mask, quote=in_attribute)
        if piece.context == Context.UNQUOTED:
            mask = _WHITE_SPACE.sub(lambda space: _reference(space[0]), mask) or _WORD_JOINER
        return _continued(preceding, mask)


def _pieces_in(text: ShownText, spans: list[Span]) -> Iterator[tuple[Piece, bool, Span]]:
    for span in merged_spans(spans):
        for number, piece in enumerate(text.pieces(*span)):
            yield piece, number == 0, span


def _continued(html: str, addition: str) -> str:
    """Append to HTML so that an unfinished "<" or "&amp" at its end is read as it was before."""
    if (not addition or _CONTINUES.match(addition)) and _UNFINISHED.search(html):
        addition = _reference(addition[0]) + addition[1:] if addition else _WORD_JOINER
    return html + addition


def _reference(character: str) -> str:
    return f"&#{ord(character)};"
