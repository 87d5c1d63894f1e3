"""A stream beside `mask` of the whole, on seeded random lexicons, texts and cuts."""

import base64
import json
import os
import random
import re
from pathlib import Path

import pytest

from detection.engine import Matcher
from lexicon.text import Entry, EntryError
from tests.engine.test_properties import ALPHABETS, FRAGMENTS, random_entry, random_text

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "250"))
OPTIONS = [{}, {}, {"replacement": "<>"}, {"inside_words": True, "char": "#"}]


def split(pieces):
    return [piece.replace("␣", " ") for piece in pieces.split()]


# For each family of rules: entries, allow phrases, and the pieces that texts are made of.
FAMILIES = {
    "english": (
        [
            *split("ass shit fuck cunt dick damn rape pussy nigger wanker phone ano c++ .net"),
            *split("blow␣job free␣money gang␣rape kiss␣my␣ass cell␣phone x-ray"),
            *[Entry("tit", "anywhere"), Entry("hell", replacement="heck"), Entry("a b", "exact")],
        ],
        ["ass hat", "moby dick", "damn good"],
        split(
            "␣ ␣ ␣ ␣ ␣ ␣ ␣ ␣ . , - _ * ** ! @ $ ' \u200b \u0301 1 5 0 a s t e i y f u c k h ing ed"
            " ss sh1t f**k f*** fck fuk fcuk cnt dik Dik een boek the my Roddick Phuc hat head"
            " blow bl0w j0b job free fr33 m0ney gang rap moby good cell fone ph = ++ [i] año"
            " d␣a␣m␣n 5␣h␣1␣t s␣h␣i f.u.c istant ç ok 好 :smile: (^o^) [doge] 🇦 🇸 🇹 ⓐ"
        ),
    ),
    "chinese": (
        [
            *split("网络赌博 银行卡 王八蛋 强奸 日本 黑社会 加微信 卖b 妈妈 森林 #傻"),
            *[Entry("赌博", homophones=True), Entry("操", homophones=True)],
            *[Entry("他妈的", initials=True), Entry("大麻", "word"), Entry("色情", "word")],
            Entry("笨蛋", replacement="小可爱"),
        ],
        ["日本料理", "操作", Entry("赌博机", "word")],
        split(
            "␣ ␣ ， 。 。 # 🎈 \u200b 赌 博 堵 士 攻读 网络 淫 航 卡 王 八 蛋 糕 笨"
            " 日 本 书 每 料理 作 草 他 马 的 黑 色 会 情 电影 大 麻 烦 机"
            " 贝者 贝 者 十 甫 寸 女 干 部 加 强 木 林 威 信"
            " du bo b wang luo yin hang ka tmd a 1 3 [微笑] [ ] ( ) : :smile: T_T QAQ (^o^) _ 傻 卖"
        ),
    ),
    "wildcards": (
        [
            Entry(text, "wildcard")
            for text in split(
                "scam* *coin f*k 代*发票 *办证 刷单* buy␣*␣now $*x *ab* free-mon* *바보"
            )
        ],
        [Entry("scamp*", "wildcard"), Entry("*发票", "wildcard")],
        split(
            "␣ ␣ ␣ ␣ . ， ! $ @ 4 0 \u200b \u0301 scam sc4m s c a m p er bit coin c0in f u k b"
            " buy now free mon ey Xq7Zk 代 开 发 票 办 证 刷 单 好 的 바 보 가"
        ),
    ),
    "combos": (
        [
            Entry("兼职 & 日结|刷单", "combo", distance=6),
            Entry("cheap & pills|meds & now", "combo", distance=12, replacement="-"),
            Entry("💰 & 职", "combo", distance=0),
            Entry("ass & 日", "combo", distance=200),
            "结婚",
        ],
        ["日结束", "cheap trick", Entry("兼职 & 不要", "combo", distance=4)],
        split(
            "␣ ␣ ␣ ， 兼 职 日 结 束 婚 刷单 不要 好 好好好好"
            " cheap ch3ap pills meds now trick s cl 💰"
        ),
    ),
    "regexes": (
        [
            Entry(text, "regex")
            for text in [r"\d{3}", r"^ab", r"b$", r"\bc+\b", r"x.{0,9}y", r"好+的|好", r"a\s+\d"]
        ],
        [Entry(r"1\d{3}0", "regex"), "x y"],
        split("␣ ␣ ␣ 0 1 12 a b ab c x y 好 的 。 12345 \ud800"),
    ),
    "machine_text": (
        split("ass sex fuck dick boob tit 250 6.4 cum bad spam"),
        [],
        [
            *split(
                "␣ ␣ ␣ - _ / + = . , : # $ ¥ 0x 0 7 50 b00b 4ss s3x dollars usd 元 万 岁 美 MB k"
            ),
            *split("https://a.io/ 3ddcc91 ffcc00 550e8400-e29b Xq7ZkP9w Zm9vYmFyQmF6 free"),
            *["\n", "\r\n", base64.b64encode(bytes(range(99, 129))).decode()],
        ],
    ),
    "kana_and_symbols": (
        split("エロ ばか イク 시발 🖕 🖕🖕💩 🇺🇸 ㊣ (^_^) $$"),
        ["ばかり"],
        split(
            "␣ 、 え ろ 考 い く バ カ ｶ ﾊ ﾞ は \u3099 か り ン ス ー だ ほんとに"
            " 시 바 ㄹ 🏿 💩 🇺 🇸 🇦 ( ^ _ ) $"
        ),
    ),
    "awkward": (
        [*split("ass shit blow␣job 网络赌博 银行卡 🖕 ñ ㊣ 🇺🇸"), Entry("赌博", homophones=True)],
        ["ass hat"],
        FRAGMENTS,
    ),
}


