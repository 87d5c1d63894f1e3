import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from detection.api import pipeline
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


@pytest.mark.parametrize("fields", [{"partial": "yes"}, {"partial": True, "format": "html"}])
def test_bad_use_is_refused(api, fields):
    response = api.post("<b>hi", **fields)
    assert (response.status_code, list(response.json())) == (400, ["partial"])


@pytest.mark.parametrize("field", ["settled", "masked"])
def test_settled_can_be_hidden(caller, words, field):
    answer = caller("--hide", field).detect("你个笨", partial=True)
    assert not {"settled", "masked_settled"} & set(answer)
