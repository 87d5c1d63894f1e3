"""Some callers of /v1/moderations read only the scores."""

import pytest


def scores(api, text):
    (result,) = api.request("POST", "/v1/moderations", {"input": text}).json()["results"]
    scored = {name: score for name, score in result["category_scores"].items() if score}
    assert result["flagged"] == bool(scored)
    assert scored.keys() == {name for name, is_so in result["categories"].items() if is_so}
    return scored


def test_category_that_openai_lacks_scores_as_illicit(api, words, add_word):
    add_word("加盟", category="ads", rank="low")
    assert scores(api, "加盟") == {"illicit": 0.6}
    assert scores(api, "笨蛋 13812345678") == {"harassment": 0.6, "illicit": 0.8}
    assert scores(api, "hello") == {}


def test_hit_that_blocks_scores_one_at_any_rank(api, words, add_word, set_policy):
    add_word("加盟", category="ads", rank="low")
    set_policy(rules=[("ads", "", "block"), ("porn", "", "pass")])
    assert scores(api, "加盟，笨蛋") == {"illicit": 1, "harassment": 0.6}
    assert scores(api, "色情网站") == {}


@pytest.mark.parametrize("text", ["笨蛋", "色情网站"])
def test_hidden_category_scores_as_any_other(caller, words, text):
    assert scores(caller("--hide", "category"), text).keys() == {"illicit"}