def rounds(build):
    return ROUNDS if build is Matcher else ROUNDS // 16


def assert_streams_as_a_whole(matcher, text, chance, **options):
    """Return whether anything was masked."""
    whole = matcher.mask(text, **options)
    stream, shown, at = matcher.stream(**options), "", 0
    sizes = chance.choice([[1], [1], [0, 1, 2, 3], [1, 7, 40]])
    while at < len(text):
        size = chance.choice(sizes)
        shown += stream.feed(text[at : at + size])
        at += size
        assert whole.startswith(shown), (text[:at], text[at:], options)
    assert shown + stream.close() == whole, (text, options)
    return whole != text


def family_text(chance, name, most_pieces):
    words, allow, pieces = FAMILIES[name]
    listed = [getattr(entry, "text", entry) for entry in [*words, *allow]]
    listed = [part.strip("* ") for text in listed for part in re.split("[&|]", text)]
    # A few pieces at a time meet one another more often than all would.
    pieces = [*chance.sample(pieces, 12), *chance.sample(listed, 2), " "]
    chosen = chance.choices(pieces, k=chance.randint(1, most_pieces))
    return "".join(piece * chance.choice([1] * 20 + [2, 3]) for piece in chosen)


@pytest.mark.parametrize("name", FAMILIES)
def test_pieces_join_to_the_mask_of_the_whole(build, name):
    chance, (words, allow, _) = random.Random(name), FAMILIES[name]
    matcher = build(words, allow=allow, homophones=True)
    masked = 0
    for round_ in range(rounds(build)):
        # A long text makes the stream forget its start.
        text = family_text(chance, name, 200 if round_ % 20 == 19 else 16)
        masked += assert_streams_as_a_whole(matcher, text, chance, **chance.choice(OPTIONS))
    assert masked > rounds(build) // 8


@pytest.mark.parametrize("name", ALPHABETS)
def test_random_lexicons_stream_as_a_whole(build, name):
    chance, alphabet = random.Random(name), ALPHABETS[name]
    kinds = ("auto", "auto", "anywhere", "exact", "word", "wildcard", "combo")
    masked = 0
    for _ in range(rounds(build)):
        entries = [random_entry(chance, alphabet[0], kinds) for _ in range(6)]
        words = [completed(entry, chance, alphabet[0]) for entry in entries]
        matcher = build(homophones=True)
        for number, entry in enumerate(words):
            try:
                matcher.add(entry, allow=number == 0)
            except EntryError:
                continue
        text = random_text(chance, alphabet, entries) + random_text(chance, alphabet, entries)
        masked += assert_streams_as_a_whole(matcher, text, chance, **chance.choice(OPTIONS))
    assert masked > rounds(build) // 8


def completed(entry, chance, letters):
    """Give a wildcard its star, a combo its second part, and some entries a replacement."""
    text = entry.text
    if entry.match == "wildcard":
        at = chance.randint(0, len(text))
        text = f"{text[:at]}*{text[at:]}"
    elif entry.match == "combo":
        text += "&" + random_entry(chance, letters).text
    replacement = chance.choice([None, None, "~"])
    return entry._replace(text=text, distance=chance.randint(0, 5), replacement=replacement)


@pytest.mark.parametrize("name", FAMILIES)
def test_settled_hits_are_those_of_any_longer_text(name):
    chance, (words, allow, _) = random.Random(name), FAMILIES[name]
    matcher = Matcher(words, allow=allow, homophones=True)
    settled_hits = 0
    for _ in range(ROUNDS // 2):
        text, as_words = family_text(chance, name, 60), chance.random() < 0.5
        whole = matcher.find(text, as_words=as_words, once=True)
        for length in chance.sample(range(len(text) + 1), min(len(text), 20)):
            settled = matcher.settled(text[:length], as_words=as_words)
            hits = matcher.find(text[:length], as_words=as_words, once=True)
            final = [hit for hit in hits if hit.start < settled]
            assert final == [hit for hit in whole if hit.start < settled], (text, length, as_words)
            settled_hits += len(final)
    assert settled_hits > ROUNDS // 4


def named_cases():
    for path in sorted(Path(__file__).parent.glob("*cases.jsonl")):
        yield from map(json.loads, path.read_text(encoding="utf-8").splitlines())


def test_every_named_case_streams_as_a_whole():
    chance = random.Random(0)
    masked = 0
    for case in named_cases():
        words = [Entry(**word) if isinstance(word, dict) else word for word in case["words"]]
        matcher = Matcher(words, case.get("allow", ()), homophones=case.get("homophones", True))
        masked += assert_streams_as_a_whole(matcher, case["text"], chance)
    assert masked > 20
