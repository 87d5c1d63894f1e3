"""Splits HTML into tags and characters as a browser does, and collects what it would show.

Every search starts where the last one ended, so time is linear whatever the markup is.
"""

import re
from collections.abc import Iterator
from html import unescape
from html.entities import html5

from detection.engine.markup.elements import OpenElements
from detection.engine.markup.shown import Context, ShownText

# Stands between two attributes. A hit may cross a line break, but not a letter (here one of Yi).
BOUNDARY = "\ua000"
_BETWEEN_ATTRIBUTES = f"\n{BOUNDARY}\n"
_SPACE = " \t\n\f\r"
_AS_SPACES = str.maketrans(_SPACE, " " * len(_SPACE))

_MARKUP = re.compile(rf"<(?:(/?)([a-zA-Z][^{_SPACE}/>]*)|[!?]|/(?=.))", re.DOTALL)
_ATTRIBUTE_OR_END = re.compile(
    rf"(?P<gap>[{_SPACE}/]*)(?:(?P<end>>)|\Z|(?P<name>[^{_SPACE}/>][^{_SPACE}/>=]*)"
    rf"""(?:[{_SPACE}]*=[{_SPACE}]*(?:"([^"]*)"?|'([^']*)'?|(?P<unquoted>[^{_SPACE}>]*)))?)"""
)
_COMMENT_END = re.compile(r"--!?>")
_CRLF = re.compile(r"\r\n")
_REFERENCE_OR_CRLF = re.compile(
    r"\r\n|&(?:#([0-9]+);?|#[xX]([0-9a-fA-F]+);?|([a-zA-Z][a-zA-Z0-9]{1,31};?))"
)
_LONGEST_NAME_WITHOUT_SEMICOLON = 6
_MOST_DIGITS = 7
_COLLAPSING_SPACE = re.compile(rf"\A[{_SPACE}]+|[{_SPACE}]{{2,}}|[{_SPACE}]\Z")
_KEPT_IN_A_LINK = re.compile(r"[^\t\n\r]+")

# The elements whose content is not markup, and how it is shown (None: not at all).
_RAW_CONTENT = {
    **dict.fromkeys(("iframe", "noembed", "noframes", "script", "style")),
    **dict.fromkeys(("textarea", "title"), Context.NO_TAGS),
    **dict.fromkeys(("plaintext", "xmp"), Context.RAW),
}
_ANY_CASE = re.IGNORECASE | re.ASCII
_END_TAGS = {name: re.compile(rf"</{name}[{_SPACE}/>]", _ANY_CASE) for name in _RAW_CONTENT}
_IN_SCRIPT = re.compile(rf"<!(?=--)|-->|</?script[{_SPACE}/>]", _ANY_CASE)
_DROP_FIRST_NEWLINE = ("listing", "pre", "textarea")
_NEWLINE = re.compile(r"\r\n?|\n|&#0*10(?![0-9]);?|&#[xX]0*[aA](?![0-9a-fA-F]);?|&NewLine;")
_LABELS = ("alt", "title")
_LINK_TARGETS = {"a": ("href", "xlink:href"), "area": ("href",)}

# Characters, and the start and end of the HTML that stands for them.
Decoded = tuple[str, int, int]


