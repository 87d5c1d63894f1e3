"""Entries of the kind `wildcard`."""

import base64
import pickle
import random
import re

import pytest

from detection.engine import Matcher
from lexicon.text import Entry, EntryError
from tests.engine.test_properties import ROUNDS


def wildcard(text, **options):
    return Entry(text, "wildcard", **options)


@pytest.mark.parametrize(
    ("entry", "text", "masked"),
    [
        ("scam*", "a scam by a scammer, no escambia", "a #### by a #######, no escambia"),
        ("代*发票", "专业代开发票。代表说，发票丢了", "专业####。代表说，发票丢了"),
        ("*damn*", "goddamnit, damn", "#########, ####"),
        ("*hole", "arsehole, holes, whole-ish", "########, holes, #####-ish"),
        ("f*k", "fk fuck for k, fun.kit, forks", "## #### for k, fun.kit, forks"),
        ("s*a*m", "stream scam sum", "###### #### sum"),
        ("scam*", "scam-free scam's scam123 scam是骗局", "####-free ####'s ####123 ####是骗局"),
        ("代*发票", "代发票，代一二三四五发票", "###，########"),
        ("代*发票", "代一二三四五六发票", "代一二三四五六发票"),
        ("代*发票", "代开\n发票", "代开\n发票"),
        ("代*发票", "代kai发票", "######"),
        ("赌博*", "赌博网站，赌博一二三四五六", "####，#######六"),
        ("*发票", "你好，假发票", "你好，###"),
        ("加*qq", "加我的QQ，加个qqq群，加qqa", "#####，#####群，加qqa"),
        ("ば*か", "ばーか、はか", "###、はか"),
        ("kill* you", "killing you, kill you, killyou", "###########, ########, killyou"),
        ("kill * you", "kill all you, kill all of you", "############, kill all of you"),
        ("free money*", "free_moneys freemoney", "########### #########"),
        ("free money*", "It is free. Money", "It is free. Money"),
        ("*.ru", "mail.ru peru end. Ru", "####### peru end. Ru"),
        ("c++*", "c++er cat c+", "##### cat c+"),
        ("win $*k", "win $tack, win tack", "#########, win tack"),
        ("scam", "scam sc4m scamx", "#### #### scamx"),
        ("scam＊＊", "scammer", "#######"),
    ],
)
def test_what_a_star_stands_for(build, entry, text, masked):
    assert build([wildcard(entry)]).mask(text, "#") == masked


@pytest.mark.parametrize(
    ("entry", "text"),
    [
        *(("scam*", text) for text in ("ＳＣＡＭmer", "scámmér", "sсammer", "sc\u200bam\u200bmer")),
        *(("scam*", text) for text in ("s.c.a.m", "s c a m", "sc-ammer", "ssscaaammer")),
        *(("scam*", text) for text in ("5cammer", "$c@mmer", "scamm3r", "scamme\u0301r")),
        *(("f*ck", text) for text in ("f u c k", "f4ck", "FuCk", "fuckkk", "ﬂick")),
        *(("代*发票", text) for text in ("代開發票", "代 开#发🎈票", "代开发发票")),
        ("*shit*", "bullsh!tter"),
        ("*ass*", "a$$hole"),
    ],
)
def test_disguises(build, entry, text):
    assert build([wildcard(entry)]).mask(f"({text})", "#") == f"({'#' * len(text)})"


@pytest.mark.parametrize(
    ("entry", "text"),
    [
        ("god*", "good goods"),
        ("hell*", "he'll"),
        ("penis*", "the pen is here"),
        ("*ist", "the 1st"),
        ("*ass*", "A55, 455, 45s"),
        ("anal*", "@nalini"),
    ],
)
def test_innocent_texts(build, entry, text):
    assert build([wildcard(entry)]).find(text) == []


def test_a_star_does_not_fit_the_letters_of_base64():
    chance = random.Random(0)
    text = " ".join(base64.b64encode(chance.randbytes(225)).decode() for _ in range(500))
    assert Matcher([wildcard("f*k"), wildcard("*sex*")]).find(text) == []


def test_a_word_is_one_hit_of_each_entry(build):
    hits = build([wildcard("*na*", tag=1), wildcard("b*")]).find("a banana, BANANA")
    assert [(hit.word, hit.start, hit.end, hit.tag) for hit in hits] == [
        ("*na*", 2, 8, 1),
        ("b*", 2, 8, None),
        ("*na*", 10, 16, 1),
        ("b*", 10, 16, None),
    ]


