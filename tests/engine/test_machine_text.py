"""Hashes, ids, base64 and amounts are no language. The cases are model-labelled."""

import base64
import random
import string
import uuid

import pytest

from detection.engine import Matcher
from lexicon.text import Entry
from tests.engine.test_properties import ROUNDS

WORDS = [
    *["fuck", "cock", "dick", "boob", "ass", "shit", "slut", "porn", "bitch", "asshole", "fag"],
    *["hoe", "tits", "bbin", "sb", "tmd", "8964"],
]
TOKEN = "Zx81kQv7Lm2WpR9cTj4HbN6y"
HASH = "3ddcc91e07b2f6a81c4d9e0b7f12a3c5"
UUID = "0967444b-da6c-4464-bfe9-f7412c0d9e3b"
LINE = "iVBORw0KGgoAAAANSUhEUgAAABAAAAAQCAYAAAAf8/9hAAAAGXRFWHRTb2Z0d2FyZQBBZG9iZSBJ"

INNOCENT = [
    "color: #ffcc00; border-color: #cccccc",
    f"{TOKEN * 3}-7ZcmyNKQanGLcS7NKoSGHUsSh1t",
    "#a55 #fa6 #FFCC33 #b00b00 #d1cc00ff 0xb00b 0xFFCC00 ffcc00",
    "fixed in 3ddcc91",
    "commit 7a8964bc",
    "https://example.com/f/8008a55e-b00b-4717-a455-514753173138.pdf",
    "0967444b-fa66-4464-bfe9-f7412c0d9e3b",
    "2001:db8:85a3:b00b:0:8a2e:370:7334",
    "data:image/png;base64,iVBORw0KGgo4fuK9AAN+aZz/SUhEUg",
    f"{LINE}/fuck/{LINE}",
    f"{LINE}\nass+{LINE}",
    f"{LINE}4sb\r\n{LINE}",
    f"{LINE}\nfuk=",
    f"{TOKEN}4fuck9{TOKEN}",
    f"sk-sb3{TOKEN}",
    "k3j9fuk2xq7zw1vb",
    "X7K2-FA66-P9QZ-M4TW",
    "eyJhbGciOiJIUzI1NiJ9.eyJzdWIiOiIxIn0.dBjftJeZ4CVP-aZz_92K27uhbUJU1p1r",
    "worth $1T, up from 8bn",
    "¥8964, $8,964, $ 8964.00, 8964元, 89.64%, 8964MB, 1.8964",
    "fck = 0; fck++; fck += 1; fck[i]; fck==2",
    "CCCCCCCCCC",
    "cccc",
]
WRITTEN = [
    "https://example.com/free-«porn»-videos",
    f"https://example.com/{TOKEN}/«ass»/{TOKEN}",
    f"https://example.com/{UUID}/«tmd»",
    "«b00b» and «sh1t», «4ss», «5hit», «$lut», «a55»",
    "«fuck»123 2024«sb»2024 «b00b123» «sh1t»69 «tmd»12345678",
    "xXx_«sh1t»_xXx john99«ass» «fuck»4ever «phuck»4u «ass»1«ass»1«ass»",
    "#«8964» #«fuck»",
    "纪念«8964». «8.9.6.4», «8964» me",
    "«fck» =) «fck» [you] «fck»[微笑] «fuck» = 0",
    f"«fuck»7{TOKEN}",
    f"{TOKEN}7«bitch»",
    f"«ass»-{TOKEN}",
    f"{TOKEN}_«sh1t»",
    f"{TOKEN}-«f*ck»",
    f"{TOKEN}7«asshole»7{TOKEN}",
    f"«ass»{HASH}",
    f"{HASH}«fuck»{HASH}",
    f"«b00b»-{UUID}",
    f"{UUID}-«sb»",
    f"{LINE}\n«sb» you",
    f"{LINE}«笨蛋»{LINE}",
]


@pytest.fixture(scope="module")
def matcher(build):
    return build([*WORDS, "笨蛋"])


@pytest.mark.parametrize("text", INNOCENT)
def test_machine_text_has_no_hit(matcher, text):
    assert matcher.find(text) == []


@pytest.mark.parametrize("marked", WRITTEN)
def test_a_written_word_hits_beside_machine_text(matcher, marked):
    assert matcher.highlight(marked.replace("«", "").replace("»", ""), "«", "»") == marked


@pytest.mark.parametrize("text", [f"fuck{TOKEN}", f"{TOKEN}Qshit", f"f*ck{TOKEN}", "fvckwhi"])
def test_a_compound_of_a_word_and_a_token_hits(matcher, text):
    assert matcher.contains(text)


def test_exact_and_regex_entries_match_in_machine_text(build):
    matcher = build([Entry("sb", "exact"), Entry("a5+e", "regex"), "tmd"])
    text = f"{TOKEN}4sb9tmd9a55e{TOKEN}"
    assert [hit.word for hit in matcher.find(text)] == ["sb", "a5+e"]


def test_anywhere_entries_match_in_words_but_not_in_tokens(build):
    matcher = build([Entry("ass", "anywhere")])
    for text in ["classic", "classic99", "myClassName2", "xxassxx", "qwzassjkv", "/first-class/7"]:
        assert matcher.contains(text), text
    assert not matcher.contains(f"{TOKEN}ass{TOKEN}")


def test_sounds_initials_and_combos_have_no_hit_in_a_token(build):
    matcher = build(
        [
            Entry("赌博", homophones=True),
            Entry("他妈的", initials=True),
            Entry("gun & kit", "combo"),
        ]
    )
    for words in ["dubo", "tmd", "gun7kit"]:
        assert matcher.contains(f"1{words}2")
        assert not matcher.contains(f"{TOKEN}1{words}2{TOKEN}")


def test_both_engines_agree_on_words_among_tokens(interpreted_engine):
    chance = random.Random(6)
    pieces = [
        *WORDS,
        *"-_/+.:#$=\n 7aZ赌",
        "sh1t",
        "b00b",
        "FuK",
        "0x",
        "://",
        TOKEN,
        HASH,
        UUID,
        LINE,
    ]
    installed, interpreted = Matcher(WORDS), interpreted_engine.Matcher(WORDS)
    hits = 0
    for _ in range(ROUNDS):
        text = "".join(chance.choices(pieces, k=chance.randint(1, 6)))
        found = installed.find(text)
        assert repr(found) == repr(interpreted.find(text)), text
        hits += len(found)
    assert hits > ROUNDS // 4


def test_random_tokens_have_no_hit(matcher):
    chance = random.Random(5)
    alphabets = [string.hexdigits[:16], string.ascii_letters + string.digits + "-_"]
    texts = [base64.encodebytes(chance.randbytes(6000)).decode()]
    for _ in range(200):
        texts += [f"#{chance.getrandbits(24):06x}", str(uuid.UUID(int=chance.getrandbits(128)))]
        texts += ["".join(chance.choices(alphabet, k=43)) for alphabet in alphabets]
    assert [text for text in texts if matcher.find(text)] == []


@pytest.mark.parametrize(
    ("word", "text"),
    [("6.4", "纪念6.4"), ("8964", "8964万岁"), ("13812345678", "1.13812345678元宝代充")],
)
def test_listed_decimal_or_long_number_is_no_amount(build, word, text):
    assert [text[hit.start : hit.end] for hit in build([word]).find(text)] == [word]


def test_listed_decimal_or_six_digits_do_not_hit_other_amounts(build):
    assert build(["6.4", "123456"]).find("¥64, 3.64, ¥123,456") == []
