"""Try a text says why a listed word did not hit."""

import time
from datetime import timedelta

import pytest
from django.utils import timezone

from detection.console import inactive_words
from detection.models import Policy
from detection.services.policies import policy_record, policy_snapshot
from lexicon import services
from lexicon.models import Word

DISABLED = "The word is disabled."
YESTERDAY = timezone.now() - timedelta(days=1)


def check(client, text, **fields):
    response = client.post("/admin/try/check/", {"text": text, "policy": "default", **fields})
    assert response.status_code == 200, response.content
    return response


def misses(client, text, **fields):
    rows = check(client, text, **fields).context["misses"].rows
    return [(miss.matched, miss.word.text, *miss.reasons) for miss in rows]


@pytest.mark.parametrize(
    ("of_word", "of_list", "reasons"),
    [
        ({"enabled": False}, {}, [DISABLED]),
        ({"expires_at": YESTERDAY}, {}, [f"The word expired at {YESTERDAY:%Y}"]),
        ({}, {"enabled": False}, ["Its list is disabled."]),
        ({}, {"trial": True}, ["Its list is on trial."]),
        ({"enabled": False}, {"trial": True}, [DISABLED, "Its list is on trial."]),
    ],
)
def test_each_reason_is_given_for_a_disguised_word(reviewer, add_word, of_word, of_list, reasons):
    services.list_create(name="chat", author="test", **of_list)
    add_word("赌博网站", list="chat", **of_word)
    add_word("damn")
    [(matched, entry, *given)] = misses(reviewer, "damn, 去du博網站，赌博网站")
    assert (matched, entry) == ("du博網站", "赌博网站")
    assert all(one.startswith(start) for one, start in zip(given, reasons, strict=True))


@pytest.mark.parametrize("relation", ["lists", "excluded_lists"])
def test_a_list_that_the_policy_does_not_use_is_named(reviewer, add_word, relation):
    names = services.list_create(name="names", author="test")
    other = services.list_create(name="other", author="test")
    add_word("admin", list="names")
    policy = Policy.objects.get(name="default")
    before = policy_snapshot(policy.pk)
    Policy.objects.filter(pk=policy.pk).update(all_lists=relation != "lists")
    getattr(policy, relation).set([other if relation == "lists" else names])
    policy_record(policy, before=before, author="test")
    assert misses(reviewer, "ADMIN") == [
        ("ADMIN", "admin", "The policy “default” does not use its list.")
    ]
    assert misses(reviewer, "ADMIN", policy="nickname") == []


def test_words_are_matched_as_the_policy_would_match_them(reviewer, add_word):
    add_word("damn", enabled=False)
    add_word("兼职 & 日结", match="combo", enabled=False)
    add_word("黄色的香蕉", kind="allow", enabled=False)
    assert misses(reviewer, "xxdamnxx 兼职 黄色的香蕉") == []
    assert misses(reviewer, "xxdamnxx", policy="nickname") == [("damn", "damn", DISABLED)]
    assert misses(reviewer, "兼职，日结") == [("兼职", "兼职 & 日结", DISABLED)]
    answer = check(reviewer, "da<b>mn", format="html").json()["result"]
    assert "da&lt;b&gt;mn" in answer.partition("Listed, but not in use")[2]


def test_a_word_that_expires_in_memory_is_explained(reviewer, add_word, monkeypatch):
    add_word("damn", expires_at=timezone.now() + timedelta(hours=1))
    assert misses(reviewer, "damn") == []
    later = timezone.now() + timedelta(hours=2)
    monkeypatch.setattr(time, "time", later.timestamp)
    monkeypatch.setattr(timezone, "now", lambda: later)
    assert [row[2][:16] for row in misses(reviewer, "damn")] == ["The word expired"]


def test_edits_are_followed_without_loading_again(reviewer, add_word):
    word = add_word("damn")
    assert misses(reviewer, "damn hell") == []
    matcher = inactive_words.inactive_words().matcher
    services.word_update(word, enabled=False, author="test")
    assert misses(reviewer, "damn hell") == [("damn", "damn", DISABLED)]
    services.word_update(word, text="hell", author="test")
    assert misses(reviewer, "damn hell") == [("hell", "hell", DISABLED)]
    services.word_update(word, enabled=True, author="test")
    assert misses(reviewer, "damn hell") == []
    assert inactive_words.inactive_words().matcher is matcher
    assert len(matcher) == 0


def test_the_page_says_when_older_words_were_not_searched(reviewer, add_word, monkeypatch):
    monkeypatch.setattr(inactive_words, "MAX_WORDS", 1)
    add_word("damn", enabled=False)
    assert "were searched" not in check(reviewer, "damn").json()["result"]
    add_word("hell", enabled=False)
    monkeypatch.setattr(inactive_words, "IDLE_SECONDS", -1)
    inactive_words.drop_if_idle()
    assert misses(reviewer, "damn hell") == [("hell", "hell", DISABLED)]
    assert "were searched" in check(reviewer, "damn").json()["result"]


def test_many_misses_take_no_more_queries_than_one(reviewer, django_assert_max_num_queries):
    texts = [f"spam{number}x" for number in range(120)]
    rows = [(1, {"text": text, "enabled": False}) for text in texts]
    services.words_import(rows, list_name="default", author="test")
    check(reviewer, texts[0])
    with django_assert_max_num_queries(10):
        found = check(reviewer, ", ".join(texts)).context["misses"]
    assert (len(found.rows), found.unlisted) == (100, Word.objects.count() - 100)
