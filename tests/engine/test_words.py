"""Entries of the kind `word`."""

import pytest

from detection.engine import Matcher
from detection.engine.words import only_words
from lexicon.text import Entry


def word(text, **options):
    return Entry(text, "word", **options)


@pytest.mark.parametrize(
    ("entry", "text", "masked"),
    [
        ("大麻", "这下有大麻烦了，他在卖大麻", "这下有大麻烦了，他在卖**"),
        ("大麻", "這下有大麻煩了，他吸大麻很久了", "這下有大麻煩了，他吸**很久了"),
        ("大麻", "大麻哈鱼", "大麻哈鱼"),
        ("大麻", "有大#麻烦，卖大#麻的人", "有大#麻烦，卖***的人"),
        ("大麻", "大麻，烦死了", "**，烦死了"),
        ("口交", "路口交通很乱", "路口交通很乱"),
        ("台独", "一台独立服务器，反对台独势力", "一台独立服务器，反对**势力"),
        ("性交", "一次性交易", "一次性交易"),
        ("性爱", "他天性爱玩", "他天性爱玩"),
        ("操", "操作系统，我操", "操作系统，我*"),
        ("傻逼", "你这个大傻逼真烦", "你这个大**真烦"),
        ("代开发票", "专业代开发票据说很快", "专业****据说很快"),
        ("A片", "看A片的人", "看**的人"),
        ("damn", "D4mn, damned 别damn了 Amsterdamn", "****, ****** 别****了 Amsterdamn"),
    ],
)
def test_a_word_hits_only_where_it_stands_as_one(build, entry, text, masked):
    assert build([word(entry)]).mask(text) == masked


def test_a_word_is_found_by_sound(build):
    matcher = build([word("赌博", homophones=True)])
    assert matcher.mask("他去堵博了，又去dubo") == "他去**了，又去****"


def test_an_allow_phrase_that_is_a_word_cancels_only_where_it_stands_as_one(build):
    assert build(["麻"], allow=[word("大麻")]).mask("大麻烦，种大麻") == "大*烦，种大麻"


def test_hits_of_automatic_entries_can_be_held_to_words():
    text = "有大麻烦，卖大麻"
    hits = Matcher(["大麻", Entry("大麻", "anywhere")]).find(text)
    kept = [(hit.start, hit.entry.match) for hit in only_words(text, hits)]
    assert sorted(kept) == [(1, "anywhere"), (6, "anywhere"), (6, "auto")]
