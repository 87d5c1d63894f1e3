import json

import pytest

from detection.checking.hiding import HIDEABLE_FIELDS
from lexicon import services
from lexicon.selectors import current_revision

# The text disguises the word, so the word as listed can only come from the lexicon.
TEXT = "去賭#博吧"
SECRETS = {
    "hits": "赌博",
    "word": "赌博",
    "description": "top secret",
    "category": "prohibited",
    "categories": "prohibited",
    "rank": "medium",
}


@pytest.fixture
def word(add_word):
    return add_word("赌博", category="prohibited", rank="medium", description="top secret")


def everything_readable(api, word):
    answer = api.detect(TEXT, highlight=True)
    responses = [
        api.batch(TEXT),
        api.request("POST", "/v1/moderations", {"input": TEXT}),
        api.get(f"/api/v1/reviews/{answer['review_id']}"),
        api.get("/api/v1/reviews"),
        api.get("/api/v1/words"),
        api.get(f"/api/v1/words/{word.pk}"),
        api.request("PATCH", f"/api/v1/words/{word.pk}", {"enabled": True}),
    ]
    if "categor" not in "".join(api.client.hidden_fields):
        responses.append(api.get("/api/v1/changes"))
    assert [response.status_code for response in responses] == [200] * len(responses)
    bodies = [answer, *(response.json() for response in responses)]
    return [json.dumps(body, ensure_ascii=False) for body in bodies]


@pytest.mark.parametrize("field", SECRETS)
def test_hidden_value_leaks_by_no_route(caller, word, field):
    secret = SECRETS[field]
    assert all(secret in body for body in everything_readable(caller("--manage"), word))
    for body in everything_readable(caller("--manage", "--hide", field), word):
        assert secret not in body


@pytest.mark.parametrize("field", HIDEABLE_FIELDS)
def test_hidden_field_is_absent_and_the_action_stays(caller, word, field):
    answer = caller("--hide", field).detect(TEXT, highlight=True)
    assert answer["action"] == "review"
    assert field not in answer
    assert all(field not in hit for hit in answer.get("hits", []))


def test_hiding_hits_leaves_a_verdict_to_act_on(caller, word):
    answer = caller("--hide", "hits").detect(TEXT, highlight=True)
    kept = {"id", "action", "reason", "rank", "categories", "masked", "revision", "review_id"}
    assert set(answer) == kept


@pytest.mark.parametrize(
    ("field", "path"),
    [
        ("description", "/api/v1/words?search=secret"),
        ("word", "/api/v1/words?search=赌"),
        ("rank", "/api/v1/words?rank=medium"),
        ("rank", "/api/v1/words?ordering=id,-rank"),
        ("categories", "/api/v1/words?category=prohibited"),
        ("categories", "/api/v1/categories"),
        ("categories", "/api/v1/changes"),
        ("categories", "/metrics"),
    ],
)
def test_hidden_field_cannot_be_learned_by_asking_about_it(caller, word, field, path):
    assert caller("--manage", "--hide", field).get(path).status_code == 403


def test_refused_undo_does_not_name_a_hidden_word(caller, word):
    created = current_revision()
    services.word_update(word, rank="high", author="test")
    api = caller("--manage", "--hide", "word")
    response = api.request("POST", f"/api/v1/changes/{created}/undo", {})
    assert response.status_code == 409
    assert "赌博" not in response.text


def test_openai_scores_give_away_neither_category_nor_rank(caller, word):
    def scores(*options):
        body = caller(*options).request("POST", "/v1/moderations", {"input": TEXT}).json()
        assert body["results"][0]["flagged"]
        return {name: at for name, at in body["results"][0]["category_scores"].items() if at}

    assert scores() == {"illicit": 0.8}
    assert scores("--hide", "rank") == {"illicit": 1.0}
    assert scores("--hide", "categories") == {}
