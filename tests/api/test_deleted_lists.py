"""What deleting a list or a category does to policies, and what its undo brings back."""

import pytest
from django.core.exceptions import ValidationError

from detection.live.follower import Follower
from detection.models import Policy, PolicyRule
from detection.services.policies import policy_delete, policy_snapshot
from lexicon import services
from lexicon.models import Batch, WordList
from lexicon.signals import list_deleting


@pytest.fixture
def chat(add_word):
    word_list = services.list_create(name="chat", author="test")
    add_word("坏词", list=word_list, rank="high")
    return word_list


@pytest.fixture
def forum(db):
    return services.list_create(name="forum", author="test")


def delete(word_list):
    services.list_delete(word_list, author="test")
    return Batch.objects.last()


def undo(batch, **options):
    return services.changes_undo(batch.changes, author="test", **options)


def lists_of(name="default"):
    return [word_list.name for word_list in Policy.objects.get(name=name).lists.all()]


@pytest.mark.parametrize("is_the_only_list", [True, False])
def test_undo_gives_the_policy_its_list_back(caller, chat, forum, set_policy, is_the_only_list):
    set_policy(lists=[chat] if is_the_only_list else [chat, forum])
    set_policy("other", lists=[forum])
    api = caller("--manage")

    def undo_the_last_batch():
        revision = api.get("/api/v1/changes").json()["results"][0]["revision"]
        api.request("POST", f"/api/v1/changes/{revision}/undo", {"whole_batch": True})
        return api.detect("坏词")["action"]

    api.request("DELETE", f"/api/v1/lists/{chat.pk}")
    assert api.detect("坏词")["action"] == "pass"
    assert [undo_the_last_batch() for _ in range(3)] == ["block", "pass", "block"]
    assert lists_of("other") == ["forum"]


def test_history_and_other_processes_learn_of_the_policy_s_change(chat, set_policy):
    set_policy(lists=[chat])
    policy, other_process, seen = Policy.objects.get(name="default"), Follower(), []
    other_process.catch_up()
    other_process.subscribe("policy", lambda: seen.append(policy_snapshot(policy.pk)["list_ids"]))
    deletion = delete(chat)
    other_process.catch_up()
    undo(deletion)
    other_process.catch_up()
    assert seen == [[], [chat.pk]]
    assert deletion.changes.get(subject="policy").before["list_ids"] == [chat.pk]


def test_lists_deleted_together_return_to_their_own_policies(chat, forum, set_policy):
    wanted = {"one": [chat], "both": [chat, forum], "two": [forum]}
    for name, lists in wanted.items():
        set_policy(name, lists=lists)
    with services.journal("test"):
        delete(chat)
        delete(forum)
    undo(Batch.objects.last())
    assert {name: list(Policy.objects.get(name=name).lists.all()) for name in wanted} == wanted


def test_undo_keeps_later_edits_of_policies(chat, forum, set_policy):
    for name in ("edited", "widened", "deleted"):
        set_policy(name, lists=[chat])
    deletion = delete(chat)
    set_policy("edited", lists=[forum], low_action="block")
    set_policy("widened")
    set_policy("new", lists=[forum])
    policy_delete(Policy.objects.get(name="deleted"), author="test")
    undo(deletion)
    assert [lists_of(name) for name in ("edited", "widened", "new")] == [
        ["chat", "forum"],
        [],
        ["forum"],
    ]
    assert Policy.objects.get(name="edited").low_action == "block"


def test_an_earlier_deletion_s_undo_does_not_overrule_an_administrator(chat, forum, set_policy):
    set_policy(lists=[chat, forum])
    first = delete(chat)
    undo(first)
    set_policy(lists=[forum])
    delete(chat)
    undo(first)
    assert WordList.objects.filter(name="chat").exists()
    assert lists_of() == ["forum"]


def test_deletion_that_recorded_no_policy_change_is_undone_whole(chat, set_policy, monkeypatch):
    set_policy(lists=[chat])
    with monkeypatch.context() as as_in_the_first_release:
        as_in_the_first_release.setattr(list_deleting, "receivers", [])
        deletion = delete(chat)
    assert not deletion.changes.filter(subject="policy").exists()
    undo(deletion)
    assert lists_of() == ["chat"]


def test_category_with_a_rule_is_neither_deleted_nor_undone(db, set_policy):
    category = services.category_create(slug="own", author="test")
    creation = Batch.objects.last()
    set_policy(rules=[("own", "", "block")])
    with pytest.raises(ValidationError, match="A policy has an action") as refusal:
        services.category_delete(category, author="test")
    assert undo(creation, on_conflict="overwrite").conflicts == [("own", *refusal.value.messages)]
    assert PolicyRule.objects.get().category == category


def test_editor_is_told_which_policies_lose_the_list(client_as, chat, forum, set_policy):
    set_policy("narrow", lists=[chat])
    set_policy("wide", lists=[chat, forum])
    page = client_as("Lexicon editor").get(f"/admin/lexicon/wordlist/{chat.pk}/delete/").text
    assert "the only list of the policy “narrow”" in page
    assert "The policy “wide” uses this list" in page
