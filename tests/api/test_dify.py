"""Dify's moderation extension. The models mirror those in Dify's api/core/moderation/base.py."""

from datetime import timedelta
from typing import Any, Literal

import pytest
from django.utils import timezone
from pydantic import BaseModel, ConfigDict

from detection.api.gateways.chats import CHINESE_REFUSAL, ENGLISH_REFUSAL
from detection.models import DailyCount, Receipt, Review
from detection.services.counts import counts_flush

PATH = "/api/v1/dify"
OPENING = "这是一段很长的回答，" * 31


class Result(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)

    flagged: bool
    action: Literal["direct_output", "overridden"]
    preset_response: str = ""


class InputsResult(Result):
    inputs: dict[str, Any] = {}
    query: str = ""


class OutputsResult(Result):
    text: str = ""


class Dify:
    def __init__(self, api):
        self.api = api

    def post(self, point, **params):
        response = self.api.request("POST", PATH, {"point": point, "params": params})
        assert response.status_code == 200, response.content
        return response.json()

    def input(self, query, **inputs):
        answer = self.post("app.moderation.input", app_id="app-1", inputs=inputs, query=query)
        return InputsResult(**answer)

    def output(self, text, app_id="app-1"):
        return OutputsResult(**self.post("app.moderation.output", app_id=app_id, text=text))


@pytest.fixture
def dify(caller, words):
    return Dify(caller("--policy", "llm"))


def stored():
    return list(Review.objects.order_by("pk").values_list("action", "text"))


def test_ping_needs_a_key(dify, with_key):
    assert dify.post("ping") == {"result": "pong"}
    assert with_key("wrong").request("POST", PATH, {"point": "ping"}).status_code == 401


def test_clean_texts_are_not_flagged_and_cost_no_query(dify, django_assert_num_queries):
    dify.input("hello")
    with django_assert_num_queries(0):
        assert dify.input("你好", topic="https://example.com").flagged is False
        assert dify.output("你好").flagged is False


def test_masked_input_sends_every_variable_back(dify):
    file = {"dify_model_identity": "__dify__file__", "filename": "笨蛋.png"}
    others = {"count": 3, "on": True, "none": None, "empty": "", "file": file}
    result = dify.input(None, name="你个笨蛋", form={"tags": ["赌博", 1, "你个笨蛋"]}, **others)
    assert (result.flagged, result.action, result.query) == (True, "overridden", "")
    assert result.inputs == {"name": "你个**", "form": {"tags": ["**", 1, "你个**"]}, **others}
    assert dify.input("卡号4111111111111111", name="Mei").query == "卡号" + "*" * 16


def test_blocked_input_is_refused_and_stored_as_one_row(dify):
    result = dify.input("笨蛋", a="色情网站", b="看色情网站")
    assert (result.flagged, result.action) == (True, "direct_output")
    assert result.preset_response == CHINESE_REFUSAL
    assert stored() == [("block", "色情网站")]
    assert Review.objects.get().request_id == "app-1"


def test_refusal_is_the_policys_or_suits_the_text(dify, add_word, set_policy):
    add_word("casino", rank="high")
    assert dify.output("Try the casino").preset_response == ENGLISH_REFUSAL
    set_policy("llm", refusal="换个话题吧。")
    assert dify.output("Try the casino").preset_response == "换个话题吧。"


def test_text_for_review_is_refused_and_queued(api, words):
    assert Dify(api).output("来赌博吧").action == "direct_output"
    assert Review.objects.get().status == "pending"


def test_output_is_masked_even_around_a_nul(dify):
    result = dify.output("你个笨\0蛋。")
    assert (result.flagged, result.action, result.text) == (True, "overridden", "你个***。")


def test_long_answer_is_not_refused_for_half_a_word(dify, add_word):
    add_word("ass", rank="high")
    assert dify.output(OPENING + "Ask my ass").text == OPENING + "Ask my ***"
    assert not dify.output(OPENING + "Ask my assistant").flagged
    assert stored() == []
    assert dify.output(OPENING + "Kiss my ass. " + OPENING).action == "direct_output"


@pytest.mark.parametrize("step", [1, 7, 300, -7])
def test_growing_answer_stores_one_row_and_counts_once(dify, step):
    answer = "色情网站，" + OPENING[: abs(step) * 5]
    for end in range(4, len(answer) + 1)[::step]:
        assert dify.output(answer[:end]).action == "direct_output"
    dify.output(answer)
    assert stored() == [("block", answer)]
    counts_flush()
    assert max(DailyCount.objects.values_list("count", flat=True)) == 1


def test_row_follows_the_answer_to_its_strictest_action(dify, set_policy):
    set_policy("llm", logged_actions=["pass", "mask", "block"])
    answer = ""
    for piece, action in (("好", "pass"), ("，笨蛋", "mask"), ("，色情网站", "block")):
        dify.output(answer := answer + piece)
        assert stored() == [(action, answer)]


def test_row_in_the_queue_is_never_replaced(api, words):
    for text in ("来赌博吧", "来赌博吧，色情网站"):
        Dify(api).output(text)
    assert stored() == [("review", "来赌博吧")]


def test_other_answers_get_rows_of_their_own(dify, caller):
    dify.output("色情网站甲")
    dify.output("色情网站乙")
    dify.output("色情网站甲", app_id="app-2")
    Dify(caller("--policy", "llm")).output("色情网站甲")
    assert len(stored()) == 4
    Receipt.objects.update(created_at=timezone.now() - timedelta(hours=2))
    dify.output("色情网站甲")
    assert len(stored()) == 5


def test_key_that_may_not_see_masks_gets_a_refusal(caller, words):
    dify = Dify(caller("--policy", "llm", "--hide", "masked"))
    for result in (dify.input("你个笨蛋"), dify.output("你个笨蛋")):
        assert (result.action, result.preset_response) == ("direct_output", CHINESE_REFUSAL)


def test_verdicts_stand_while_the_database_is_down(api, words, database_down):
    api.detect("hello")
    with database_down():
        assert Dify(api).output("来赌博吧").action == "direct_output"
        assert Dify(api).input("色情网站").action == "direct_output"


def test_every_point_is_charged(caller):
    api = caller("--rate", "3/day")
    Dify(api).post("ping"), Dify(api).input("a"), Dify(api).output("a")
    assert api.request("POST", PATH, {"point": "ping"}).status_code == 429


def nested(depth):
    return {"a": nested(depth - 1)} if depth else "text"


@pytest.mark.parametrize(
    ("point", "params", "status", "field"),
    [
        ("app.external_data_tool.query", {}, 400, "point"),
        ("app.moderation.input", [], 400, "params"),
        ("app.moderation.input", {"inputs": "a"}, 400, "params.inputs"),
        ("app.moderation.input", {"query": 5}, 400, "params.query"),
        ("app.moderation.input", {"inputs": nested(21)}, 400, "params.inputs"),
        ("app.moderation.input", {"inputs": {"a": ["a"] * 10_001}}, 413, "params.inputs"),
        ("app.moderation.output", {}, 400, "params.text"),
        ("app.moderation.output", {"text": "a" * 2_000_001}, 413, "params.text"),
    ],
    ids=range(8),
)
def test_bad_request_names_its_field(api, point, params, status, field):
    response = api.request("POST", PATH, {"point": point, "params": params})
    assert (response.status_code, list(response.json())) == (status, [field])
