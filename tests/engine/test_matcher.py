import os
import pickle
import subprocess
import sys

import pytest

from detection.engine import COMPILED
from wordguard import Entry, Hit, Matcher


def spans(hits):
    return [(hit.start, hit.end) for hit in hits]


@pytest.mark.skipif(not os.environ.get("CI"), reason="a laptop may have no compiler")
def test_engine_is_compiled():
    assert COMPILED


def test_import_needs_no_django():
    program = "import sys, wordguard; print(wordguard.Matcher(['aa']).mask('aa'), *sys.modules)"
    words = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert words[0] == "**"
    assert "django" not in words


def test_interpreted_engine_says_so_once(interpreted_engine, caplog):
    interpreted_engine.matcher._warn_if_interpreted.cache_clear()
    interpreted_engine.Matcher()
    interpreted_engine.Matcher()
    assert caplog.text.count("not compiled") == 1


@pytest.mark.parametrize(
    ("select", "expected"),
    [
        ("all", [(0, 2), (0, 3), (1, 4), (2, 4), (3, 5)]),
        ("longest", [(0, 3), (3, 5)]),
        ("shortest", [(0, 2), (2, 4)]),
    ],
)
def test_selection(build, select, expected):
    matcher = build(["甲乙", "甲乙丙", "乙丙丁", "丙丁", "丁戊"])
    assert spans(matcher.find("甲乙丙丁戊", select=select)) == expected


def test_hit_gives_the_entry_as_listed(build):
    entry = Entry("賭博", tag=7)
    (hit,) = build([entry]).find("赌 博")
    assert (hit.word, hit.entry, hit.tag, hit.via) == ("賭博", entry, 7, "text")


def test_masks_and_replacements(build):
    matcher = build(["赌博", "博彩"])
    assert matcher.mask("赌博彩赌博!", "#") == "#####!"
    assert matcher.mask("赌博彩赌博!", replacement="[x]") == "[x][x]!"
    assert matcher.mask("赌博!", replacement="") == "!"


def test_highlight_escapes_everything_but_its_tags(build):
    matcher = build(["赌博"])
    assert matcher.highlight('<b>"赌<博') == "&lt;b&gt;&quot;<mark>赌&lt;博</mark>"
    assert matcher.highlight("赌博", "<em>", "</em>") == "<em>赌博</em>"


def test_keep_drops_entries_and_allow_phrases(build):
    matcher = build([Entry("赌博", tag="a"), Entry("赌博", tag="b")], [Entry("反赌博", tag="c")])
    assert matcher.find("反赌博") == []
    assert [hit.tag for hit in matcher.find("反赌博", keep=lambda tag: tag == "b")] == ["b"]


def test_contains_agrees_with_find_wherever_a_first_look_ends(build):
    matcher = build(["ass", "笨蛋"], allow=["笨蛋糕"])
    filler = "天地" * 9000
    for start in range(4092, 4097):
        assert not matcher.contains(filler[:start] + "assume" + filler)
        assert not matcher.contains(filler[:start] + "笨蛋" + " " * 5000 + "糕" + filler)
        assert matcher.contains(filler[:start] + "笨蛋" + filler)
    assert matcher.contains("ass " + filler)


def test_more_hits_and_cells_than_the_buffers_held(build):
    matcher = build(["傻", "fi"])
    assert spans(matcher.find("傻" * 30_000)) == [(at, at + 1) for at in range(30_000)]
    assert spans(matcher.find("각" * 40_000 + "ﬁ")) == [(40_000, 40_001)]


def test_matcher_and_hits_can_be_pickled():
    matcher = pickle.loads(pickle.dumps(Matcher(["六合彩"], ["反六合彩"], homophones=True)))
    hits = pickle.loads(pickle.dumps(matcher.find("反六合彩，六和彩")))
    assert hits == [Hit("六合彩", 5, 8, "sound")]


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda build: build("spam"), TypeError, "list of entries"),
        (lambda build: build([5]), TypeError, "str or an Entry"),
        (lambda build: build().find(b"spam"), TypeError, "not bytes"),
        (lambda build: build().contains(None), TypeError, "not NoneType"),
        (lambda build: build().find("", select="first"), ValueError, "all, longest, shortest"),
        (lambda build: build().mask("", "##"), ValueError, "one character"),
    ],
)
def test_misuse_is_named(build, call, error, message):
    with pytest.raises(error, match=message):
        call(build)
