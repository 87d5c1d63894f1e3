"""LiteLLM's guardrail, post by post. tests/gateways runs the real proxy."""

import pytest

from detection.api.gateways.chats import CHINESE_REFUSAL, ENGLISH_REFUSAL
from detection.models import DailyCount, Review
from detection.sampling.buffer import waiting
from detection.services.counts import counts_flush
from detection.services.reviews import reviews_erase
from tests.live_server import LiveServer

PATH = "/beta/litellm_basic_guardrail_api"
BLOCKED = {"action": "BLOCKED", "blocked_reason": CHINESE_REFUSAL}
MORE = "，后面还有一段很长的话。" * 8


class LiteLLM:
    def __init__(self, api):
        self.api = api

    def send(self, input_type, texts, **fields):
        body = {"input_type": input_type, "texts": texts, "litellm_call_id": "call-1"} | fields
        return self.api.request("POST", PATH, body)

    def post(self, *arguments, **fields):
        response = self.send(*arguments, **fields)
        assert response.status_code == 200, response.content
        return response.json()

    def ask(self, *turns, **fields):
        """Each turn is a role and a text. An assistant with no text calls a tool."""
        messages = [
            {"role": role, "content": text, "tool_calls": None if text else [{"id": "1"}]}
            for role, text in turns
        ]
        texts = [text for _, text in turns if text]
        return self.post("request", texts, structured_messages=messages, **fields)

    def stream(self, answer, **fields):
        """Return what LiteLLM's client would get, with a post for every character."""
        sent = ""
        for end in range(1, len(answer) + 1):
            result = self.post("response", [answer[:end]], **fields)
            if result["action"] == "BLOCKED":
                return sent, result["blocked_reason"]
            (text,) = result.get("texts", [answer[:end]])
            assert text.startswith(sent)
            sent = max(sent, text[: len(text) - result["stream_holdback_chars"][0]], key=len)
        return text, None


@pytest.fixture
def litellm(caller, words):
    return LiteLLM(caller("--policy", "llm"))


def user(name):
    return {"request_data": {"user_api_key_end_user_id": name}}


def test_clean_request_costs_no_query(litellm, django_assert_num_queries):
    litellm.ask(("user", "hi"))
    with django_assert_num_queries(0):
        assert litellm.ask(("user", "hi"), images=["data:image/png;base64,A"]) == {"action": "NONE"}
        assert litellm.post("request", None) == {"action": "NONE"}


@pytest.mark.parametrize(
    "after",
    [[], [("system", "Be brief")], [("assistant", "Sure,")]],
    ids=["last", "before a reminder", "before a prefill"],
)
def test_newest_turn_is_blocked(litellm, after):
    assert litellm.ask(("user", "hi"), ("user", "色情网站"), *after, **user("u-1")) == BLOCKED
    stored = Review.objects.get()
    assert (stored.text, stored.user, stored.request_id) == ("色情网站", "u-1", "call-1")


@pytest.mark.parametrize("between", [[], [("assistant", "No")]], ids=["unanswered", "answered"])
def test_older_turns_are_masked_and_neither_stored_nor_counted(litellm, between):
    result = litellm.ask(("user", "色情网站"), *between, ("user", "hello"))
    assert result["texts"] == ["****", *(text for _, text in between), "hello"]
    counts_flush()
    assert not Review.objects.exists()
    assert max(DailyCount.objects.values_list("count", flat=True)) == 1


def test_results_of_the_latest_tool_calls_are_the_newest_turn(litellm):
    turns = [("user", "search"), ("assistant", None), ("tool", "色情网站"), ("tool", "nothing")]
    assert litellm.ask(*turns) == BLOCKED
    later = litellm.ask(*turns, ("assistant", None), ("tool", "fine"))
    assert later["texts"] == ["search", "****", "nothing", "fine"]


def test_texts_are_new_when_no_message_shows_otherwise(litellm):
    assert litellm.post("request", ["色情网站", "hello"]) == BLOCKED
    reworded = [{"role": "user", "content": "a translation"}]
    assert litellm.post("request", ["hello", "色情网站"], structured_messages=reworded) == BLOCKED


def test_stream_is_masked_with_replacements_of_another_length(litellm, add_word):
    add_word("ass", rank="high")
    add_word("damn", replacement="oh my goodness")
    answer = f"Ask my assistant{MORE}damn{MORE}你个笨蛋，卡号 4111 1111 1111 1111{MORE}"
    assert litellm.stream(answer) == (litellm.api.detect(answer)["masked"], None)
    assert not Review.objects.exists()


