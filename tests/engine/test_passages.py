"""With `once`, a passage that fits several entries counts once."""

import pytest

from lexicon.text import Entry

BLANKED = ["shag", "shit", "slut", "smut", "spic"]
SOUND_ALIKES = ["加微信", "微信", "加薇信", "加威信", "家微信"]


def words(hits):
    return [hit.word for hit in hits]


def test_every_hit_is_found_unless_asked(build):
    assert words(build(BLANKED).find("s***")) == BLANKED


@pytest.mark.parametrize(
    ("entries", "text", "expected"),
    [
        (SOUND_ALIKES, "加微信", ["加微信", "微信"]),
        (SOUND_ALIKES, "请加薇信，加威信", ["加薇信", "加威信"]),
        (["加微信", "佳薇芯"], "加威信", ["加微信"]),
        (["fuck", "fucking"], "fucking", ["fucking"]),
        (["fuck", "fuk"], "fuk fuck", ["fuk", "fuck"]),
        (BLANKED, "s***", ["shit"]),
        (BLANKED, "s*ut sp*c", ["slut", "spic"]),
        (["fuck", "fucker"], "fvckers", ["fucker"]),
        (["fuck", "shit"], "shitfuck", ["fuck", "shit"]),
        ([Entry(word, "word") for word in BLANKED], "s***", ["shit"]),
        # A regex says nothing about what the passage is.
        (["shit", Entry(r"\w+", "regex")], "sh1t", [r"\w+", "shit"]),
    ],
)
@pytest.mark.parametrize("repeats", [1, 400])
def test_passage_counts_once(build, entries, text, expected, repeats):
    matcher, text = build(entries, homophones=True), f"{text}。 " * repeats
    assert words(matcher.find(text, once=True)) == expected * repeats
    assert words(matcher.explain(text, once=True)[0]) == expected * repeats


@pytest.mark.parametrize("repeats", [1, 100])
def test_entry_that_is_left_out_or_has_no_effect_takes_no_passage(build, repeats):
    matcher = build([Entry("shit", tag=0), Entry("slut", tag=1), Entry("smut", tag=1)])
    text = "s*** " * repeats
    assert words(matcher.find(text, keep=bool, once=True)) == ["slut"] * repeats
    assert words(matcher.find(text, once=int)) == ["shit", "slut"] * repeats


def test_strictness_decides_between_equally_likely_entries(build):
    matcher = build([Entry("加微信", tag=1), Entry("加薇信", tag=2)], homophones=True)
    assert words(matcher.find("加葳信", once=int)) == ["加薇信"]


def test_as_words_leaves_out_parts_of_other_words(build):
    matcher = build(["大麻"])
    assert [hit.start for hit in matcher.find("这是个大麻烦，他吸大麻", as_words=True)] == [9]
