"""Entries of the kind `word`."""

import random
from functools import cache, reduce
from itertools import combinations, pairwise

import pytest

from detection.engine import Matcher
from detection.engine.constants import LONGEST_CHINESE_WORD, WORD_COST
from detection.engine.primitives import extend
from detection.engine.words import only_words
from lexicon.text import Entry
from tests.engine.test_properties import ROUNDS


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
        ("色情", "这个角色情节好，看色情电影", "这个角色情节好，看**电影"),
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


@pytest.fixture(scope="module")
def word_cost(interpreted_engine):
    """The cost of a string in the engine's dictionary, or None if it is no word."""
    readings = interpreted_engine.deferred.only_words.__globals__["shared_readings"]()

    @cache
    def cost(text):
        if len(text) == 1:
            return readings.character_costs[ord(text)]
        return readings.words.get(reduce(extend, map(ord, text), 0)) & WORD_COST or None

    return cost


def reference_stands(word_cost, text, start, end):
    """Price every way to cut the clause. Say whether the cheapest has the hit as one word."""
    first = max(text.rfind("，", 0, start) + 1, start - 6)
    last = min((text + "，").index("，", end), end + 6)

    def is_compound(left, right):
        rest = text[end:right] if left == start else text[left:start] if right == end else ""
        return end - start > 1 and len(rest) > 1 and word_cost(rest)

    def price(left, right):
        cost = word_cost(text[left:right]) if right - left <= LONGEST_CHINESE_WORD else None
        if (left, right) == (start, end):
            return min(cost or 140, 140)
        return cost if cost and not is_compound(left, right) else 10_000

    inner = range(first + 1, last)
    prices = {True: [], False: [10_000]}
    for count in range(len(inner) + 1):
        for chosen in combinations(inner, count):
            cuts = (first, *chosen, last)
            prices[start in cuts and end in cuts].append(sum(price(*one) for one in pairwise(cuts)))
    return min(prices[True]) <= min(prices[False])


def test_hits_are_those_of_the_reference(build, word_cost):
    chance = random.Random(0)
    entries = ["大麻", "口交", "色情", "操", "性交易"]
    pieces = [*entries * 2, *"烦路通角节作卖的，", "电影", "加拿", "一次", "哈鱼"]
    plain, words = build(entries), build(map(word, entries))
    verdicts = []
    for _ in range(ROUNDS):
        text = "".join(chance.choices(pieces, k=chance.randint(1, 4)))
        hits = [(hit.start, hit.end) for hit in plain.find(text)]
        expected = [span for span in hits if reference_stands(word_cost, text, *span)]
        assert [(hit.start, hit.end) for hit in words.find(text)] == expected, text
        verdicts += (span in expected for span in hits)
    assert ROUNDS / 50 < verdicts.count(False) < verdicts.count(True)
