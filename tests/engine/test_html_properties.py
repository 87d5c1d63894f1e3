"""Reading, masking and highlighting beside lexbor, an HTML5 parser, on seeded random markup."""

# ruff: noqa: SIM905  (a formatted list takes a line for each short word)

import os
import random
from collections import Counter

import pytest
from selectolax.lexbor import LexborHTMLParser

from detection.engine import Matcher
from detection.engine.markup import BOUNDARY, Page
from lexicon.text import Entry

ROUNDS = 4 * int(os.environ.get("FUZZ_ROUNDS", "250"))

ELEMENTS = (
    "a b i span font p div li pre br img table tr td textarea title script style xmp iframe"
    " noscript template plaintext svg math mi desc foreignObject annotation-xml SCRIPT damn"
).split()
FRAGMENTS = [
    *"< > </ /> <! <? <!-- --> --!> - = \" ' ` / & ; # ]]> <![CDATA[ </xm </textarea".split(),
    *"&amp &amp; &lt; &not &notin; &#97 &#97; &#x61; &#10; &#0; &#128; &nvlt; &#x110000;".split(),
    *("<img alt=", '<b title="', "<i title='", " alt=", " title=", " class=", "<a href="),
    *(" encoding=text/html>", "<font size=1>", " ", " ", "\n", "\r", "\r\n", "\t"),
    *"damn damn da mn d 笨 蛋 笨蛋 笨蛋 amp x".split(),
]
MASKS = [
    *({"char": char} for char in "*x1<>&\"'/!-;#=] "),
    *({"replacement": text} for text in ("", "lt;", "<b>", "a b=c", "p>", "-->", "</xmp>", "'\"")),
]
MATCHERS = {
    "words": Matcher([Entry(word, "anywhere") for word in ("damn", "笨蛋", "amp", "script")]),
    "any character": Matcher([Entry(r"(?s).", "regex")]),
    "some characters": Matcher([Entry(r"[d笨蛋;x\s]+", "regex")]),
}
HIDDEN = {"html": {"script", "style", "iframe"}, "svg": {"script", "style"}, "math": set()}
HOLD_HTML = {"svg": {"desc", "foreignobject", "title"}, "math": {"mi"}, "html": set()}


def random_html(chance):
    def fragment():
        if chance.random() < 0.35:
            return chance.choice(["<{}>", "<{}>", "</{}>", "<{}/>"]).format(chance.choice(ELEMENTS))
        return chance.choice(FRAGMENTS)

    html = "".join(fragment() for _ in range(chance.randint(1, 14)))
    # At a final "<!", lexbor wrongly makes a comment of the text before it.
    return f"{html}x" if html.endswith("<!") else html


def parsed(html):
    """Return the markup (with all that is not shown), the characters shown, and the labels."""
    markup, shown, labels = [], [], []

    def visit(node, is_hidden, namespace):
        tag = (node.tag or "-other").lower()
        if namespace == "html" and tag in ("svg", "math"):
            namespace = tag
        if tag == "-text":
            (markup if is_hidden else shown).append(node.text_content)
        elif tag.startswith("-") or (namespace, tag) == ("html", "template"):
            markup.append(node.html)
        else:
            attributes = node.attributes
            is_hidden = is_hidden or (namespace != "html" and tag in HIDDEN[namespace])
            for name in sorted(attributes.keys() & {"alt", "title"}) if not is_hidden else ():
                labels.append(attributes[name] or "")
                attributes[name] = None
            markup.append((tag, attributes))
            is_hidden = is_hidden or tag in HIDDEN[namespace]
            if tag in HOLD_HTML[namespace] or (
                tag == "annotation-xml" and namespace == "math" and attributes.get("encoding")
            ):
                namespace = "html"
            child = node.child
            while child is not None:
                is_svg = (tag, child.tag, namespace) == ("annotation-xml", "svg", "math")
                visit(child, is_hidden, "svg" if is_svg else namespace)
                child = child.next
            markup.append("end")

    # The text stands in a page, as a post does.
    visit(LexborHTMLParser(f"<!doctype html><body>{html}").body, False, "html")
    return markup, "".join(shown), labels


def without_formatting(markup):
    """A parser reopens these for any characters, so their number depends on where text is."""
    return [
        each
        for each in markup
        if each != "end" and each[:1] not in (("a",), ("b",), ("i",), ("font",))
    ]


def counted(text):
    return Counter("".join(text.split()))


def test_the_characters_read_are_those_of_the_parser():
    chance = random.Random(1)
    for _ in range(ROUNDS):
        html = random_html(chance)
        page = Page(html)
        _, shown, labels = parsed(html)
        # Counted, since a parser moves the stray characters of a table before it.
        assert counted(page.body.text) == counted(shown), html
        assert set("".join(labels)) - set(" \t\r\n") <= set(page.labels.text) - {BOUNDARY}, html


@pytest.mark.parametrize("name", MATCHERS)
def test_masking_never_changes_the_markup(name):
    chance, changed = random.Random(name), 0
    for _ in range(ROUNDS):
        html, options = random_html(chance), chance.choice(MASKS)
        masked = MATCHERS[name].mask(html, format="html", **options)
        changed += masked != html
        before, after = parsed(html)[0], parsed(masked)[0]
        if not "".join(options.values()).strip():
            before, after = without_formatting(before), without_formatting(after)
        assert after == before, (html, options, masked)
    assert changed > ROUNDS / 10


@pytest.mark.parametrize("name", MATCHERS)
def test_masking_replaces_shown_characters_one_for_one(name):
    chance = random.Random(name)
    for _ in range(ROUNDS):
        html = random_html(chance)
        masked = MATCHERS[name].mask(html, "*", format="html")
        (_, shown, labels), (_, new_shown, new_labels) = parsed(html), parsed(masked)
        for old, new in zip([shown, *labels], [new_shown, *new_labels], strict=True):
            assert len(old) == len(new), (html, masked)
            pairs = zip(old, new, strict=True)
            assert "<table" in html or all(now in (was, "*") for was, now in pairs), (html, masked)
        if name == "any character":
            assert not "".join([new_shown, *new_labels]).strip("* \t\r\n"), (html, masked)


@pytest.mark.parametrize("name", MATCHERS)
def test_highlighting_adds_nothing_but_its_tags(name):
    chance, changed = random.Random(name), 0
    for _ in range(ROUNDS):
        html = random_html(chance)
        highlighted = MATCHERS[name].highlight(html, format="html")
        changed += highlighted != html
        (before, shown, labels), (after, new_shown, new_labels) = parsed(html), parsed(highlighted)
        assert (counted(new_shown), new_labels) == (counted(shown), labels), (html, highlighted)
        unmarked = [each for each in without_formatting(after) if each != ("mark", {})]
        assert unmarked == without_formatting(before), (html, highlighted)
    assert changed > ROUNDS / 10
