"""The sample of traffic: what it keeps, who sees it, and how it is forgotten."""

import random
from datetime import timedelta

import pytest
from django.core.management import call_command
from django.utils import timezone

from detection.models import Erasure, Policy, Review, SampledText
from detection.sampling import buffer, recent_texts
from detection.services.clients import client_delete
from detection.services.samples import MAX_SAMPLED_LENGTH, samples_flush
from detection.tasks import logs_prune
from lexicon.models import Change
from tests.api.test_admin import POLICIES, REVIEWS, policy_form

SAMPLE = "/admin/detection/sampledtext"


@pytest.fixture
def sampling(set_policy):
    set_policy(sample_percent=100)


def sampled(field="text"):
    samples_flush()
    return list(SampledText.objects.order_by("pk").values_list(field, flat=True))


def test_nothing_is_kept_until_an_administrator_turns_the_sample_on(api, admin_client):
    api.detect("before")
    url = f"{POLICIES}/{Policy.objects.get(name='default').pk}/change/"
    admin_client.post(url, policy_form(sample_percent="100"))
    api.detect("after")
    api.detect("under another policy", policy="nickname")
    assert sampled() == ["after"]
    change = Change.objects.filter(subject="policy").last()
    assert (change.before["sample_percent"], change.after["sample_percent"]) == (0, 100)

    api.detect("still waiting")
    admin_client.post(url, policy_form(sample_percent=""))
    assert sampled() == ["after"]


def test_form_refuses_a_percentage_that_is_none(admin_client):
    for given in ("-1", "101", "nan", "some"):
        page = admin_client.post(f"{POLICIES}/add/", policy_form(name="a", sample_percent=given))
        assert list(page.context["adminform"].form.errors) == ["sample_percent"]


def test_only_texts_that_are_not_stored_are_kept(api, words, sampling):
    api.batch("你好", "笨蛋", "赌博", "色情网站")
    api.request("POST", "/v1/moderations", {"input": "hello"})
    assert sampled() == ["你好", "笨蛋", "hello"]
    assert sampled("action") == ["pass", "mask", "pass"]


def test_sample_costs_no_query_and_clients_cannot_see_it(
    api, words, set_policy, django_assert_num_queries
):
    without = api.detect("笨蛋", user="ann")
    set_policy(sample_percent=100)
    with django_assert_num_queries(0):
        answer = api.detect("笨蛋", user="ann")
    assert answer == without | {"revision": answer["revision"]}
    assert sampled("user") == ["ann"]
    assert api.get("/api/v1/reviews").json()["results"] == []
    assert api.request("DELETE", "/api/v1/reviews?user=ann").json() == {"erased": 0}
    assert sampled() == []


def test_share_is_drawn_at_random_and_its_rate_recorded(api, set_policy, monkeypatch):
    monkeypatch.setattr(random, "random", random.Random(1).random)
    set_policy(sample_percent=10)
    api.batch(*map(str, range(1000)))
    assert 70 < len(sampled()) < 130
    assert set(sampled("rate")) == {0.1}


def test_burst_is_thinned_evenly_and_its_rate_says_so(api, sampling, monkeypatch):
    monkeypatch.setattr(buffer, "MAX_WAITING", 200)
    api.batch(*map(str, range(1000)))
    numbers = list(map(int, sampled()))
    assert len(numbers) == buffer.MAX_WAITING
    assert 50 < sum(number >= 500 for number in numbers) < 150
    assert sum(1 / rate for rate in sampled("rate")) == pytest.approx(1000)


def test_only_the_beginning_of_a_long_text_is_kept(api, sampling):
    api.batch("😀" * MAX_SAMPLED_LENGTH, {"text": "<p>" + "长" * 9000, "format": "html"})
    assert list(map(len, sampled())) == [MAX_SAMPLED_LENGTH] * 2
    assert sampled("is_truncated") == [False, True]
    assert sampled("text_format") == ["text", "html"]