def test_a_wildcard_can_be_an_allow_phrase(build):
    allow = [wildcard("class*"), wildcard("黄色*香蕉")]
    matcher = build([Entry("ass", "anywhere"), wildcard("*sic*"), "黄色"], allow=allow)
    assert matcher.mask("classic badass 黄色的大香蕉，黄色") == "classic bad*** 黄色的大香蕉，**"
    assert [phrase.word for _, phrase in matcher.explain("classes")[1]] == ["class*"]


def test_edits(build):
    matcher = build([wildcard("scam*"), wildcard("scam*"), wildcard("*scam"), "scam"])
    assert len(matcher) == 3
    assert matcher.remove("scam*")
    assert not matcher.remove(wildcard("scam*"))
    assert matcher.mask("scamx xscam") == "scamx *****"
    matcher.update(add=[wildcard("s*x")], remove=[wildcard("*scam")])
    assert matcher.mask("scamx xscam") == "***** xscam"
    assert set(matcher.entries()) == {wildcard("s*x"), Entry("scam")}


def test_a_pickled_matcher_keeps_its_wildcards():
    assert pickle.loads(pickle.dumps(Matcher([wildcard("scam*")]))).contains("scammer")


@pytest.mark.parametrize(
    ("entry", "reason"),
    [
        *((entry, "has no letter, digit") for entry in ("*", "**", "＊", "* *", "*.*", "*丶")),
        *((entry, "must touch the word") for entry in ("free *", "* you", "** you*")),
    ],
)
def test_a_bad_wildcard_is_refused(entry, reason):
    with pytest.raises(EntryError, match=reason):
        Matcher([wildcard(entry)])


def test_long_words_and_many_stars():
    matcher = Matcher([wildcard("*ab*"), wildcard("a*a*a*a*a*a*a*a*c"), wildcard("代*代*代*票")])
    text = "ab" * 20_000 + " " + "a" * 5000 + " " + "代" * 5000
    assert [(hit.start, hit.end) for hit in matcher.find(text)] == [(0, 40_000)]


def reference_spans(entry, text):
    """Try the entry, as a regular expression, on every passage; keep those inside no other.

    Texts hold Han characters, ends of clauses, and words in which no letter is tripled.
    """
    pieces = re.split(r"\*+", entry)
    han = "代发票"
    source = ""
    for number, piece in enumerate(pieces):
        if number:
            beside = pieces[number - 1][-1:] + piece[:1]
            source += f"(?:[a-z]*|[{han}]{{0,5}})" if set(beside) & set(han) else "[a-z]*"
        for at, character in enumerate(piece):
            is_last = not "".join(pieces[number + 1 :]) and at == len(piece) - 1
            source += character + ("{1,6}" if character in han and not is_last else "")
    pattern = re.compile(source)

    def is_boundary(at):
        return not re.fullmatch("[a-z]{2}", text[max(0, at - 1) : at + 1])

    ends = [at for at in range(len(text) + 1) if is_boundary(at)]
    spans = [(a, b) for a in ends for b in ends if a < b and pattern.fullmatch(text, a, b)]
    return {
        span
        for span in spans
        if not any(other != span and other[0] <= span[0] and span[1] <= other[1] for other in spans)
    }


@pytest.mark.parametrize("letters", ["ab", "代发票", "ab代发"])
def test_hits_are_those_of_the_reference(build, letters):
    chance = random.Random(letters)
    matcher, listed, found = build(), set(), 0
    for _ in range(ROUNDS):
        entry = "".join(chance.choices([*letters, "*"], k=chance.randint(2, 6)))
        if "*" in entry and entry.strip("*"):
            matcher.add(wildcard(entry))
            listed.add(entry)
        if len(listed) > 8:
            listed.remove(entry := chance.choice(sorted(listed)))
            assert matcher.remove(wildcard(entry))
        text = "".join(chance.choices([*letters * 5, "，"], k=chance.randint(0, 16)))
        text = re.sub(r"([a-z])\1+", r"\1\1", re.sub("，+", "，", text))
        text = re.sub("(?<=[a-z])，(?=[a-z])", "。 ", text)
        expected = {(*span, entry) for entry in listed for span in reference_spans(entry, text)}
        assert [(hit.start, hit.end, hit.word) for hit in matcher.find(text)] == sorted(expected), (
            listed,
            text,
        )
        found += len(expected)
    assert found > ROUNDS
