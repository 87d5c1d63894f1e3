"""Long texts of blanked words, each of which fits several entries."""

import pytest

from detection.checking import policy_rules, text_check
from lexicon import services

WORDS = 2000


@pytest.fixture
def fitting(add_word):
    ranks = {"shag": "low", "shit": "low", "slut": "medium", "smut": "low", "spic": "low"}
    for word, rank in ranks.items():
        add_word(word, rank=rank, category="porn" if word == "smut" else "abuse")


def test_blanked_words_give_little_more_than_a_hit_each(fitting):
    verdict = text_check("s*** " * WORDS, policy_rules())
    spans = {(hit.start, hit.end) for hit in verdict.hits if hit.word == "slut"}
    assert spans == {(5 * n, 5 * n + 4) for n in range(WORDS)}
    assert len(verdict.hits) < 1.5 * WORDS


def test_a_blanked_word_after_many_hits_is_judged_by_all_that_fit(api, fitting):
    answer = api.detect("shit " * WORDS + "s*** s***")
    assert (answer["action"], answer["rank"]) == ("review", "medium")
    assert {"abuse", "porn"} <= set(answer["categories"])
    assert answer["counts"].keys() >= {"shag", "shit", "slut", "smut", "spic"}


def test_an_entry_that_does_not_count_takes_no_blanked_word_from_the_others(add_word):
    services.list_create(name="unused", enabled=False, author="test")
    add_word("shag", rank="high", list="unused")
    add_word("shit", rank="low")
    verdict = text_check("s*** " * WORDS, policy_rules())
    assert verdict.masked.count("s") == 0
    assert sum(hit.word == "shit" for hit in verdict.hits) == WORDS
