"""Judging entries by ordinary language. The cases are model-labelled."""

import pytest

from lexicon.risk import Estimate, assess, percent
from lexicon.starter.installing import SUBJECTS, read_rows

RISKY = [
    ("的", "auto", "single character"),
    ("電話", "auto", "word"),
    ("好吃", "auto", "word"),
    ("没 有", "auto", "also hits “没有”"),
    ("1", "auto", "single character"),
    ("100", "auto", "number"),
    ("TV", "auto", "word"),
    ("zq", "auto", "so short"),
    ("。", "auto", "symbol"),
    ("phone", "auto", "word"),
    ("t.h.e", "auto", "also hits “the”"),
    ("ass", "anywhere", "part of ordinary words"),
    ("a*", "wildcard", "so few characters"),
    ("com*", "wildcard", "everyday words"),
    ("我们 & 没有|可以", "combo", "parts of this combination"),
    (r"\d+", "regex", "everyday words"),
]
SAFE = [
    *[
        (text, "auto")
        for text in ("网络赌博", "代开发票", "笨蛋", "笨-蛋", "赌博", "傻逼", "㈠", "🖕")
    ],
    *[(text, "auto") for text in ("fuck", "shit", "ass", "free money", "13812345678", "")],
    ("scam*", "wildcard"),
    ("*fuck*", "wildcard"),
    ("兼职 & 日结", "combo"),
    (r"v\d{9}", "regex"),
    # An entry that is not valid is refused elsewhere.
    ("(", "regex"),
    ("a &", "combo"),
]


@pytest.mark.parametrize(("text", "match", "reason"), RISKY)
def test_everyday_entry_is_risky_and_says_why(text, match, reason):
    assert reason in assess(text, match=match).reason


@pytest.mark.parametrize(("text", "match"), SAFE)
def test_entry_that_everyday_text_lacks_or_that_is_meant_to_hit_is_safe(text, match):
    assert assess(text, match=match) is None


def test_allow_phrase_is_never_risky():
    assert assess("我们", kind="allow") is None


def test_commoner_entries_are_riskier():
    texts = ["的", "没有", "电话", "快递"]
    assert [risk.text for risk in sorted(map(assess, reversed(texts)), reverse=True)] == texts


def test_matching_as_a_word_lowers_the_risk():
    assert assess("中", match="word").share < assess("中").share


def test_estimate_adds_up_a_list_with_and_without_its_risky_entries():
    estimate = Estimate()
    shares = [risk.share for text in ("没有", "电话", "笨蛋") if (risk := estimate.add(text))]
    assert max(shares) < estimate.share < sum(shares) + 0.001
    assert 0 < estimate.share_without_risky < 0.001


def test_no_starter_entry_would_be_held_back():
    rows = [row for subject in SUBJECTS for _, row in read_rows(subject)]
    assert [row["text"] for row in rows if assess(row["text"], row["kind"], row["match"])] == []


def test_shares_are_written_with_few_digits():
    assert [*map(percent, (0.354, 0.0123, 0.0003, 0.00001))] == ["35%", "1.2%", "0.03%", "<0.01%"]
