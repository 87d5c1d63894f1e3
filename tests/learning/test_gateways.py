"""What the scorer means for chats, and for callers of /v1/moderations that read only scores."""

from tests.api.test_dify import OPENING, Dify
from tests.api.test_moderation_scores import scores


def test_text_that_only_the_scorer_flagged_has_a_score_in_a_category(api, activate, set_policy):
    activate()
    set_policy(block_score=0.99)
    assert scores(api, "龙虎斗") == {"illicit": 0.8}
    assert scores(api, "包赢") == {"illicit": 1}


def test_llm_sends_no_high_score_to_review(api, activate):
    activate()
    assert [api.detect("包赢", policy=name)["action"] for name in ("default", "llm")] == [
        "review",
        "pass",
    ]


def test_score_that_blocks_refuses_a_long_answer_in_dify(caller, activate, set_policy):
    activate()
    dify, answer = Dify(caller("--policy", "llm")), OPENING + "包赢"
    set_policy("llm", block_score=dify.api.detect(answer)["score"])
    assert dify.output(answer).preset_response
