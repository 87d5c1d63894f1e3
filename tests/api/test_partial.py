from dataclasses import replace
from types import SimpleNamespace

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from detection import live
from detection.api import pipeline
from detection.checking import policy_rules, prefix_check, text_check
from detection.live.scorers import LoadedScorer
from detection.models import Review

MORE = "。今天天气很好，我们出去走走。" * 8


def test_a_whole_text_has_no_settled(api, words):
    assert "settled" not in api.detect("你好")
    assert "settled" not in api.detect("你好", partial=False)
    assert "settled" not in api.detect("你好", partial=None)


def test_an_unsettled_hit_is_masked_and_does_not_block(api, add_word):
    add_word("ass", rank="high")
    assert api.detect("Ask my ass")["action"] == "block"
    answer = api.detect("Ask my ass", partial=True)
    assert (answer["action"], answer["masked"]) == ("mask", "Ask my ***")
    assert answer["settled"] == answer["masked_settled"] <= len("Ask my ")
    assert api.detect("Ask my assistant", partial=True)["action"] == "pass"


@pytest.mark.parametrize(("word", "action"), [("赌博", "review"), ("色情网站", "block")])
def test_a_settled_hit_has_its_action_and_nothing_is_stored(api, words, word, action):
    api.detect("")
    with CaptureQueriesContext(connection) as queries:
        answer = api.detect(word + MORE, partial=True)
    assert (answer["action"], answer["review_id"]) == (action, None)
    assert not Review.objects.exists()
    assert not [query for query in queries if not query["sql"].startswith("SELECT")]


def test_a_batch_stores_and_counts_only_its_whole_texts(api, words, monkeypatch):
    counted = []
    monkeypatch.setattr(pipeline, "counts_add", lambda verdicts, _: counted.extend(verdicts))
    items = [{"text": "赌博" + MORE, "partial": True}, "去赌博", {"text": "赌", "partial": True}]
    first, second, third = api.batch(*items).json()["results"]
    assert [first["review_id"], third["review_id"]] == [None, None]
    assert Review.objects.get().pk == second["review_id"]
    assert [verdict.text for verdict in counted] == ["去赌博"]
    assert ("settled" in first, "settled" in second, third["settled"]) == (True, False, 0)


def test_masked_settled_follows_replacements(api, words, set_policy):
    set_policy(mask_replacement="[removed]")
    answer = api.detect("笨蛋" + MORE + "笨蛋", partial=True)
    assert answer["masked_settled"] == answer["settled"] + len("[removed]") - len("笨蛋")


def test_utf16_offsets_apply_to_both_lengths(api, words):
    text = "😀😀笨😀蛋" + MORE
    plain, utf16 = api.detect(text, partial=True), api.detect(text, partial=True, offsets="utf16")
    assert utf16["settled"] == plain["settled"] + 3
    assert utf16["masked_settled"] == plain["masked_settled"] + 2


def test_a_partial_text_is_no_repeated_post(api, words, set_policy):
    set_policy(detectors=["duplicate"])
    for _ in range(12):
        assert api.detect(MORE, user="ann", partial=True)["hits"] == []
    assert api.detect(MORE, user="ann")["hits"] == []


def test_filler_is_judged_only_in_the_whole_text(api, set_policy):
    set_policy(detectors=["repetition"])
    assert api.detect("买它买它" * 40)["hits"]
    assert api.detect("买它买它" * 40, partial=True)["hits"] == []


def test_partial_must_be_true_or_false(api):
    response = api.post("hi", partial="yes")
    assert (response.status_code, response.json()) == (400, {"partial": ["Must be true or false."]})


def test_nothing_of_html_is_settled(api, words):
    answer = api.detect(f"<p>色情<b>网站</b>{MORE}</p><a", partial=True, format="html")
    assert (answer["action"], answer["settled"], answer["masked_settled"]) == ("mask", 0, 0)
    assert answer["masked"] == f"<p>**<b>**</b>{MORE}</p><a"


def test_what_is_shown_as_it_settles_is_the_masked_whole(api, add_word, set_policy):
    add_word("damn", rank="low", replacement="darn it")
    add_word("笨蛋", rank="low")
    set_policy(detectors=["phone", "link"], medium_action="mask")
    text = "Oh damn, call 138 1234 5678 or see spam dot com right away. 你个笨 蛋，快来吧"
    shown = ""
    for length in range(len(text) + 1):
        answer = api.detect(text[:length], partial=True)
        final = answer["masked"][: answer["masked_settled"]]
        assert final.startswith(shown)
        shown = final
    whole = api.detect(text)["masked"]
    assert whole == "Oh darn it, call ************* or see ************ right away. 你个***，快来吧"
    assert shown == whole.removesuffix("吧")


def test_a_policy_holds_nothing_for_a_combo_in_a_list_that_it_does_not_use(
    api, add_word, set_policy
):
    add_word("兼职 & 日结", match="combo")
    assert api.detect("找个兼职做做看", partial=True)["settled"] == 2
    set_policy(lists=[])
    assert api.detect("找个兼职做做看", partial=True)["settled"] == 7


def test_a_partial_text_is_charged_to_the_key_and_not_to_its_user(caller):
    api = caller("--rate", "4/hour", "--user-rate", "1/hour")
    statuses = [api.post("hi", user="ann", partial=True).status_code for _ in range(3)]
    assert [*statuses, api.post("hi", user="ann").status_code] == [200] * 4
    assert api.post("hi", partial=True).json()["limit"] == "client"


@pytest.mark.parametrize("field", ["settled", "masked"])
def test_settled_can_be_hidden(caller, words, field):
    answer = caller("--hide", field).detect("你个笨", partial=True)
    assert not {"settled", "masked_settled"} & set(answer)


@pytest.mark.parametrize("score", [0.0, 1.0])
def test_a_score_decides_nothing_for_a_partial_text(words, score):
    model = SimpleNamespace(score=lambda text, labels: score)
    lexicon = replace(live.current(), scorer=LoadedScorer(1, model, 0.5, 0.1, frozenset(["赌博"])))
    rules = replace(policy_rules(), skips_low_scores=True, block_score=0.9)
    text = "他去赌博，然后就回家了"
    assert text_check(text, rules, lexicon).action == ("block" if score else "pass")
    verdict = prefix_check(text, rules, lexicon)
    # A low score of the whole text would leave the word unmasked, so it is not settled.
    assert (verdict.action, verdict.score, verdict.settled) == ("mask", None, 2)
