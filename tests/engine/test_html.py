"""Matching and masking with format="html"."""

import pytest

from lexicon.text import Entry

WORDS = ["damn", "笨蛋", "sb", "span", "free money"]

MASKED = {
    "that da<i>m</i>n printer": "that **<i>*</i>* printer",
    "你个笨<b></b>蛋": "你个*<b></b>*",
    "d&#97;mn &amp; co": "**** &amp; co",
    "d&#x61mn d&aacute;mn &#0000000000100;amn": "**** **** ****",
    "&#31528;&#x86cb;": "**",
    "da<!-- x -->m<!-->n": "**<!-- x -->*<!-->*",
    "da<script>x</script><style>y</style>mn": "**<script>x</script><style>y</style>**",
    "da<x-y z='>'><wbr><img src=a>mn": "**<x-y z='>'><wbr><img src=a>**",
    "da</div><td><body>mn": "**</div><td><body>**",
    "da<template><p>x</template>mn": "**<template><p>x</template>**",
    "<p>well</p><p>damn</p>it<br>damn": "<p>well</p><p>****</p>it<br>****",
    "free&nbsp;money, free \r\n money": "**********, ************",
    "笨\n蛋糕": "***糕",
    "<table><td>笨</td> <td>蛋</td>": "<table><td>*</td> <td>*</td>",
    '<img class="damn" alt="damn it">': '<img class="damn" alt="**** it">',
    "<IMG ALT=d&#97;mn TITLE='笨蛋' alt=damn>": "<IMG ALT=**** TITLE='**' alt=damn>",
    'da<b title="fine">mn</b>': '**<b title="fine">**</b>',
    'da<b title="sb">mn</b> sb': '**<b title="**">**</b> **',
    "<textarea><b>damn</b></textarea>": "<textarea><b>****</b></textarea>",
    "<xmp><span></xmp>": "<xmp><****></xmp>",
    "<svg><text><![CDATA[damn]]></text></svg>": "<svg><text><![CDATA[****]]></text></svg>",
    "<svg><style><b>damn</b>": "<svg><style><b>****</b>",
    "1 < damn": "1 < ****",
}
UNCHANGED = [
    "<s><b><span>old price</span></b></s>",
    "<p>da</p><p>mn</p> da<br>mn <div>da</div>mn",
    "笨<br>蛋糕",
    "<pre>笨\n蛋糕</pre>",
    "<b>damn</b>ing<i>ly</i>x",
    "<!-- damn --><script>damn</script><style>.damn {}</style><template>damn</template>",
    "<script><!--<script></script>damn</script>",
    '<a href="/damn" data-x="damn">x</a></a title="damn">',
    '<img alt="笨"><img alt="蛋">',
    '笨<img alt="蛋">',
    "d&amp;#97;mn",
    '<img alt="damn',
    "<damn",
    "<form><svg></form><textarea><damn>",
    "<b><p><svg></b><![CDATA[><damn>]]>",
    "",
]


@pytest.mark.parametrize(
    ("html", "masked"), [*MASKED.items(), *zip(UNCHANGED, UNCHANGED, strict=True)]
)
def test_what_a_browser_shows_is_masked(build, html, masked):
    matcher = build(WORDS)
    assert matcher.mask(html, format="html") == masked
    assert matcher.contains(html, format="html") == (masked != html)


def test_offsets_refer_to_the_html(build):
    html = '<p title="sb">d&#97;<i>mn</i></p>'
    hits = build(WORDS).find(html, format="html")
    assert [html[hit.start : hit.end] for hit in hits] == ["sb", "d&#97;<i>mn"]


def test_allow_phrase_is_read_through_tags_but_not_into_an_attribute(build):
    matcher = build(["黄色"], allow=["黄色的香蕉"])
    html = "<p>黄色的<b>香蕉</b>"
    hits, ((hit, phrase),) = matcher.explain(html, format="html")
    assert (hits, hit.start, html[phrase.start : phrase.end]) == ([], 3, "黄色的<b>香蕉")
    assert matcher.contains('<img alt="黄色"><img alt="的香蕉">', format="html")


def test_regex_sees_the_shown_text_and_never_masks_between_blocks(build):
    matcher = build([Entry(r"^buy now$", "regex"), Entry(r"\n", "regex")])
    assert matcher.mask("<p> buy  <b>now</b> </p>", format="html") == "<p> *****<b>***</b> </p>"
    assert matcher.find("<p>a<p>b", format="html") == []


@pytest.mark.parametrize(
    ("html", "options", "masked"),
    [
        ("da<i>m</i>n it", {"replacement": "[x]"}, "[x]<i></i> it"),
        ("damn", {"replacement": "<b>&"}, "&lt;b&gt;&amp;"),
        ('<img alt="sb">', {"char": '"'}, '<img alt="&quot;&quot;">'),
        ("<img alt=sb id=a>", {"char": " "}, "<img alt=&#32;&#32; id=a>"),
        ("<img alt=sb id=a>", {"replacement": ""}, "<img alt=&#8288; id=a>"),
        ("<笨蛋>", {"char": "b"}, "<&#98;b>"),
        ("<笨蛋script>", {"replacement": ""}, "<&#8288;script>"),
        ("<xmp>笨蛋", {"replacement": "</xmp>"}, "<xmp>******"),
    ],
)
def test_mask_is_written_so_that_it_makes_no_markup(build, html, options, masked):
    assert build(WORDS).mask(html, format="html", **options) == masked


def test_highlight_keeps_the_markup_and_marks_only_where_a_tag_can_stand(build):
    html = '<p title="damn">d&#97;<i>mn</i></p><textarea>damn</textarea>'
    assert build(WORDS).highlight(html, format="html") == (
        '<p title="damn"><mark>d&#97;</mark><i><mark>mn</mark></i></p><textarea>damn</textarea>'
    )


@pytest.mark.parametrize("call", ["find", "explain", "contains", "mask", "highlight"])
def test_bad_arguments_are_named(build, call):
    with pytest.raises(ValueError, match="format must be one of text, html, not 'xml'"):
        getattr(build(WORDS), call)("", format="xml")
    with pytest.raises(TypeError, match="must be a str, not bytes"):
        getattr(build(WORDS), call)(b"", format="html")


@pytest.mark.parametrize("format", ["text", "html"])
def test_every_call_takes_inside_words(build, format):
    matcher = build(["damn"])
    options = {"inside_words": True, "format": format}
    assert matcher.mask("xdamnx", **options) == "x****x"
    assert matcher.highlight("xdamnx", **options) == "x<mark>damn</mark>x"
    long_text = "xdamnx" + " fine" * 4000
    assert matcher.contains(long_text, **options)
    assert not matcher.contains(long_text, format=format)
