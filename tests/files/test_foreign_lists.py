"""Importing lists that were written for other filters. The files in lists/ are model-labelled."""

import re
from pathlib import Path

import pytest
from django.core.management import CommandError

from lexicon.models import Word
from wordguard import Entry, Matcher

LISTS = Path(__file__).parent / "lists"


def listed():
    return list(Word.objects.order_by("id").values_list("text", "match"))


def texts():
    return [text for text, _match in listed()]


@pytest.fixture
def import_list(import_file):
    return lambda name, *arguments: import_file(name, (LISTS / name).read_bytes(), *arguments)


@pytest.mark.parametrize(
    ("name", "flag", "hit", "missed"),
    [
        ("wildcards.txt", "wildcards", ["scammers", "goddamnit", "idiot"], ["scan"]),
        ("plus-and-bar.txt", "combos", ["日结的兼职", "卖猎枪", "真枪"], ["找兼职"]),
        ("comments.txt", "comments", ["笨蛋", "刷单"], ["# insults", "// money", "ads"]),
    ],
)
def test_the_flag_that_the_notice_names_makes_the_list_work(import_list, name, flag, hit, missed):
    assert re.findall(r"--syntax (\S+)", import_list(name, "--dry-run")) == [flag]
    assert "--syntax" not in import_list(name, "--syntax", flag)
    matcher = Matcher([Entry(text, match=match) for text, match in listed()])
    assert [text for text in hit + missed if matcher.contains(text)] == hit


def test_nothing_is_converted_unasked(import_list):
    output = import_list("wildcards.txt")
    assert "Rows that look like wildcards: 2." in output
    assert "Line 2: *damn*" in output
    assert listed() == [("scam*", "auto"), ("*damn*", "auto"), ("idiot", "auto")]


def test_the_notice_keeps_the_names_that_were_given(import_file):
    output = import_file("w.txt", "# a\nscam*\n兼职+日结\n", "--syntax", "comments")
    assert "--syntax wildcards,combos,comments" in output
    assert texts() == ["scam*", "兼职+日结"]


def test_an_unknown_syntax_lists_the_known_ones(import_file):
    with pytest.raises(CommandError, match=r'"discord".*wildcards, combos, comments, all'):
        import_file("w.txt", "a\n", "--syntax", "discord")


def test_words_spelled_with_marks_stay_as_they_are(import_file):
    words = ["c++", "f*ck", "#hashtag", "18+", "sh|t", "AT&T", "f***"]
    assert "--syntax" not in import_file("w.txt", "\n".join(words), "--dry-run")
    import_file("w.txt", "\n".join(words), "--syntax", "all")
    assert listed() == [(word, "auto") for word in words]


def test_a_row_that_names_its_match_is_in_our_own_syntax(import_file):
    import_file("w.csv", "text,match\nscam*,exact\n# one,auto\nfraud*,\n", "--syntax", "all")
    assert listed() == [("scam*", "exact"), ("# one", "auto"), ("fraud*", "wildcard")]


def test_alternatives_each_take_the_row_s_other_cells(import_file):
    import_file("w.csv", "text,rank\n# guns, and more\n猎枪|真枪,high\n", "--syntax", "all")
    assert list(Word.objects.order_by("id").values_list("text", "rank")) == [
        ("猎枪", "high"),
        ("真枪", "high"),
    ]


@pytest.mark.parametrize("name", ["w.txt", "w.csv"])
@pytest.mark.parametrize("lines", [1, 3])
def test_a_file_with_a_bar_in_every_line_is_not_taken_for_a_table(import_file, name, lines):
    rules = ["兼职+日结|刷单", "猎枪|真枪", "迷药|春药"][:lines]
    import_file(name, "\n".join(rules), "--syntax", "combos")
    assert texts() == ["兼职 & 日结|刷单", "猎枪", "真枪", "迷药", "春药"][: 2 * lines - 1]


def test_the_refusal_of_such_a_file_names_the_flag(import_file):
    with pytest.raises(CommandError, match="--syntax combos"):
        import_file("w.txt", "猎枪|真枪\n迷药|春药\n假币|假钞\n")


def test_a_comment_is_never_split_into_words(import_file):
    import_file("w.txt", "# insults, mild\n笨蛋,傻瓜\n", "--syntax", "comments")
    assert texts() == ["笨蛋", "傻瓜"]


@pytest.mark.parametrize("arguments", [(), ("--split",), ("--syntax", "all")])
def test_a_stray_semicolon_does_not_cut_an_entry(import_list, arguments):
    output = import_list("one-line-with-stray-semicolon.txt", *arguments)
    assert '"白;痴" was kept as one word' in output
    assert texts() == ["笨蛋", "傻瓜", "白;痴", "猎枪", "真枪", "赌博", "刷单", "诈骗", "代考"]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("笨蛋,白；痴", ["笨蛋", "白；痴"]),
        ("damn,sh|t,crap", ["damn", "sh|t", "crap"]),
        ("赌,毒，黄", ["赌", "毒", "黄"]),
        ("笨蛋、傻瓜;赌博、刷单", ["笨蛋", "傻瓜", "赌博", "刷单"]),
        ("笨蛋、兼职+日结|刷单、赌博", ["笨蛋", "兼职+日结|刷单", "赌博"]),
    ],
)
def test_a_line_with_several_kinds_of_mark(import_file, line, words):
    import_file("w.txt", line)
    assert texts() == words


def test_two_characters_alone_on_a_line_are_split_with_a_notice(import_file):
    assert '"白;痴" was read as two words' in import_file("w.txt", "白;痴\n")