def test_oldest_texts_make_room_but_a_trial_s_examples_do_not(api, sampling, settings):
    settings.WORDGUARD_SAMPLE_SIZE = 3
    SampledText.objects.create(text="example", rate=0)
    api.batch(*"abcde")
    assert sampled() == ["example", *"cde"]
    settings.WORDGUARD_SAMPLE_SIZE = 2
    logs_prune()
    assert [each.text for each in recent_texts(10)] == ["e", "d"]


@pytest.mark.parametrize(("days", "left"), [(90, ["new"]), (0, ["old", "new"])])
def test_retention_of_stored_texts_applies(db, settings, days, left):
    settings.WORDGUARD_REVIEW_RETENTION_DAYS = days
    for text, age in (("old", 91), ("new", 89)):
        SampledText.objects.create(text=text, created_at=timezone.now() - timedelta(age))
    logs_prune()
    assert sampled() == left


def test_failed_write_drops_the_texts_and_logs_none(api, sampling, database_down, caplog):
    api.detect("private")
    with database_down():
        samples_flush()
    assert "Dropped 1 sampled texts" in caplog.text
    assert "private" not in caplog.text
    api.detect("later")
    assert sampled() == ["later"]


@pytest.mark.parametrize("way", ["api", "command", "command everywhere", "stored", "sampled"])
def test_erasure_reaches_written_and_waiting_texts(caller, admin_client, words, sampling, way):
    forum, shop = caller(name="forum"), caller(name="shop")
    forum.batch({"text": "written", "user": "bob"}, {"text": "赌博", "user": "bob"})
    samples_flush()
    forum.batch({"text": "waiting", "user": "bob"}, {"text": "of Bob", "user": "Bob"})
    shop.detect("at the shop", user="bob")
    if way == "api":
        forum.request("DELETE", "/api/v1/reviews?user=bob")
    elif way.startswith("command"):
        call_command("erase_user", "bob", *(["--client", "forum"] if way == "command" else []))
    else:
        page, model = (REVIEWS, Review) if way == "stored" else (SAMPLE, SampledText)
        erasing = {"action": "erase_users", "_selected_action": model.objects.get().pk}
        assert "bob (forum)" in admin_client.post(f"{page}/", erasing).text
        admin_client.post(f"{page}/", erasing | {"confirmed": "yes"})
    assert sampled() == (["of Bob"] if way == "command everywhere" else ["of Bob", "at the shop"])
    assert not Review.objects.exists()


def test_erasure_does_not_keep_a_user_out_or_on_record(api, sampling):
    call_command("erase_user", "bob")
    assert "bob" not in str(Erasure.objects.values().get())
    Erasure.objects.update(created_at=timezone.now() - timedelta(hours=2))
    api.detect("back again", user="bob")
    assert sampled() == ["back again"]
    logs_prune()
    assert not Erasure.objects.exists()


def test_text_that_may_have_outlived_its_erasure_s_record_is_dropped(api, sampling, monkeypatch):
    api.detect("in a suspended process", user="bob")
    later = timezone.now() + timedelta(hours=1)
    monkeypatch.setattr(timezone, "now", lambda: later)
    assert sampled() == []


def test_user_of_a_deleted_client_is_erased(api, sampling, capsys):
    api.detect("written", user="bob")
    samples_flush()
    api.detect("waiting", user="bob")
    client_delete(api.client, author="test")
    call_command("erase_user", "bob", "--client", "app")
    assert capsys.readouterr().out == "Erased 0 stored texts.\nErased 1 sampled text.\n"
    assert sampled() == []


def test_console_shows_and_deletes_texts(api, sampling, client_as):
    api.batch("<b>one</b>", "two")
    first, _second = sampled("pk")
    reviewer = client_as("Reviewer")
    page = reviewer.get(f"{SAMPLE}/?q=one").text
    assert "&lt;b&gt;one" in page
    assert "default (100%)" in page
    assert "&lt;b&gt;one" in reviewer.get(f"{SAMPLE}/{first}/change/").text
    deleting = {"action": "delete_selected", "_selected_action": first, "post": "yes"}
    reviewer.post(f"{SAMPLE}/", deleting)
    assert len(sampled()) == 2
    client_as("Administrator").post(f"{SAMPLE}/", deleting)
    assert sampled() == ["two"]
