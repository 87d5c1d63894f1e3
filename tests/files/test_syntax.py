"""Other filters' syntax in one entry."""

import pytest

from lexicon.imports.syntax import convert, parse_syntaxes

CONVERTED = {
    "scam*": [("scam*", "wildcard")],
    "*damn*": [("*damn*", "wildcard")],
    "代*发票": [("代*发票", "wildcard")],
    "free spin*": [("free spin*", "wildcard")],
    "兼职+日结": [("兼职 & 日结", "combo")],
    "兼职 ＋ 日结｜刷单": [("兼职 & 日结|刷单", "combo")],
    "(出售|求购)+猎枪": [("出售|求购 & 猎枪", "combo")],
    "兼职&日结": [("兼职 & 日结", "combo")],
    "qq+兼职": [("qq & 兼职", "combo")],
    "buy+viagra": [("buy & viagra", "combo")],
    "猎枪|真枪": [("猎枪", "auto"), ("真枪", "auto")],
    "scam*|fraud": [("scam*", "wildcard"), ("fraud", "auto")],
    "笨蛋  # an insult": [("笨蛋", "auto")],
    "# insults": [],
    "#": [],
    "#### ads": [],
    "// money": [],
    "//广告": [],
}
WORDS = (
    "c++ c# f*ck f*ck* f*** s**t a** A* * *** 傻** #hashtag #话题# #1 #$%@! 18+ +v 加+v "
    "google+ ctrl+c bi+ch sh|t b|tch |-|ell 傻+逼 操|你|妈 AT&T R&B rock&roll and/or //t.cn/abc "
    r"http://a.com/x+yyy bob+spam@example.com \d+abc c++|java 2*3 1+1 100+200 笨蛋"
)


@pytest.mark.parametrize("text", CONVERTED)
def test_syntax_is_converted(text):
    assert list(convert(text).entries) == CONVERTED[text]


@pytest.mark.parametrize("text", WORDS.split())
def test_a_word_spelled_with_marks_is_left_alone(text):
    assert convert(text) is None


@pytest.mark.parametrize(
    ("text", "match"),
    [("scam*", "wildcard"), ("scam*", "exact"), ("foo+bar|baz", "regex"), ("猎枪|真枪", "combo")],
)
def test_a_chosen_kind_of_match_keeps_its_marks(text, match):
    assert convert(text, match) is None


def test_only_the_named_syntaxes_are_converted():
    assert convert("scam*", syntaxes=["combos", "comments"]) is None
    assert convert("scam*|fraud # money").syntaxes == ("comments", "combos", "wildcards")


def test_an_unknown_name_lists_the_known_ones():
    assert parse_syntaxes(["Comments, wildcards"]) == ("wildcards", "comments")
    with pytest.raises(ValueError, match="wildcards, combos, comments, all"):
        parse_syntaxes(["discord"])
