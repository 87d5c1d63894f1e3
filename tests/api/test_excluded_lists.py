"""A policy that uses every list except some, and the form's warnings about lists."""

import pytest

from detection.checking import policy_rules
from detection.live.follower import Follower
from detection.live.policies import cached_policies
from detection.models import Policy
from lexicon import services
from lexicon.models import Batch, Change
from tests.api.test_admin import POLICIES, policy_form
from tests.api.test_deleted_lists import delete, undo


@pytest.fixture
def names(add_word):
    word_list = services.list_create(name="names", author="test")
    add_word("管理员", list=word_list, rank="high")
    return word_list


def save_default(console, **fields):
    url = f"{POLICIES}/{Policy.objects.get(name='default').pk}/change/"
    return console.post(url, policy_form(**fields), follow=True)


def test_policy_uses_all_other_lists_and_later_ones(api, admin_client, names, words, add_word):
    save_default(admin_client, excluded_lists=[names.pk])
    later = services.list_create(name="later", author="test")
    add_word("新词", list=later)
    add_word("笨蛋糕", list=names, kind="allow")
    text = "管理员，笨蛋糕，新词"
    assert [hit["word"] for hit in api.detect(text)["hits"]] == ["笨蛋", "新词"]
    hits = api.detect(text, policy="nickname")["hits"]
    assert [hit["word"] for hit in hits] == ["管理员", "新词"]


def test_history_names_the_list_and_nothing_else(admin_client, names):
    save_default(admin_client)
    save_default(admin_client, excluded_lists=[names.pk])
    change = Change.objects.last()
    assert change.after == change.before | {"excluded_lists": ["names"]}
    page = admin_client.get(f"/admin/lexicon/batch/{change.batch_id}/change/").text
    assert "except these lists" in page.lower()


def test_other_processes_add_a_new_list_to_the_policy(names, set_policy):
    set_policy(excluded=[names])
    other_process, seen = Follower(), []
    other_process.catch_up()
    other_process.subscribe("list", lambda: seen.append(cached_policies.reload()["default"]))
    later = services.list_create(name="later", author="test")
    other_process.catch_up()
    assert later.pk in seen[0].list_ids
    assert names.pk not in seen[0].list_ids


def test_restored_list_is_excluded_again(api, names, set_policy):
    set_policy(excluded=[names])
    set_policy("narrowed", excluded=[names])
    services.list_update(names, name="renamed", author="test")
    deletion = delete(names)
    assert deletion.changes.filter(subject="policy").count() == 2
    set_policy("narrowed", lists=[])
    undo(deletion)
    undo(Batch.objects.last())
    undo(Batch.objects.last())
    assert api.detect("管理员")["action"] == "pass"
    assert api.detect("管理员", policy="nickname")["action"] == "block"
    assert not Policy.objects.get(name="narrowed").excluded_lists.exists()


def test_job_s_rules_have_no_field_that_earlier_workers_lack(names, set_policy):
    known = policy_rules().as_json().keys()
    set_policy(excluded=[names], sample_percent=5)
    stored = policy_rules().as_json()
    assert stored.keys() == known
    assert names.pk not in stored["list_ids"]


def test_form_refuses_exceptions_without_every_list(admin_client, names):
    page = save_default(admin_client, all_lists="", excluded_lists=[names.pk])
    assert "To leave out some lists, also tick" in page.text
    assert Policy.objects.get(name="default").all_lists


@pytest.mark.parametrize(
    ("state", "said"), [({"enabled": False}, "disabled"), ({"trial": True}, "on trial")]
)
def test_form_warns_of_a_list_that_changes_no_answer(admin_client, names, state, said):
    warning, chosen = f"The list “names” is {said}", {"all_lists": "", "lists": [names.pk]}
    assert "The list “" not in save_default(admin_client, **chosen).text
    services.list_update(names, author="test", **state)
    assert save_default(admin_client, **chosen).text.count(warning) == 1
    form = save_default(admin_client, _continue="yes", **chosen).text
    assert form.count(warning) == 1
    assert f"names ({said})" in form
