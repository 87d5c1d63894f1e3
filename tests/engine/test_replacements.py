"""An entry's own replacement, in Python."""

import copy
import pickle
import sys

import pytest

from wordguard import Entry, Matcher

DARN = Entry("damn", replacement="darn")

CASES = {
    "only_its_own_hits": ([DARN, "hell"], "damn, hell, DAMN", "darn, ****, darn"),
    "a_disguise": ([DARN], "d.a.m.n it", "darn it"),
    "an_empty_one_removes": ([Entry("笨蛋", replacement="")], "你个笨蛋。", "你个。"),
    "it_is_not_scanned_again": ([DARN, "darn"], "damn darn", "darn ****"),
    "neighbours_each_get_one": ([Entry("笨蛋", replacement="朋友")], "笨蛋笨蛋", "朋友朋友"),
    "the_covering_hit_decides": (
        [DARN, Entry("damn it", replacement="oh no")],
        "damn it, damn",
        "oh no, darn",
    ),
    "a_covering_hit_without_one_masks": ([DARN, "damn it"], "damn it", "*******"),
    "hits_that_cross_are_masked": (
        [Entry("赌博", replacement="游戏"), Entry("博彩", replacement="抽奖")],
        "赌博彩",
        "***",
    ),
    "an_equal_hit_without_one_yields": (["damn", DARN], "damn", "darn"),
    "as_written_goes_before_by_sound": (
        [Entry("堵博", homophones=True, replacement="甲"), Entry("赌博", replacement="乙")],
        "赌博",
        "乙",
    ),
    "each_part_of_a_combo": (
        [Entry("兼职 & 日结", match="combo", replacement="[广告]")],
        "兼职，工资日结",
        "[广告]，工资[广告]",
    ),
    "a_wildcard": ([Entry("scam*", match="wildcard", replacement="x")], "scammers go", "x go"),
    "a_regex_has_no_groups": ([Entry(r"(\d{4})", "regex", replacement=r"\1")], "a 1234", r"a \1"),
}
HTML = {
    "<p>da<i>m</i>n it</p>": '<p>&lt;b&gt;"a" &amp; b<i></i> it</p>',
    '<img alt="damn">': '<img alt="&lt;b&gt;&quot;a&quot; &amp; b">',
    "<img alt=damn>": "<img alt=&lt;b&gt;&quot;a&quot;&#32;&amp;&#32;b>",
    "<xmp>damn</xmp> hell": "<xmp>**********</xmp> ****",
}


@pytest.mark.parametrize("format", ["text", "html"])
@pytest.mark.parametrize("name", CASES)
def test_a_replacement_is_written_in_place_of_the_mask(name, format):
    words, text, masked = CASES[name]
    assert Matcher(words).mask(text, format=format) == masked


@pytest.mark.parametrize("html", HTML)
def test_a_replacement_stays_text_in_html(html):
    matcher = Matcher([Entry("damn", replacement='<b>"a" & b'), "hell"])
    assert matcher.mask(html, format="html") == HTML[html]


@pytest.mark.parametrize("format", ["text", "html"])
def test_the_callers_replacement_serves_the_other_entries(format):
    matcher = Matcher([DARN, "hell"])
    assert matcher.mask("damn hell", replacement="[x]", format=format) == "darn [x]"


def test_a_replacement_can_be_edited_and_survives_pickling():
    matcher = Matcher([DARN])
    matcher.update(remove=["damn"], add=[DARN._replace(replacement="dang")])
    for same in (matcher, pickle.loads(pickle.dumps(matcher))):
        assert same.mask("damn") == "dang"
        assert [hit.entry.replacement for hit in same.find("damn")] == ["dang"]


def test_an_entry_without_one_is_the_tuple_that_it_was():
    plain = DARN._replace(replacement=None)
    assert plain == Entry("damn") == ("damn", "auto", None, False, 30, None) != DARN
    assert plain.replacement is None
    assert sys.getsizeof(plain) == sys.getsizeof(tuple(plain))


@pytest.mark.parametrize("entry", [DARN, Entry("damn", tag=1)])
def test_an_entry_can_be_rebuilt_as_any_named_tuple(entry):
    assert Entry._make(entry) == Entry(**entry._asdict()) == copy.deepcopy(entry) == entry
    assert eval(repr(entry)) == entry
    assert entry._replace(text="hell").replacement == entry.replacement


def test_a_replacement_must_be_text():
    with pytest.raises(TypeError, match="A replacement is a str or None, not int"):
        Entry("damn", replacement=1)
