"""The built-in policy `llm`, and the detectors of personal data in other policies."""

import pytest

from detection.live.policies import policy_rules
from detection.models import Policy, Review
from detection.services.policies import policies_install
from tests.api.test_admin import POLICIES, policy_form

PERSONAL = "身份证110101199003071233，卡号6222021234567890128"
DETECTORS_OF_RELEASE_1_0 = {
    *("phone", "wechat", "qq", "email", "link", "repetition", "mashing", "duplicate")
}


def test_medium_rank_is_masked_and_nothing_waits_for_review(api, words):
    actions = [api.detect(text, policy="llm")["action"] for text in ("笨蛋", "赌博", "色情网站")]
    assert actions == ["mask", "mask", "block"]
    assert not Review.objects.filter(status="pending").exists()
    assert not policy_rules("llm").reviews_high_scores


@pytest.mark.parametrize(
    "text",
    [
        "See https://docs.example.com/a or write to help@example.com",
        "```js\nconst vx = 123456; // qwertyuiop\nfetch('http://api.example.com')\n```",
        "-" * 80,
        "继续",
    ],
)
def test_links_code_and_repetition_pass(api, text):
    assert {api.detect(text, policy="llm", user="u")["action"] for _ in range(7)} == {"pass"}


def test_personal_data_is_masked_under_llm_alone(api):
    answer = api.detect(PERSONAL, policy="llm")
    assert (answer["masked"], answer["categories"]) == (
        f"身份证{'*' * 18}，卡号{'*' * 19}",
        ["privacy"],
    )
    assert [hit["word"] for hit in answer["hits"]] == ["id_number", "bank_card"]
    assert api.detect(PERSONAL)["hits"] == api.detect(PERSONAL, policy="nickname")["hits"] == []


def test_form_turns_a_detector_on_where_an_older_server_does_not_look(admin_client, caller):
    form = policy_form(name="shop", detectors=["link"], privacy_detectors=["bank_card"])
    assert admin_client.post(f"{POLICIES}/add/", form).status_code == 302
    answer = caller("--policy", "shop").detect(PERSONAL)
    assert [hit["word"] for hit in answer["hits"]] == ["bank_card"]
    for names in Policy.objects.values_list("detectors", flat=True):
        assert set(names) <= DETECTORS_OF_RELEASE_1_0


def test_policy_that_an_older_server_made_loads(api, set_policy):
    set_policy(privacy_detectors=None)
    assert api.detect("13812345678")["categories"] == ["ads"]


def test_form_has_the_actions_first(admin_client):
    page = admin_client.get(f"{POLICIES}/add/").text
    fields = ("name", "low_action", "refusal", "rules-0-action", "all_lists", "detectors")
    positions = [page.index(f' name="{field}"', page.index('id="policy_form"')) for field in fields]
    assert positions == sorted(positions)
    assert page.count('name="rules-TOTAL_FORMS"') == 1


def test_key_for_llm_may_name_no_other_policy(caller):
    assert caller("--policy", "llm").post("a", policy="default").status_code == 403


def test_upgrade_adds_the_policy_and_gives_it_to_no_existing_key(caller):
    Policy.objects.filter(name="llm").delete()
    old = caller()
    policies_install()
    assert caller().post("a", policy="llm").status_code == 200
    assert old.post("a", policy="llm").status_code == 403


def test_operators_own_policy_of_that_name_stays_theirs(caller, admin_client):
    Policy.objects.filter(name="llm").delete()
    own = Policy.objects.create(name="llm", high_action="pass")
    policies_install()
    assert Policy.objects.get(name="llm").high_action == "pass"
    assert caller().post("a", policy="llm").status_code == 403
    assert admin_client.post(f"{POLICIES}/{own.pk}/delete/", {"post": "yes"}).status_code == 302
