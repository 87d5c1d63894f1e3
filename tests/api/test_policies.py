import json

import pytest

from detection import live
from detection.checking import PolicyRules, UnknownPolicy, policy_rules, text_check
from detection.models import DailyCount, Review
from detection.services.counts import counts_flush
from lexicon import services


def test_nickname_policy_matches_inside_longer_words(api, add_word):
    add_word("admin", rank="high")
    assert api.detect("xqadminzk")["action"] == "pass"
    assert api.detect("xqadminzk", policy="nickname")["action"] == "block"


def test_client_uses_its_own_policy_and_only_those_allowed(caller, words, set_policy):
    set_policy("strict", low_action="block")
    assert caller().post("笨蛋", policy="strict").status_code == 403
    assert caller("--allow-policy", "strict").detect("笨蛋", policy="strict")["action"] == "block"
    bound = caller("--policy", "strict")
    assert bound.detect("笨蛋")["action"] == "block"
    assert bound.post("笨蛋", policy="default").status_code == 403


def test_policy_uses_only_its_lists_even_when_they_are_gone(api, words, add_word, set_policy):
    chat = services.list_create(name="chat", author="test")
    word = add_word("坏词", list=chat, rank="low")
    set_policy(lists=[chat])
    assert api.detect("坏词和笨蛋")["masked"] == "**和笨蛋"
    services.word_delete(word, author="test")
    services.list_delete(chat, author="test")
    assert api.detect("坏词和笨蛋")["action"] == "pass"


def test_rule_for_a_rank_beats_one_for_the_whole_category(api, words, add_word, set_policy):
    add_word("混蛋", category="abuse", rank="high")
    set_policy(rules=[("abuse", "", "review"), ("abuse", "high", "mask")])
    assert [api.detect(text)["action"] for text in ("笨蛋", "混蛋", "色情网站")] == [
        "review",
        "mask",
        "block",
    ]


def test_hit_that_passes_is_listed_but_not_masked(api, words, set_policy):
    set_policy(rules=[("prohibited", "", "pass")])
    answer = api.detect("赌博的笨蛋")
    assert (answer["action"], answer["masked"], len(answer["hits"])) == ("mask", "赌博的**", 2)


def test_ceiling_holds_only_for_sound_alike_hits(api, add_word, set_policy):
    add_word("赌博", rank="high", homophones=True)
    assert api.detect("来堵博吗")["action"] == "block"
    set_policy(sound_ceiling="review")
    answer = api.detect("来堵博吗")
    assert (answer["action"], answer["hits"][0]["via"]) == ("review", "sound")
    assert api.detect("来赌博吗")["action"] == "block"


def test_mask_and_highlight_follow_the_policy(api, words, set_policy):
    set_policy(mask_character="#", highlight_before="<b>", highlight_after="</b>")
    answer = api.detect("你笨蛋", highlight=True)
    assert (answer["masked"], answer["highlighted"]) == ("你##", "你<b>笨蛋</b>")
    set_policy(mask_replacement="[removed]")
    assert api.detect("你笨蛋")["masked"] == "你[removed]"


def test_detectors_are_on_by_default_and_can_be_turned_off(api, words, set_policy):
    text = "笨蛋打13812345678"
    answer = api.detect(text)
    assert (answer["categories"], answer["masked"]) == (["abuse", "ads"], "**打" + "*" * 11)
    assert [(hit["via"], hit["word_id"] is None) for hit in answer["hits"]] == [
        ("text", False),
        ("detector", True),
    ]
    set_policy(detectors=["link"])
    assert api.detect(text)["categories"] == ["abuse"]


def test_links_to_allowed_domains_pass(api, set_policy):
    set_policy(allowed_domains=["example.com"])
    assert api.detect("see https://help.example.com/a")["action"] == "pass"
    assert api.detect("see https://example.com.other.net/a")["categories"] == ["ads"]


def test_same_text_from_the_same_user_becomes_spam(api):
    text = "快来看我的新视频"
    assert [api.detect(text, user="a")["categories"] for _ in range(4)] == [[], [], [], ["spam"]]
    assert api.detect(text, user="b")["action"] == "pass"
    assert api.detect(text)["action"] == "pass"


def test_checking_alone_leaves_no_trace_and_keeps_to_its_snapshot(words, add_word):
    add_word("笨蛋糕", kind="allow")
    snapshot = live.snapshot()
    add_word("坏词")
    verdict = text_check("赌博，坏词，笨蛋糕", policy_rules(), snapshot, explain=True)
    assert [hit.word for hit in verdict.hits] == ["赌博"]
    assert [(hit.word, by.word) for hit, by in verdict.cancelled] == [("笨蛋", "笨蛋糕")]
    counts_flush()
    assert not Review.objects.exists()
    assert not DailyCount.objects.exists()


def test_stored_rules_judge_as_the_policy_did(words, set_policy):
    set_policy(rules=[("abuse", "low", "block")], allowed_domains=["example.com"])
    stored = json.dumps(policy_rules().as_json())
    set_policy(detectors=[])
    rules = PolicyRules.from_json(json.loads(stored))
    texts = ["笨蛋", "www.example.com", "www.example.net"]
    assert [text_check(text, rules).action for text in texts] == ["block", "pass", "review"]


def test_unknown_policy_names_the_known_ones(db):
    with pytest.raises(UnknownPolicy, match="default, llm, nickname"):
        policy_rules("missing")
