import json

import pytest
from django.core.exceptions import ValidationError
from django.utils.translation import gettext, gettext_lazy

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
    assert set(answer) == {*kept, "score"}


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


@pytest.mark.parametrize(
    ("field", "patch", "secret", "cause"),
    [
        ("word", {"match": "regex"}, "(赌场", "does not compile"),
        ("word", {"list": "other"}, "(賭場", 'already in the list "other"'),
        ("word", {"kind": "allow"}, "（赌场", "already in the list"),
        ("hits", {"text": "賭博"}, "赌博", "already in the list"),
        ("category", {"category": "spma"}, "prohibited", 'category "spma" does not exist'),
    ],
)
def test_error_names_its_cause_but_no_hidden_value(
    caller, word, add_word, field, patch, secret, cause
):
    services.list_create(name="other", author="test")
    add_word("(賭場", list="other")
    add_word("（赌场", kind="allow")
    path = f"/api/v1/words/{add_word('(赌场').pk}"

    def message(hidden):
        response = caller("--manage", "--hide", hidden).request("PATCH", path, patch)
        assert response.status_code == 400
        ((text,),) = response.json().values()
        assert cause in text
        return text

    assert secret in message("rank")
    assert secret not in message(field)


@pytest.mark.parametrize(
    "error",
    [
        ValidationError(gettext("It is %s.") % "赌博"),
        ValidationError({"name": gettext_lazy("It is %s.") % "赌博"}),
        ValidationError(gettext_lazy("It is %(new)s."), params={"new": "赌博"}),
    ],
)
def test_a_service_s_new_message_reveals_nothing(caller, monkeypatch, error):
    def refuse(*args, **kwargs):
        raise error

    chat = services.list_create(name="chat", author="test")
    services.list_update(chat, enabled=False, author="test")
    undo = f"/api/v1/changes/{current_revision()}/undo"
    monkeypatch.setattr(type(chat), "clean", refuse)
    for options, is_shown in [((), True), (("--hide", "word"), False)]:
        api = caller("--manage", *options)
        responses = [
            api.request("PATCH", f"/api/v1/lists/{chat.pk}", {"enabled": True}),
            api.request("POST", undo, {}),
            api.request("POST", undo, {"on_conflict": "skip"}),
        ]
        assert [response.status_code for response in responses] == [400, 409, 200]
        assert ["赌博" in response.text for response in responses] == [is_shown] * 3


def test_options_lists_no_hidden_value(caller, word):
    api = caller("--manage", "--hide", "word", "--hide", "category")
    for path in ("/api/v1/words", f"/api/v1/words/{word.pk}"):
        response = api.request("OPTIONS", path)
        assert "actions" in response.json()
        assert not any(secret in response.text for secret in ("赌博", "prohibited"))


def test_openai_scores_give_away_neither_category_nor_rank(caller, word):
    def scores(*options):
        body = caller(*options).request("POST", "/v1/moderations", {"input": TEXT}).json()
        assert body["results"][0]["flagged"]
        return {name: at for name, at in body["results"][0]["category_scores"].items() if at}

    assert scores() == {"illicit": 0.8}
    assert scores("--hide", "rank") == {"illicit": 1.0}
    assert scores("--hide", "categories") == {"illicit": 0.8}  # as for any category
