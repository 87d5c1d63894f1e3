import pytest
from hypothesis import given
from hypothesis import strategies as st

from detection.models import Review
from detection.reviewing import floods
from detection.reviewing.differences import Comparer
from tests.console.queue import cards, decide

ADVERT = "今晚八点开盘，线上赌博稳赚不赔，名额有限先到先得"


@pytest.fixture(autouse=True)
def _words(add_word):
    add_word("赌博")


def test_copies_share_a_card_that_shows_every_difference(reviewer, store):
    texts = [ADVERT, ADVERT, f"{ADVERT}77", f"{ADVERT}🔪", ADVERT.replace("稳赚", "不是稳赚")]
    other, *ids = (store(text, user=text) for text in ["别去赌博，家破人亡的例子太多了", *texts])
    assert cards(reviewer) == [[other], ids]
    page = reviewer.get("/admin/queue/").text
    for expected in (
        "<ins>不是</ins>稳赚",
        "<ins>🔪</ins> <ins>77</ins>",
        "5</b> copies · 4 users",
    ):
        assert expected in page


@pytest.mark.parametrize(
    "field", [{"spot_check_rate": 0.1}, {"policy": "nickname"}, {"rank": "high"}, {"client_id": 7}]
)
def test_copy_in_other_circumstances_has_its_own_card(reviewer, store, field):
    first, apart, last = (store(ADVERT) for _ in range(3))
    Review.objects.filter(pk=apart).update(**field)
    assert cards(reviewer) == [[first, last], [apart]]
    assert ("Spot check" in reviewer.get("/admin/queue/").text) == ("spot_check_rate" in field)


def test_short_and_long_texts_are_grouped_only_if_equal(reviewer, store):
    long = " ".join(f"word{number}x" for number in range(300)) + " 赌博"
    ids = [store(text) for text in ("赌博1", "赌博1", "赌博2", long, long, f"{long}!")]
    assert cards(reviewer) == [ids[:2], ids[2:3], ids[3:5], ids[5:]]


def test_copies_that_do_not_fit_get_another_card(reviewer, store, monkeypatch):
    monkeypatch.setattr(floods, "_MAX_WORDINGS", 2)
    monkeypatch.setattr(floods, "MAX_TEXTS", 4)
    ids = [store(ADVERT + ending) for ending in "甲甲甲甲甲乙丙丁"]
    assert cards(reviewer) == [ids[:4], ids[4:7], ids[7:]]


def test_copy_that_arrives_later_is_not_decided_with_the_card(reviewer, store):
    store(ADVERT), store(ADVERT)
    (card,) = cards(reviewer)
    late = store(ADVERT)
    decide(reviewer, card, "rejected")
    assert cards(reviewer) == [[late]]


def test_difference_is_escaped_and_made_visible(reviewer, store):
    store(ADVERT), store(f"{ADVERT}<i>\u202e")
    assert "<ins>&lt;i&gt;‹202E›</ins>" in reviewer.get("/admin/queue/").text


@given(st.text("赌博不好!🔪", max_size=30), st.text("赌博不好!🔪", max_size=30))
def test_differences_account_for_every_character(shown, copy):
    differences = Comparer().differences(shown, copy)
    removed = "".join(each.removed for each in differences)
    added = "".join(each.added for each in differences)
    assert sorted(shown + added) == sorted(copy + removed)
    assert bool(removed or added) == (shown != copy)
