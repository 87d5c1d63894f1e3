"""Follows which elements are open, as far as that decides how the next characters are read.

No tree is built: elements are not moved, reopened or closed by the start of another.
"""

# ruff: noqa: SIM905  (a formatted list takes a line for each short word)

from collections import defaultdict
from functools import lru_cache
from typing import NamedTuple

_TABLE_PARTS = frozenset("caption colgroup tbody td tfoot th thead tr".split())
_PREFORMATTED = frozenset("listing plaintext pre textarea xmp".split())
_BLOCKS = (
    _TABLE_PARTS
    | _PREFORMATTED
    | frozenset(
        "address article aside blockquote br center dd details dialog dir div dl dt fieldset"
        " figcaption figure footer form h1 header hgroup hr legend li main menu nav ol optgroup"
        " option p search section select summary table title ul".split()
    )
)
# The end tag of any heading closes any other.
_ALIASES = dict.fromkeys(("h2", "h3", "h4", "h5", "h6"), "h1")
_NEVER_OPEN = frozenset(
    "area base basefont bgsound body br col embed frame frameset head hr html image img input"
    " keygen link meta param source track wbr".split()
)
_FORMATTING = frozenset("a b big code em font i nobr s small strike strong tt u".split())
_SCOPES = frozenset("applet caption marquee object table td template th".split())
_LEAVE_FOREIGN_CONTENT = frozenset(
    "b big blockquote body br center code dd div dl dt em embed h1 head hr i img li listing menu"
    " meta nobr ol p pre ruby s small span strike strong sub sup table tt u ul var".split()
)
_HOLD_HTML = {
    "svg": frozenset(("desc", "foreignobject", "title")),
    "math": frozenset(("mi", "mn", "mo", "ms", "mtext")),
}
_FOREIGN_BLOCKS = frozenset(("desc", "foreignobject", "text", "title"))
_HTML_ENCODINGS = ("application/xhtml+xml", "text/html")
# Longer names are rare, and the cache must not keep a text's worth of them.
_LONGEST_CACHED_NAME = 64


class _Element(NamedTuple):
    name: str
    namespace: str
    holds_html: bool
    # What it is looked up by: its name, and those of the groups below that it belongs to.
    keys: tuple[str, ...]


# Tag names start with a letter, so they differ from these.
_HTML, _SPECIAL, _SCOPE, _HIDING, _KEEPING_SPACE = "#html", "#special", "#scope", "#hide", "#pre"
_FOREIGN = ":"  # before the name of an element of SVG or MathML


@lru_cache(maxsize=512)
def _element(name: str, namespace: str, has_html_encoding: bool = False) -> _Element:
    if namespace == "html":
        holds_html = True
        belongs = {
            name: True,
            _HTML: True,
            _SPECIAL: name in _BLOCKS or name in _SCOPES or name == "button",
            _SCOPE: name in _SCOPES,
            _HIDING: name == "template",
            _KEEPING_SPACE: name in _PREFORMATTED,
        }
    else:
        is_annotation = (namespace, name) == ("math", "annotation-xml")
        holds_html = name in _HOLD_HTML[namespace] or (is_annotation and has_html_encoding)
        belongs = {
            _FOREIGN + name: True,
            _SPECIAL: holds_html or is_annotation,
            _SCOPE: holds_html or is_annotation,
            _HIDING: namespace == "svg" and name in ("script", "style"),
        }
    return _Element(name, namespace, holds_html, tuple(key for key in belongs if belongs[key]))


def _element_of(name: str, namespace: str, has_html_encoding: bool = False) -> _Element:
    make = _element if len(name) <= _LONGEST_CACHED_NAME else _element.__wrapped__
    return make(name, namespace, has_html_encoding)


class OpenElements:
    """The stack of open elements. Each tag costs constant time, however deep the stack is."""

    def __init__(self) -> None:
        self._stack = [_element("html", "html")]
        self._depths: defaultdict[str, list[int]] = defaultdict(list)

    @property
    def is_foreign(self) -> bool:
        """Whether the innermost element is one of SVG or MathML."""
        return self._stack[-1].namespace != "html"

    @property
    def is_hidden(self) -> bool:
        return bool(self._depths[_HIDING])

    @property
    def keeps_white_space(self) -> bool:
        return bool(self._depths[_KEEPING_SPACE])

    def start(self, name: str, attributes: dict[str, str], is_self_closing: bool) -> bool:
        """Take a start tag, and say whether it breaks the line."""
        name = _ALIASES.get(name, name)
        if self.is_foreign and not self._takes_html(name):
            is_styled_font = name == "font" and attributes.keys() & {"color", "face", "size"}
            if name not in _LEAVE_FOREIGN_CONTENT and not is_styled_font:
                if not is_self_closing:
                    encoding = attributes.get("encoding", "").lower()
                    self._push(name, self._stack[-1].namespace, encoding in _HTML_ENCODINGS)
                return name in _FOREIGN_BLOCKS
            self._leave_foreign_content()
        if name in _HOLD_HTML:
            if not is_self_closing:
                self._push(name, name)
        elif name in _TABLE_PARTS and not self._depths["table"]:
            return False
        elif name not in _NEVER_OPEN:
            self._push(name, "html")
        return name in _BLOCKS

    def end(self, name: str) -> bool:
        """Take an end tag, and say whether it breaks the line. One that closes nothing does not."""
        name = _ALIASES.get(name, name)
        if name in ("br", "p"):
            self._leave_foreign_content()
        elif self.is_foreign and (depth := self._depth(_FOREIGN + name)) > self._depth(_HTML):
            self._pop_from(depth)
            return name in _FOREIGN_BLOCKS
        if name == "template":
            barrier = 0
        elif name == "table" or name in _TABLE_PARTS:
            barrier = max(self._depth("table"), self._depth("template"))
        else:
            passes_blocks = name in _FORMATTING or _SPECIAL in _element_of(name, "html").keys
            barrier = self._depth(_SCOPE if passes_blocks else _SPECIAL)
        depth = self._depth(name)
        if not depth or depth < barrier:
            return name in ("br", "p")
        if name in _FORMATTING:  # it leaves open any block inside it
            self._pop_from(max(depth, self._depth(_SPECIAL) + 1))
        elif name != "form" or not self.is_foreign:  # a form's end closes no SVG inside it
            self._pop_from(depth)
        return name in _BLOCKS

    def _takes_html(self, name: str) -> bool:
        """Say whether the innermost element, a foreign one, reads this start tag as HTML does."""
        inner = self._stack[-1]
        if inner.namespace == "math" and inner.name == "annotation-xml":
            return inner.holds_html or name == "svg"
        if inner.namespace == "math" and name in ("malignmark", "mglyph"):
            return False
        return inner.holds_html

    def _leave_foreign_content(self) -> None:
        while not self._stack[-1].holds_html:
            self._pop_from(len(self._stack) - 1)

    def _depth(self, key: str) -> int:
        """Return the depth of the innermost open element with this key, or 0."""
        depths = self._depths.get(key)
        return depths[-1] if depths else 0

    def _push(self, name: str, namespace: str, has_html_encoding: bool = False) -> None:
        element, depth = _element_of(name, namespace, has_html_encoding), len(self._stack)
        self._stack.append(element)
        for key in element.keys:
            self._depths[key].append(depth)

    def _pop_from(self, depth: int) -> None:
        while len(self._stack) > depth:
            for key in self._stack.pop().keys:
                self._depths[key].pop()