class Reader:
    """Reads HTML into three texts: its `body`, its `labels` (alt and title) and its `links`."""

    def __init__(self, html: str) -> None:
        self.body, self.labels, self.links = ShownText(), ShownText(), ShownText()
        self._html = html
        self._open = OpenElements()
        self._is_new_line = True
        # White space is shown only once other characters follow it in its line.
        self._waiting_space: tuple[int, int, Context] | None = None

    def read(self) -> None:
        at = 0
        while markup := _MARKUP.search(self._html, at):
            self._characters(at, markup.start())
            at = self._tag(markup) if markup[2] else self._declaration(markup.start())
        self._characters(at, len(self._html))

    def _declaration(self, start: int) -> int:
        """Read a comment, a doctype, a CDATA section or the like, and return its end."""
        html = self._html
        if html.startswith("<!--", start) and not html.startswith((">", "->"), start + 4):
            end = _COMMENT_END.search(html, start + 4)
            return end.end() if end else len(html)
        if self._open.is_foreign and html.startswith("<![CDATA[", start):
            stop = self._find("]]>", start)
            self._characters(start + len("<![CDATA["), stop, Context.RAW)
            return min(stop + len("]]>"), len(html))
        return min(self._find(">", start) + 1, len(html))

    def _find(self, wanted: str, start: int) -> int:
        at = self._html.find(wanted, start)
        return len(self._html) if at < 0 else at

    def _tag(self, opening: re.Match[str]) -> int:
        """Read a tag, and any content of its element that is not markup. Return the end."""
        name = _lowered(opening[2])
        attributes: dict[str, re.Match[str]] = {}
        for part in _ATTRIBUTE_OR_END.finditer(self._html, opening.end()):
            if not part["name"]:
                break
            attributes.setdefault(_lowered(part["name"]), part)
        if not part["end"]:  # a browser drops a tag that the text ends in
            return part.end()
        if opening[1]:
            self._break_line_if(self._open.end(name))
            return part.end()
        values = {key: self._html[slice(*_value_span(each))] for key, each in attributes.items()}
        self._break_line_if(self._open.start(name, values, part["gap"].endswith("/")))
        if attributes and not self._open.is_hidden:
            self._attributes(name, attributes)
        return part.end() if self._open.is_foreign else self._content(name, part.end())

    def _content(self, name: str, start: int) -> int:
        """Read what an element holds that is not markup, and return where markup goes on."""
        if name in _DROP_FIRST_NEWLINE and (newline := _NEWLINE.match(self._html, start)):
            start = newline.end()
        if name not in _RAW_CONTENT:
            return start
        end = self._raw_content_end(name, start)
        if (context := _RAW_CONTENT[name]) is not None:
            self._characters(start, end, context)
        return end

    def _raw_content_end(self, name: str, start: int) -> int:
        if name == "script":
            return self._script_end(start)
        end_tag = name != "plaintext" and _END_TAGS[name].search(self._html, start)
        return end_tag.start() if end_tag else len(self._html)

    def _script_end(self, start: int) -> int:
        """Find a script's end tag. After `<!--<script>`, the first one does not count."""
        in_comment = in_inner_script = False
        for found in _IN_SCRIPT.finditer(self._html, start):
            if found[0] in ("<!", "-->"):
                in_comment = found[0] == "<!"
                in_inner_script &= in_comment
            elif not found[0].startswith("</"):
                in_inner_script = in_comment
            elif in_inner_script:
                in_inner_script = False
            else:
                return found.start()
        return len(self._html)

    def _attributes(self, element: str, attributes: dict[str, re.Match[str]]) -> None:
        for name, attribute in attributes.items():
            start, end = _value_span(attribute)
            if start < end and name in _LABELS:
                context = Context.UNQUOTED if attribute["unquoted"] else Context.QUOTED
                self.labels.separate(_BETWEEN_ATTRIBUTES)
                for segment in decoded(self._html, start, end, context):
                    self.labels.append(*segment, context)
            elif start < end and name in _LINK_TARGETS.get(element, ()):
                self._link(start, end)

    def _link(self, start: int, end: int) -> None:
        self.links.separate(_BETWEEN_ATTRIBUTES)
        # A browser takes tabs and line breaks out of an address.
        for kept in _KEPT_IN_A_LINK.finditer(self._html, start, end):
            for segment in decoded(self._html, *kept.span(), Context.QUOTED):
                if _KEPT_IN_A_LINK.match(segment[0]):
                    self.links.append(*segment, Context.QUOTED)

    def _characters(self, start: int, end: int, context: Context = Context.TEXT) -> None:
        if start == end or self._open.is_hidden:
            return
        if context == Context.TEXT and self._open.is_foreign:
            context = Context.NO_TAGS
        add = self._show if self._open.keeps_white_space else self._show_collapsed
        for characters, first, last in decoded(self._html, start, end, context):
            add(characters, first, last, context)

    def _show_collapsed(self, characters: str, start: int, end: int, context: Context) -> None:
        """Show characters with one space for each run of white space."""
        if not characters.strip(_SPACE):
            self._space(start, end, context)
            return
        done = 0
        for space in _COLLAPSING_SPACE.finditer(characters):
            if space.start():
                words = characters[done : space.start()].translate(_AS_SPACES)
                self._show(words, start + done, start + space.start(), context)
            done = space.end()
            self._space(start + space.start(), start + done, context)
        if done < len(characters):
            self._show(characters[done:].translate(_AS_SPACES), start + done, end, context)

    def _space(self, start: int, end: int, context: Context) -> None:
        if not self._waiting_space:
            self._waiting_space = start, end, context
        elif self._waiting_space[1] == start:
            self._waiting_space = self._waiting_space[0], end, context

    def _show(self, characters: str, start: int, end: int, context: Context) -> None:
        if self._is_new_line:
            self.body.separate("\n")
        elif self._waiting_space:
            self.body.append(" ", *self._waiting_space)
        self._is_new_line, self._waiting_space = False, None
        self.body.append(characters, start, end, context)

    def _break_line_if(self, breaks: bool) -> None:
        if breaks and not self._open.is_hidden:
            self._is_new_line = True


def decoded(html: str, start: int, end: int, context: int) -> Iterator[Decoded]:
    """Split a stretch with no markup into references, CR LF pairs and what lies between them."""
    done, in_attribute = start, context in (Context.QUOTED, Context.UNQUOTED)
    pattern = _CRLF if context == Context.RAW else _REFERENCE_OR_CRLF
    for match in pattern.finditer(html, start, end):
        found = _referred(match, in_attribute) if match.lastindex else ("\n", *match.span())
        if found:
            if done < match.start():
                yield html[done : match.start()], done, match.start()
            done = found[2]
            yield found
    if done < end:
        yield html[done:end], done, end


def _referred(reference: re.Match[str], in_attribute: bool) -> Decoded | None:
    decimal, hexadecimal, name = reference.groups()
    if not name:
        digits = (decimal or hexadecimal).lstrip("0")[: _MOST_DIGITS + 1] or "0"
        code = int(digits, 10 if decimal else 16)
        # `unescape` drops control characters and non-characters, and a browser does not.
        return unescape(f"&#{code};") or chr(code), *reference.span()
    for length in (len(name), *range(min(len(name) - 1, _LONGEST_NAME_WITHOUT_SEMICOLON), 1, -1)):
        if characters := html5.get(name[:length]):
            end = reference.start() + 1 + length
            goes_on = length < len(name) or reference.string.startswith("=", end)
            if in_attribute and goes_on and name[length - 1] != ";":  # as in ?a=1&copy=2
                return None
            return characters, reference.start(), end
    return None


def _value_span(attribute: re.Match[str]) -> tuple[int, int]:
    return (0, 0) if attribute.lastgroup == "name" else attribute.span(attribute.lastindex or 0)


def _lowered(name: str) -> str:
    # Python would turn the Kelvin sign into k.
    return name.lower() if name.isascii() else name
