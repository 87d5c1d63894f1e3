"""A trial's page, its buttons, and the texts that it keeps as examples."""

from datetime import timedelta

import pytest
from django.core.management import call_command
from django.utils import timezone

from detection.models import SampledText
from detection.sampling import recent_texts
from detection.tasks import logs_prune
from detection.trials.models import Example, Trial
from detection.trials.services import trials_flush
from lexicon import services
from lexicon.models import Batch

ALL_EXAMPLES = SampledText.objects.order_by("pk").values_list("text", flat=True)


@pytest.fixture(autouse=True)
def entries(words, on_trial, add_word):
    add_word("禁止赌博", list=on_trial, kind="allow")
    add_word("电话", list=on_trial, rank="low")
    return add_word("好吃", list=on_trial)


@pytest.fixture
def url(on_trial):
    return f"/admin/lexicon/wordlist/{on_trial.pk}/trial/"


def kept():
    trials_flush()
    return list(ALL_EXAMPLES.all())


def test_an_editor_sees_counts_and_a_reviewer_examples_too(api, url, client_as):
    api.batch("<i>secret</i> 好吃", "这里禁止赌博", "other", "other")
    trials_flush()
    editors, reviewers = (client_as(role).get(url).text for role in ("Lexicon editor", "Reviewer"))
    for page in (editors, reviewers):
        assert "1 stricter, 1 milder" in page
        assert "50%" in page
        assert ">好吃</a>" in page
    assert "secret" not in editors
    assert "这里" not in editors
    assert '&lt;i&gt;secret&lt;/i&gt; <mark class="medium">好吃</mark>' in reviewers
    assert '这里<mark class="allowed">禁止赌博</mark>' in reviewers
    assert "Make the list live" in editors
    assert "Make the list live" not in reviewers


def test_the_page_outlives_an_entry(api, url, admin_client, entries):
    api.detect("好吃")
    trials_flush()
    services.word_delete(entries, author="test")
    assert admin_client.get(url).text.count("A deleted entry") == 2


def test_the_page_says_why_nothing_is_checked(url, admin_client, on_trial, set_policy):
    assert "callout warn" not in admin_client.get(url).text
    for name in ("default", "nickname", "llm"):
        set_policy(name, lists=[])
    services.list_update(on_trial, enabled=False, author="test")
    page = admin_client.get(url).text
    assert "The list is disabled" in page
    assert "No policy would use this list" in page


def test_going_live_is_in_the_history_and_can_be_undone(api, url, client_as):
    api.detect("好吃")
    assert kept() == ["好吃"]
    client_as("Lexicon editor").post(f"{url}make-live/")
    assert api.detect("好吃")["action"] == "review"
    assert kept() == []
    services.changes_undo(Batch.objects.latest("pk").changes, author="test")
    assert api.detect("好吃")["action"] == "pass"


@pytest.mark.parametrize("button", ["make-live", "restart"])
def test_a_button_on_an_old_page_changes_nothing(url, admin_client, on_trial, button):
    services.list_update(on_trial, trial=False, enabled=False, author="test")
    page = admin_client.post(f"{url}{button}/", follow=True).text
    assert page.count("This list is not on trial.") == 2
    on_trial.refresh_from_db()
    assert not on_trial.enabled
    assert not Trial.objects.exists()


def test_counting_can_start_again(api, url, admin_client):
    api.batch("好吃", "other")
    trials_flush()
    admin_client.post(f"{url}restart/")
    api.detect("很好吃")
    assert kept() == ["很好吃"]
    assert Trial.objects.get().checked == 1


def test_deleting_the_list_deletes_its_examples(api, on_trial):
    api.detect("好吃")
    assert kept()
    api.detect("很好吃")
    services.list_delete(on_trial, author="test")
    assert kept() == []
    assert not Trial.objects.exists()


@pytest.mark.parametrize(
    ("fields", "examples"),
    [({}, []), ({"logged_actions": ["mask"]}, ["电话"]), ({"sample_percent": 1e-9}, ["电话"])],
)
def test_the_policy_decides_whether_a_text_may_be_kept(api, set_policy, fields, examples):
    set_policy(**fields)
    api.detect("电话")
    assert kept() == examples
    assert list(recent_texts(10)) == []


def test_the_operator_can_turn_examples_off(api, url, admin_client, settings):
    settings.WORDGUARD_TRIAL_EXAMPLES = 0
    api.detect("好吃")
    assert kept() == []
    page = admin_client.get(url).text
    assert "turned examples off" in page
    assert "1 stricter" in page


def test_examples_are_limited_for_each_entry_and_change(api, on_trial, add_word, settings):
    settings.WORDGUARD_TRIAL_EXAMPLES = 4
    add_word("没有", list=on_trial)
    for text in ["好吃1", "好吃1", "好吃2", "好吃3", "好吃4", "没有1", "没有2", "禁止赌博"]:
        api.detect(text)
        trials_flush()
    assert kept() == ["好吃1", "好吃2", "好吃3", "没有1", "禁止赌博"]


def test_of_a_long_text_the_passage_around_the_hit_is_kept(api):
    api.detect("天" * 9000 + "好吃" + "地" * 9000)
    (text,) = kept()
    ((start, end, _rank),) = Example.objects.get().marks
    assert (len(text), text[start:end]) == (500, "好吃")


def test_erasure_reaches_written_and_waiting_examples(api):
    api.detect("好吃1", user="ann")
    api.detect("好吃2", user="bob")
    trials_flush()
    api.detect("好吃3", user="ann")
    call_command("erase_user", "ann")
    assert kept() == ["好吃2"]
    assert Example.objects.count() == 1


def test_examples_expire_with_stored_texts(api, settings):
    api.batch("好吃1", "好吃2")
    trials_flush()
    too_old = timezone.now() - timedelta(days=settings.WORDGUARD_REVIEW_RETENTION_DAYS + 1)
    SampledText.objects.filter(text="好吃1").update(created_at=too_old)
    logs_prune()
    assert kept() == ["好吃2"]
