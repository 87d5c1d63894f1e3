import pytest

from lexicon.text import Entry, EntryError, check_entry

JOBS = Entry("兼职 & 日结|刷单", "combo", distance=5)


@pytest.mark.parametrize(
    ("text", "masked"),
    [
        ("兼职，工资日结", "**，工资**"),
        ("刷 單的兼職", "***的**"),
        ("兼职", "兼职"),
        ("日结刷单", "日结刷单"),
        ("兼职一二三四五日结", "**一二三四五**"),
        ("兼职一二三四五六日结", "兼职一二三四五六日结"),
        ("兼职一二三四五六兼职日结刷单", "兼职一二三四五六******"),
    ],
)
def test_combo_masks_its_parts_when_all_are_near(build, text, masked):
    assert build([JOBS]).mask(text) == masked


def test_combo_of_three_needs_all_within_the_distance(build):
    matcher = build([Entry("buy & cheap & pills", "combo", distance=10)])
    assert {hit.via for hit in matcher.find("p1lls cheap, buy")} == {"combo"}
    assert matcher.find("buy now, cheap new pills") == []


def test_allowed_part_does_not_count_towards_a_combo(build):
    matcher = build([JOBS], allow=["今日结束"])
    hits, cancelled = matcher.explain("兼职今日结束")
    assert hits == []
    assert [(hit.start, allowed.word) for hit, allowed in cancelled] == [(3, "今日结束")]


def test_combo_is_counted_and_removed_as_one_entry(build):
    matcher = build([JOBS, "日结"])
    assert len(matcher) == 2
    matcher.remove(JOBS)
    assert (len(matcher), matcher.mask("兼职日结")) == (1, "兼职**")


def test_regex_positions_count_code_points(build):
    matcher = build([Entry(r"qq\d{3}", "regex"), Entry("赌.", "regex")])
    hits = matcher.find("😀\ud800加QQ123赌场")
    assert [(hit.start, hit.end, hit.via) for hit in hits] == [(3, 8, "regex"), (8, 10, "regex")]


def test_regex_is_edited_live_and_can_allow(build):
    matcher = build([Entry(r"\d+", "regex")], allow=[Entry(r"no\.\d+", "regex")])
    assert matcher.mask("no.12 34") == "no.12 **"
    matcher.remove(Entry(r"\d+", "regex"))
    assert (len(matcher), matcher.find("34")) == (0, [])


def test_unclosed_quote_in_one_regex_leaves_the_others_working(build):
    patterns = [r"\Qa.", "xyz", r"b\Q+\E"]
    assert build([Entry(pattern, "regex") for pattern in patterns]).mask("xyz") == "***"


def test_regex_with_many_hits_finds_them_all_and_keeps_its_anchors(build):
    text = ("数a" + "字" * 700) * 100
    assert len(build([Entry("a|字$", "regex")]).find(text)) == 101


@pytest.mark.parametrize(
    ("text", "match", "reason"),
    [
        ("(a", "regex", "does not compile: missing"),
        (r"(a)\1", "regex", "does not compile"),
        ("a*", "regex", "matches the empty text"),
        ("兼职 & ", "combo", "empty part"),
        ("兼职 & a||b", "combo", "empty part"),
        ("a" * 256, "auto", "256 characters; the limit is 255"),
        ("word", "fuzzy", "no kind of match"),
    ],
)
def test_bad_entry_is_refused_with_its_reason(build, text, match, reason):
    with pytest.raises(EntryError, match=reason):
        check_entry(text, match)
    with pytest.raises(EntryError, match=reason):
        build([Entry(text, match)])
