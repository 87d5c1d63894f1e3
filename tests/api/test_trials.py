"""Lists on trial: the answers stay, and the counts say what would have changed."""

from collections import Counter

import pytest
from django.db import connection

from detection import live
from detection.checking import policy_rules, text_check
from detection.models import DailyCount, Review, SampledText
from detection.services.counts import counts_flush
from detection.trials import comparing, tallies
from detection.trials.models import Trial
from detection.trials.services import trials_flush
from lexicon import services
from lexicon.models import Batch, Word, WordList
from lexicon.services.groups import group_snapshot

pytestmark = pytest.mark.usefixtures("words")


def results(word_list):
    """The texts checked, the outcomes and the entries' effects, once this process has flushed."""
    trials_flush()
    trial = Trial.objects.get(word_list=word_list)
    texts = dict(Word.objects.values_list("id", "text"))
    return (
        trial.checked,
        {tuple(key): count for *key, count in trial.outcomes},
        {(texts[word_id], effect): count for word_id, effect, count in trial.entries},
    )


def answer(api, text, **fields):
    return api.detect(text, **fields) | {"revision": None, "review_id": None}


TEXTS = [
    "菜很好吃",
    "好吃的笨蛋",
    "禁止赌博",
    "赌博好吃",
    "堵博",
    "d*mn it",
    "d*mn it, " * 40,
    "<b>好</b>吃",
    "兼职，日结",
    "order 12345",
    "打电话 13800138000",
    "nothing here",
]


@pytest.fixture
def every_kind(add_word, on_trial):
    """Entries on trial that would add, cancel and displace hits."""
    add_word("damn", rank="medium", replacement="darn")
    add_word("赌博", list=services.list_create(name="sounds", author="test"), homophones=True)

    def add():
        add_word("好吃", list=on_trial, rank="medium")
        add_word("禁止赌博", list=on_trial, kind="allow")
        add_word("堵博", list=on_trial, rank="low")
        add_word("d*mn", list=on_trial, rank="low", match="exact")
        add_word("兼职 & 日结", list=on_trial, rank="high", match="combo")
        add_word(r"order \d+", list=on_trial, rank="low", match="regex")
        add_word("电话", list=on_trial, rank="low")

    return add


@pytest.mark.parametrize("format", ["text", "html"])
def test_answers_stay_and_the_counts_are_what_going_live_does(api, on_trial, every_kind, format):
    before = [answer(api, text, format=format) for text in TEXTS]
    every_kind()
    tallies.waiting.take()
    assert [answer(api, text, format=format) for text in TEXTS] == before
    checked, outcomes, _entries = results(on_trial)

    services.list_update(on_trial, trial=False, author="test")
    after = [answer(api, text, format=format) for text in TEXTS]
    assert checked == len(TEXTS)
    assert outcomes == Counter(
        ("default", old["action"], new["action"])
        for old, new in zip(before, after, strict=True)
        if old != new
    )
    assert {("review", "pass"), ("review", "mask"), ("pass", "block")} <= {
        outcome[1:] for outcome in outcomes
    }


def test_nothing_is_stored_or_counted_for_a_list_on_trial(api, on_trial, add_word):
    add_word("好吃", list=on_trial, rank="high")
    api.detect("好吃")
    counts_flush()
    assert not Review.objects.exists()
    assert set(DailyCount.objects.values_list("kind", "label")) == {
        ("action", "pass"),
        ("client", "app"),
    }
    assert text_check("好吃", policy_rules(), live.snapshot()).action == "pass"


def test_a_change_is_put_down_to_the_entries_that_decide_it(api, on_trial, every_kind):
    every_kind()
    api.batch("电话里说好吃，好吃", "禁止赌博", "堵博", "赌博电话")
    assert results(on_trial)[2] == {
        ("好吃", "stricter"): 1,
        ("禁止赌博", "milder"): 1,
        ("堵博", "milder"): 1,
        ("电话", "same"): 1,
    }


def test_only_the_policies_that_would_use_the_list_count(caller, on_trial, add_word, set_policy):
    add_word("好吃", list=on_trial, rank="low")
    set_policy("without", lists=[WordList.objects.get(name="default")])
    set_policy("strict", lists=[on_trial], low_action="block")
    api = caller("--allow-policy", "without", "--allow-policy", "strict")
    api.batch(*({"text": "好吃", "policy": name} for name in ("default", "without", "strict")))
    assert results(on_trial)[:2] == (
        2,
        {("default", "pass", "mask"): 1, ("strict", "pass", "block"): 1},
    )


def test_two_lists_are_each_tried_alone(api, on_trial, add_word):
    other = services.list_create(name="other", trial=True, author="test")
    add_word("好吃", list=on_trial)
    add_word("不好吃", list=other, kind="allow")
    api.detect("不好吃")
    assert results(on_trial)[:2] == (1, {("default", "pass", "review"): 1})
    assert results(other) == (1, {}, {})


