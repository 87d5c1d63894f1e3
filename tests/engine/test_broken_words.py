"""Words broken up by fillers or written in parts. The cases are model-labelled."""

import random

import pytest

from lexicon.text import Entry

PICTURES = [
    *["(^o^)", "T_T", "(T_T)", "o(╯□╰)o", "O(∩_∩)O~", "(^ω^)", "（＾ｏ＾）", "-_-b", ">w<", "=3="],
    *["(ノ°Д°)ノ", "¯\\_(ツ)_/¯", "(^皿^)", "QAQ", "TAT", "T.T", "o.O", "0.0", "orz", "XD", ":D"],
    *[
        ":-P",
        " T_T ",
        "[微笑]",
        "［笑哭］",
        "[doge]",
        "[666]",
        "[微笑][微笑]",
        " [哭] ",
        ":smile:",
        "🇦",
    ],
]

# (entry, text, the passages that are hit)
DISGUISES = [
    ("赌博", "一起来贝者博", ["贝者博"]),
    ("赌博", "一起來貝者博", ["貝者博"]),
    ("赌博", "一起来贝者十甫寸", ["贝者十甫寸"]),
    ("强奸", "他弓虽女干了人", ["弓虽女干"]),
    ("嫖娼", "去女票 女昌", ["女票 女昌"]),
    ("他妈的", "人也女马的", ["人也女马的"]),
    ("微信", "加我微亻言", ["微亻言"]),
    ("他妈的", "真他女马的烦", ["他女马的"]),
    ("去你妈妈", "去你女马女马", ["去你女马女马"]),
    ("出售手枪", "出售手木仓", ["出售手木仓"]),
    ("赌博", "来赌1博吧", ["赌1博"]),
    ("赌博", "来赌x博吧，赌 8 博，赌123博", ["赌x博", "赌 8 博", "赌123博"]),
    ("网络赌博", "网a络b赌c博", ["网a络b赌c博"]),
    ("网络赌博", "网络贝者1博", ["网络贝者1博"]),
    ("代开发票", "专业代开发6票", ["代开发6票"]),
    ("王八蛋", "你这个王2八蛋", ["王2八蛋"]),
    ("damn", "da[smile]mn da(^o^)mn", ["da[smile]mn", "da(^o^)mn"]),
    ("ばか", "ば(^o^)か", ["ば(^o^)か"]),
]

INNOCENT = [
    ("日本", "每日3本书"),
    ("日本", "一日2本，日100本"),
    ("打折", "全场打8折"),
    ("大学", "我是大1学生"),
    ("买股", "想买A股"),
    ("赌博", "赌2024博 赌ab博 赌1，博 赌1.博"),
    ("强奸", "加强女干部队伍建设"),
    ("你好", "迷你女子背包"),
    ("日本", "今天生日[蛋糕]本来很开心"),
    ("笨蛋", "他不笨，T_T蛋糕很好"),
    ("笨蛋", "他不笨[微笑]。蛋糕很好"),
    ("笨蛋", "笨(他自己说的)蛋，笨[这是一句很长的话]蛋，笨(very)蛋"),
    ("大麻", "大♪の麻、大(^o^)きな麻"),
    ("damn", "da [smile] mn, ada[smile]mn, da[i]mn, da(x)mn, da1mn"),
]


def passages(matcher, text):
    return [text[hit.start : hit.end] for hit in matcher.find(text)]


@pytest.mark.parametrize("homophones", [False, True])
def test_emoticons_and_sticker_codes_are_skipped(build, homophones):
    matcher = build(["王八蛋"], homophones=homophones)
    for picture in PICTURES:
        for word in (f"王{picture}八蛋", f"王八{picture}蛋", f"王{picture}八{picture}蛋"):
            assert passages(matcher, f"你个{word}啊") == [word]


@pytest.mark.parametrize(("word", "text", "expected"), DISGUISES)
def test_broken_word_hits(build, word, text, expected):
    matcher = build([word], homophones=True)
    assert passages(matcher, text) == expected
    assert {hit.via for hit in matcher.find(text)} == {"spelling"}


@pytest.mark.parametrize(("word", "text"), INNOCENT)
def test_ordinary_text_does_not_hit(build, word, text):
    assert passages(build([word], homophones=True), text) == []


def test_word_in_square_brackets_still_hits(build):
    assert passages(build(["赌博", "王八蛋"]), "王[赌博]八蛋") == ["王[赌博]八蛋", "赌博"]


def test_splits_and_strays_follow_the_homophones_switch(build):
    text = "贝者博 赌1博"
    assert passages(build(["赌博"]), text) == []
    assert (
        passages(build([Entry("赌博", homophones=False), "网络赌球"], homophones=True), text) == []
    )
    assert passages(build([Entry("赌博", homophones=True)]), text) == ["贝者博", "赌1博"]
    assert passages(build([Entry("赌博", "exact")], homophones=True), text + "赌T_T博") == []


def test_allow_phrase_skips_pictures_and_excuses_no_other_disguise(build):
    matcher = build(["赌博"], allow=["反对赌博"], homophones=True)
    assert passages(matcher, "反对[微笑]赌博，反对贝者博") == ["贝者博"]


def test_randomly_broken_word_is_found_at_any_offset(build):
    chance = random.Random(4)
    matcher = build(["嫖娼赌博"], homophones=True)
    forms = [["嫖", "女票"], ["娼", "女昌"], ["赌", "贝者"], ["博", "十甫寸"]]
    for offset in range(200):
        pieces = [chance.choice(ways) for ways in forms]
        word = pieces[0] + "".join(
            chance.choice(["", "", " ", "#", "7", "k", chance.choice(PICTURES)]) + piece
            for piece in pieces[1:]
        )
        assert word in passages(matcher, "の" * offset + word + "の")
