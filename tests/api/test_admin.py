import re

import pytest
from django.contrib.auth.models import Permission

from detection.models import Client, Policy, Review
from lexicon.models import Category, Change, WordList

CLIENTS = "/admin/detection/client"
POLICIES = "/admin/detection/policy"
REVIEWS = "/admin/detection/review"


def client_form(**fields):
    algorithms = dict.fromkeys(["algorithm", "user_algorithm", "ip_algorithm"], "token_bucket")
    return {"name": "forum", "policy": Policy.objects.get(name="default").pk} | algorithms | fields


def policy_form(**fields):
    return {
        "all_lists": "on",
        "low_action": "mask",
        "medium_action": "review",
        "high_action": "block",
        "sound_ceiling": "block",
        "mask_character": "*",
        "highlight_before": "<mark>",
        "highlight_after": "</mark>",
        "rules-TOTAL_FORMS": 0,
        "rules-INITIAL_FORMS": 0,
    } | fields


def shown_key(response):
    assert "no-store" in response["Cache-Control"]
    return re.search(r"wg_\w{48}", response.text)[0]


def test_new_key_is_shown_once(admin_client, with_key, words):
    response = admin_client.post(f"{CLIENTS}/add/", client_form(hidden_fields=["hits"]))
    api = with_key(shown_key(response))
    assert "hits" not in api.detect("笨蛋")
    assert api.key not in str(response.cookies) + str(dict(admin_client.session))
    page = admin_client.get(f"{CLIENTS}/{api.client.pk}/change/").text
    assert api.key not in page
    assert "Revoke the key" in page
    assert Change.objects.filter(subject="client").get().batch.author == "admin"


def test_client_edit_and_deletion_take_effect(admin_client, api, words):
    pk = api.client.pk
    api.detect("赌博")
    admin_client.post(f"{CLIENTS}/{pk}/change/", client_form(rate="1/day"))
    assert [api.post("a").status_code for _ in range(2)] == [200, 429]
    admin_client.post(f"{CLIENTS}/{pk}/delete/", {"post": "yes"})
    assert api.post("a").status_code == 401
    assert Review.objects.get().client is None


def test_burst_takes_effect_and_is_in_the_history(admin_client, api):
    admin_client.post(f"{CLIENTS}/{api.client.pk}/change/", client_form(rate="1/day", burst=2))
    assert [api.post("a").status_code for _ in range(3)] == [200, 200, 429]
    change = Change.objects.latest("revision")
    assert (change.before["burst"], change.after["burst"]) == (None, 2)
    page = admin_client.get(f"/admin/lexicon/batch/{change.batch_id}/change/")
    assert "burst for the client" in page.text.lower()


@pytest.mark.parametrize(
    ("fields", "said"),
    [
        ({"rate": "lots"}, "is not a rate"),
        ({"ip_rate": "5/s", "ip_algorithm": "sliding_window", "ip_burst": 9}, "applies only to"),
    ],
)
def test_bad_limit_is_explained(admin_client, fields, said):
    assert said in admin_client.post(f"{CLIENTS}/add/", client_form(**fields)).text
    assert not Client.objects.exists()


def test_key_is_replaced_and_revoked_only_on_confirmation(admin_client, api, with_key):
    url = f"{CLIENTS}/{api.client.pk}"
    assert [admin_client.get(f"{url}/{page}/").status_code for page in ("rotate", "revoke")] == [
        200,
        200,
    ]
    assert api.post("a").status_code == 200
    new = with_key(shown_key(admin_client.post(f"{url}/rotate/", {"overlap_hours": 0})))
    assert (api.post("a").status_code, new.post("a").status_code) == (401, 200)
    admin_client.post(f"{url}/revoke/")
    assert new.post("a").status_code == 401
    assert "cannot get a new key" in admin_client.post(f"{url}/rotate/", {"overlap_hours": 0}).text


@pytest.mark.parametrize("page", ["rotate", "revoke"])
def test_viewer_cannot_touch_a_key(client, api, django_user_model, page):
    viewer = django_user_model.objects.create_user("viewer", is_staff=True)
    viewer.user_permissions.add(Permission.objects.get(codename="view_client"))
    client.force_login(viewer)
    response = client.post(f"{CLIENTS}/{api.client.pk}/{page}/", {"overlap_hours": 0})
    assert response.status_code == 403


def test_policy_edit_with_its_rules_takes_effect(admin_client, api, words):
    url = f"{POLICIES}/{Policy.objects.get(name='default').pk}/change/"
    form = policy_form(detectors=["link"], allowed_domains="https://Example.com/\nexample.org") | {
        "rules-TOTAL_FORMS": 1,
        "rules-0-category": Category.objects.get(slug="abuse").pk,
        "rules-0-action": "block",
    }
    assert admin_client.post(url, form).status_code == 302
    texts = ["笨蛋", "www.example.com", "www.example.net"]
    assert [api.detect(text)["action"] for text in texts] == ["block", "pass", "review"]
    assert "example.com\nexample.org" in admin_client.get(url).text


@pytest.mark.parametrize(
    ("fields", "said"),
    [
        ({"name": "Chat Room"}, "lower-case"),
        ({"name": "chat", "allowed_domains": "nodot"}, "is not a domain"),
        ({"name": "chat", "lists": None}, "not both"),
    ],
)
def test_bad_policy_is_explained(admin_client, fields, said):
    if "lists" in fields:
        fields = fields | {"lists": [WordList.objects.get().pk]}
    assert said in admin_client.post(f"{POLICIES}/add/", policy_form(**fields)).text
    assert Policy.objects.count() == 3


def test_only_an_operators_own_policy_can_be_deleted(admin_client, caller):
    admin_client.post(f"{POLICIES}/add/", policy_form(name="chat"))
    api = caller("--allow-policy", "chat")
    assert api.post("a", policy="chat").status_code == 200
    for policy in Policy.objects.all():
        admin_client.post(f"{POLICIES}/{policy.pk}/delete/", {"post": "yes"})
    assert [policy.name for policy in Policy.objects.all()] == ["default", "llm", "nickname"]
    assert api.post("a", policy="chat").status_code == 400


def test_stored_markup_stays_text(admin_client, api, words):
    pk = api.detect("<img src=x>赌博", user="<img src=y>", id="<img src=z>")["review_id"]
    erasing = {"action": "erase_users", "_selected_action": pk}
    for page in (
        admin_client.get(f"{REVIEWS}/", {"q": "赌博"}),
        admin_client.get(f"{REVIEWS}/{pk}/change/"),
        admin_client.post(f"{REVIEWS}/", erasing),
    ):
        assert "&lt;img src=" in page.text
        assert not re.search("<img src=[xyz]", page.text)


def test_erasing_a_user_asks_first(admin_client, api, words):
    ids = [api.detect(f"赌博{n}", user=user)["review_id"] for n, user in enumerate("aab")]
    erasing = {"action": "erase_users", "_selected_action": ids[0]}
    admin_client.post(f"{REVIEWS}/", erasing)
    assert Review.objects.count() == 3
    admin_client.post(f"{REVIEWS}/", erasing | {"confirmed": "yes"})
    assert Review.objects.get().user == "b"