def test_a_disabled_list_is_not_tried(api, on_trial, add_word):
    add_word("好吃", list=on_trial)
    services.list_update(on_trial, enabled=False, author="test")
    api.detect("好吃")
    assert results(on_trial) == (0, {}, {})


def test_a_repeated_request_counts_once(api, on_trial, add_word):
    add_word("好吃", list=on_trial, rank="high")
    for _ in range(2):
        api.request("POST", "/api/v1/detect", {"text": "赌博好吃"}, HTTP_IDEMPOTENCY_KEY="a")
    assert results(on_trial)[:2] == (1, {("default", "review", "block"): 1})


def test_a_request_makes_no_query(api, on_trial, add_word, django_assert_num_queries):
    add_word("好吃", list=on_trial, rank="high")
    api.detect("warm")
    with django_assert_num_queries(0):
        api.batch("好吃", "other")
    assert results(on_trial)[0] == 3


def test_only_a_text_that_the_list_matches_is_checked_twice(api, on_trial, add_word, monkeypatch):
    checked = []
    monkeypatch.setattr(
        comparing, "text_check", lambda text, *rest: checked.append(text) or text_check(text, *rest)
    )
    add_word("好吃", list=on_trial)
    api.batch("好吃", "笨蛋", "other")
    assert checked == ["好吃", "好吃", "笨蛋", "other"]
    services.list_update(on_trial, trial=False, author="test")
    api.detect("好吃")
    assert len(checked) == 4


def test_a_failed_comparison_leaves_the_answer(api, on_trial, add_word, monkeypatch, caplog):
    def fail(*arguments):
        raise MemoryError("好吃")

    add_word("好吃", list=on_trial)
    monkeypatch.setattr(comparing, "example_of", fail)
    assert api.detect("好吃的笨蛋")["masked"] == "好吃的**"
    assert "MemoryError" in caplog.text
    assert "好吃" not in caplog.text


def test_counts_add_up_over_flushes_and_an_outage(api, on_trial, add_word, database_down):
    add_word("好吃", list=on_trial)
    api.detect("好吃")
    trials_flush()
    api.detect("很好吃")
    with database_down():
        trials_flush()
    api.batch("真好吃", "other")
    assert results(on_trial) == (4, {("default", "pass", "review"): 3}, {("好吃", "stricter"): 3})
    assert SampledText.objects.count() == 3


def test_a_new_trial_starts_afresh_though_a_process_holds_old_counts(api, on_trial, add_word):
    add_word("好吃", list=on_trial)
    api.detect("好吃")
    trials_flush()
    api.detect("很好吃")
    services.list_update(on_trial, trial=False, author="test")
    services.changes_undo(Batch.objects.latest("pk").changes, author="test")
    api.detect("other")
    assert results(on_trial) == (1, {}, {})
    assert not SampledText.objects.exists()


def test_editing_the_list_or_its_words_continues_the_trial(api, on_trial, add_word):
    api.detect("one")
    add_word("好吃", list=on_trial)
    api.detect("two")
    services.list_update(on_trial, name="renamed", author="test")
    api.detect("three")
    assert results(on_trial)[0] == 3


def test_the_counts_of_entries_are_bounded_and_keep_the_common_ones(
    api, on_trial, add_word, monkeypatch
):
    monkeypatch.setattr(tallies, "MAX_ENTRY_COUNTS", 4)
    for word in ["好吃", *(f"rare{number}x" for number in range(12))]:
        add_word(word, list=on_trial)
    for number in range(12):
        api.batch("好吃", f"rare{number}x")
        if number % 5 == 4:
            trials_flush()
    _checked, outcomes, entries = results(on_trial)
    assert outcomes == {("default", "pass", "review"): 24}
    assert len(entries) <= 4
    assert entries["好吃", "stricter"] == 12


def test_an_edit_by_release_1_0_leaves_the_list_on_trial(api, on_trial, add_word):
    add_word("好吃", list=on_trial)
    revision = live.current().revision
    before = group_snapshot(on_trial)
    del before["trial"]
    WordList.objects.filter(pk=on_trial.pk).update(name="renamed")
    after = before | {"name": "renamed"}
    services.change_record(
        subject="list", subject_id=on_trial.pk, label="", before=before, after=after, author="1.0"
    )
    assert live.current().lists[on_trial.pk].name == "renamed"
    assert api.detect("好吃")["action"] == "pass"
    assert live.snapshot(revision=revision).lists[on_trial.pk].trial


def test_release_1_0_can_delete_a_list_on_trial(on_trial):
    with connection.cursor() as cursor:
        cursor.execute("DELETE FROM lexicon_wordlist WHERE id = %s", [on_trial.pk])
    connection.check_constraints()
    services.list_create(id=on_trial.pk, name="new", author="test")
    assert not Trial.objects.exists()
