"""One passage counts once in a verdict, however many entries it fits."""

import pytest

from lexicon import services


@pytest.fixture
def fitting(add_word):
    ranks = {"shag": "low", "shit": "low", "slut": "medium", "smut": "low", "spic": "high"}
    for word, rank in ranks.items():
        add_word(word, rank=rank, category="porn" if word == "smut" else "abuse")


@pytest.mark.parametrize("repeats", [1, 2000])
def test_blanked_word_is_judged_as_its_likeliest(api, set_policy, fitting, repeats):
    set_policy(detectors=[])
    answer = api.detect("s*** " * repeats)
    assert (answer["action"], answer["categories"]) == ("mask", ["abuse"])
    assert answer["counts"] == {"shit": repeats}


def test_an_entry_that_does_not_count_takes_no_blanked_word_from_the_others(api, add_word):
    services.list_create(name="unused", enabled=False, author="test")
    add_word("shit", rank="high", list="unused")
    add_word("shag", rank="low")
    assert api.detect("s*** " * 2000)["counts"]["shag"] == 2000


def test_passage_as_written_is_no_disguise_under_the_same_policy(api, add_word, set_policy):
    other = services.list_create(name="other", author="test")
    add_word("加薇信", rank="low")
    add_word("加微信", rank="high", list="other")
    answer = api.detect("加薇信")
    assert (answer["action"], answer["counts"]) == ("mask", {"加薇信": 1})
    set_policy(lists=[other])
    assert api.detect("加薇信")["action"] == "block"


def test_category_that_is_only_tried_out_changes_no_action(api, add_word, set_policy):
    add_word("加薇信", category="spam")
    add_word("加微信", rank="high", category="ads")
    set_policy(rules=[("spam", "", "pass")])
    assert api.detect("加薇信")["action"] == "block"
