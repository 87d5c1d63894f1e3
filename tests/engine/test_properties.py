"""The engine beside the reference, on seeded random lexicons, texts and edits."""

import os
import random

import pytest

from detection.engine import Matcher
from lexicon.text import Entry
from tests.engine.reference import reference_hits

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "250"))

# Tiny, so that overlaps and repeats are common: (in entries, only in texts).
ALPHABETS = {
    "han": ("赌博发", "賭發 ，。#\n🎈\u200b"),
    "han_with_marks": ("赌博，#", " 。"),
    "latin": ("ab ", "AｂÁ.'\u0301\u200b_"),
    "latin_with_symbols": ("ab+-.'", " "),
    "mixed": ("a1赌の", " .①，"),
    "symbols": ("🖕$()", "a 🏿\ufe0f\u200d"),
    "ligatures": ("fi", "ﬁﬀ ."),
    "accents": ("anñó", "oÑ\u0303  "),
    "kana": ("かカし", "ｶ、 "),
    "enclosed_han": ("一㈠正", "㊀㊣ \ufe0f"),
    "enclosed_letters": ("①1ⓐa", "Ⓐ⑩ "),
    "regional": ("us🇺🇸", "🇦 "),
}


def random_entry(chance, letters, kinds=("auto", "auto", "anywhere", "exact")):
    text = "".join(chance.choices(letters, k=chance.randint(1, 4)))
    return Entry(text.strip(), chance.choice(kinds))


def random_text(chance, alphabet, entries):
    pieces = [*alphabet[0] * 3, *alphabet[1], *(entry.text for entry in entries)]
    return "".join(chance.choices(pieces, k=chance.randint(0, 10)))


def literal_hits(matcher, text, **options):
    hits = matcher.find(text, **options)
    return [(hit.start, hit.end, hit.word) for hit in hits if hit.via == "text"]


@pytest.mark.parametrize("name", ALPHABETS)
def test_hits_are_those_of_the_reference(build, name):
    chance, alphabet = random.Random(name), ALPHABETS[name]
    hits = 0
    for _ in range(ROUNDS):
        words = [random_entry(chance, alphabet[0]) for _ in range(4)]
        allow = [random_entry(chance, alphabet[0]) for _ in range(chance.randint(0, 1))]
        matcher = build(words, allow=allow)
        for inside in (False, False, True):
            text = random_text(chance, alphabet, words)
            expected = reference_hits(words, text, allow, inside)
            assert literal_hits(matcher, text, inside_words=inside) == expected, (
                words,
                allow,
                text,
            )
            hits += len(expected)
    assert hits > ROUNDS


@pytest.mark.parametrize("name", ["han", "latin", "symbols"])
def test_any_sequence_of_edits_leaves_what_the_reference_finds(build, name):
    chance, alphabet = random.Random(name), ALPHABETS[name]
    matcher = build()
    listed = {False: set(), True: set()}
    # Long enough to pass through a rebuild of the index.
    for step in range(1500):
        allow = chance.random() < 0.1
        if len(listed[allow]) > chance.randint(0, 2 if allow else 10):
            entry = chance.choice(sorted(listed[allow]))
            matcher.remove(entry, allow=allow)
            listed[allow].discard(entry)
        elif (entry := random_entry(chance, alphabet[0])).text:
            matcher.add(entry, allow=allow)
            listed[allow].add(entry)
        if step % 5 == 0:
            text = random_text(chance, alphabet, sorted(listed[False]))
            assert literal_hits(matcher, text) == reference_hits(listed[False], text, listed[True])
            assert len(matcher) == len(listed[False])
    assert (set(matcher.entries()), set(matcher.allowed())) == (listed[False], listed[True])


DISGUISABLE = [
    *["ass", "shit", "fuck", "sex", "blow job", "phone", "rape", "网络赌博", "银行卡", "🖕", "c++"],
    *["ano", "ñ", "㊣", "🇺🇸"],
    *[Entry("赌博", homophones=True), Entry("操", homophones=True), Entry("他妈的", initials=True)],
    *[Entry("tit", "anywhere"), Entry("ass|sex & fuck|🖕", "combo"), Entry(r"\d+a", "regex")],
]
FRAGMENTS = [
    *"aAsfhitckuxp*@$!1530#-_ .'，\n\0\u0301\u3099\ud800ﬃ㎏ﷺ각ｶﾞั堵博網络淫航卡草他马的🖕🇺",
    *["ass", "sh1t", "fuck", "ing", "hat", "du", "bo", "wangluo", "tmd", "f**k", "blow", "j0b"],
    *[
        "贝者",
        "十甫寸",
        "女马",
        "[",
        "]",
        "(",
        ")",
        "[微笑]",
        "T_T",
        "(^o^)",
        ":",
        "🇸",
        "⑩",
        "㊣",
        "año",
    ],
]


def awkward_text(chance):
    pieces = chance.choices(FRAGMENTS, k=chance.randint(0, 25))
    return "".join(piece * chance.choice([1] * 12 + [2, 3, 60]) for piece in pieces)


def test_both_engines_agree_on_disguises_and_awkward_text(interpreted_engine):
    chance = random.Random(1)
    ways = set()
    for round_ in range(ROUNDS * 2):
        if round_ % 50 == 0:
            words = DISGUISABLE + [awkward_text(chance)[:255] for _ in range(5)]
            options = {"allow": ["ass hat"], "homophones": True}
            installed = Matcher(words, **options)
            interpreted = interpreted_engine.Matcher(words, **options)
        text = awkward_text(chance)
        hits = installed.find(text, inside_words=round_ % 4 == 0)
        assert list(map(repr, hits)) == list(
            map(repr, interpreted.find(text, inside_words=round_ % 4 == 0))
        )
        assert all(0 <= hit.start < hit.end <= len(text) for hit in hits)
        assert hits == sorted(hits, key=lambda hit: (hit.start, hit.end, hit.word))
        ways.update(hit.via for hit in hits)
    assert ways == {"text", "spelling", "sound", "combo", "regex"}


def test_edits_leave_the_disguises_that_a_fresh_matcher_finds(build):
    chance = random.Random(2)
    matcher, listed = build(homophones=True), set()
    for _ in range(ROUNDS):
        entry = chance.choice(DISGUISABLE)
        (matcher.remove if entry in listed else matcher.add)(entry)
        listed ^= {entry}
        text = awkward_text(chance)
        assert matcher.find(text) == build(listed, homophones=True).find(text)


def test_a_long_text_has_the_hits_of_its_parts(build):
    chance = random.Random(3)
    matcher = build(DISGUISABLE[:-2], homophones=True)
    parts = [awkward_text(chance) + "\nの0の\n" for _ in range(120)]
    expected, offset = [], 0
    for part in parts:
        hits = matcher.find("の\n" + part)
        expected += [(hit.start + offset, hit.end + offset, hit.word) for hit in hits]
        offset += len(part)
    assert offset > 10_000
    found = matcher.find("の\n" + "".join(parts))
    assert [(hit.start, hit.end, hit.word) for hit in found] == expected