def test_settled_hit_ends_a_stream_and_one_at_the_very_end_is_masked(litellm, add_word):
    add_word("ass", rank="high")
    assert litellm.stream("Kiss my ass") == ("Kiss my ***", None)
    sent, refusal = litellm.stream("Kiss my ass. " + "And then some more. " * 5)
    assert ("Kiss my ".startswith(sent), refusal) == (True, ENGLISH_REFUSAL)


def test_call_stores_one_row_with_its_strictest_text(litellm, set_policy):
    set_policy("llm", logged_actions=["pass", "mask", "block"])
    litellm.ask(("user", "你个笨蛋"))
    litellm.stream("好" + MORE[:20])
    assert Review.objects.get().text == "你个笨蛋"
    litellm.stream("色情网站" + MORE)
    assert Review.objects.get().action == "block"
    litellm.ask(("user", "hello"), litellm_call_id="call-2")
    assert Review.objects.count() == 2


def test_answer_with_no_call_id_stores_one_row(litellm):
    for times in (1, 2, 3):
        assert (
            litellm.post("response", ["色情网站" + MORE * times], litellm_call_id=None) == BLOCKED
        )
    assert Review.objects.count() == 1


def test_later_post_does_not_bring_back_an_erased_text(litellm):
    litellm.post("response", ["色情网站" + MORE], **user("u-1"))
    assert reviews_erase("u-1").stored == 1
    litellm.post("response", ["色情网站" + MORE * 2], **user("u-1"))
    assert not Review.objects.exists()


def test_only_new_turns_that_are_not_stored_join_the_sample(litellm, set_policy):
    set_policy("llm", sample_percent=100)
    litellm.ask(("user", "色情网站"))
    litellm.ask(("user", "色情网站"), ("user", "hello"))
    litellm.post("response", ["hi"])
    assert [each.text for each in waiting.take()] == ["hello"]


def test_caller_can_name_only_the_keys_policies(caller, litellm):
    def action(gateway, policy):
        options = {"additional_provider_specific_params": {"policy": policy}}
        return gateway.ask(("user", "4111111111111111"), **options)["action"]

    for policy in ("default", "missing", ["default"]):
        assert action(litellm, policy) == "GUARDRAIL_INTERVENED"
    assert (
        action(LiteLLM(caller("--policy", "llm", "--allow-policy", "default")), "default") == "NONE"
    )


def test_key_that_may_not_see_masks_learns_no_position(caller, add_word):
    add_word("ass")
    litellm = LiteLLM(caller("--policy", "llm", "--hide", "masked"))
    assert litellm.ask(("user", "my ass"))["action"] == "BLOCKED"
    assert litellm.ask(("user", "my ass"), ("user", "hi"))["texts"] == [ENGLISH_REFUSAL, "hi"]
    assert litellm.stream("Ask my assistant") == ("Ask my assistant", None)
    assert litellm.stream("Ask my ass") == (ENGLISH_REFUSAL, None)
    assert litellm.stream("Ask my ass. " + "And some more. " * 6) == ("", ENGLISH_REFUSAL)
    assert litellm.post("response", [MORE])["stream_holdback_chars"] == [len(MORE)]


def test_user_is_charged_for_a_turn_and_the_key_for_every_post(caller):
    litellm = LiteLLM(caller("--policy", "llm", "--user-rate", "1/day", "--rate", "4/day"))
    litellm.ask(("user", "a"), ("assistant", "b"), ("user", "c"), **user("u" * 300))
    assert litellm.send("request", ["d"], **user("u" * 300)).json()["limit"] == "user"
    litellm.stream("abc", **user("u" * 300))
    assert litellm.send("response", ["abcd"]).json()["limit"] == "client"


@pytest.mark.parametrize(
    ("field", "value", "status"),
    [
        ("texts", "a", 400),
        ("texts", [5], 400),
        ("texts", ["a"] * 10_001, 413),
        ("structured_messages", ["a"], 400),
        ("request_data", [], 400),
        ("additional_provider_specific_params", "a", 400),
    ],
    ids=range(6),
)
def test_bad_request_names_its_field(api, field, value, status):
    response = api.request("POST", PATH, {"input_type": "request", "texts": ["a"], field: value})
    assert (response.status_code, list(response.json())) == (status, [field])


def test_route_is_not_redirected_to_https(tmp_path):
    with LiveServer(tmp_path, {"WORDGUARD_HTTPS": "true"}) as server:
        assert server.request("GET", "/api/docs").status == 301
        assert server.request("POST", PATH, {"input_type": "request"}).body == {"action": "NONE"}
        assert server.detect("hello")["action"] == "pass"
