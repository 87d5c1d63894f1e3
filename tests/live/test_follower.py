import gc
import random
import time
from contextlib import contextmanager, suppress
from datetime import timedelta

import pytest
from django.core.exceptions import ValidationError
from django.db import OperationalError, connection, transaction
from django.utils import timezone

from detection import live
from detection.live import follower, loading, log
from detection.live.log import step_pages
from lexicon import services
from lexicon.models import Word
from lexicon.selectors import current_revision
from lexicon.services.journal import revisions_skip


def found(lexicon, text, **options):
    return [hit.word for hit in lexicon.find(text, **options)]


def contents(lexicon):
    matcher = lexicon.matcher
    return set(matcher.entries()), set(matcher.allowed()), lexicon.lists, lexicon.categories


def create(text, **fields):
    return services.word_create(text=text, author="test", **fields)


def database_down():
    def refuse(*arguments):
        raise OperationalError("Can't connect to the server")

    return connection.execute_wrapper(refuse)


def random_edit(rng):
    word = rng.choice([None, *Word.objects.order_by("id")])
    fields = {
        "text": rng.choice(["赌博", "赌博机", "damn", "dámn it", "🖕", "😀", "spam"]),
        "kind": rng.choice(["block", "block", "allow"]),
        "match": rng.choice(["auto", "anywhere", "exact"]),
        "homophones": rng.choice([None, True, False]),
        "enabled": rng.random() < 0.8,
        "rank": rng.choice(["low", "high"]),
        "description": rng.choice(["", "why"]),
        "expires_at": rng.choice([None, timezone.now() + timedelta(days=1)]),
        "list": services.list_ensure(rng.choice(["default", "chat"]), author="test"),
    }
    with suppress(ValidationError):
        if word is None or rng.random() < 0.2:
            services.word_create(author="test", **fields)
        elif rng.random() < 0.2:
            services.word_delete(word, author="test")
        elif rng.random() < 0.1:
            services.list_delete(word.list, author="test")
        else:
            services.word_update(word, author="test", **dict(rng.sample(list(fields.items()), 3)))


def test_a_hit_carries_its_words_record(add_word):
    word = add_word("赌博", category="prohibited", rank="high", description="gambling")
    lexicon = live.current()
    (hit,) = lexicon.find("不要賭 博")
    for name in ("id", "list_id", "category_id", "rank", "description", "expires_at"):
        assert getattr(hit.tag, name) == getattr(word, name)
    assert lexicon.categories[hit.tag.category_id].slug == "prohibited"


def test_the_writer_sees_its_write_at_once_and_others_when_they_poll(add_word, other):
    live.current()
    add_word("笨蛋")
    assert found(live.current(), "你个笨蛋") == ["笨蛋"]
    assert found(other.current(), "你个笨蛋") == []
    other.catch_up()
    assert found(other.current(), "你个笨蛋") == ["笨蛋"]


def test_a_process_that_only_writes_loads_nothing(add_word):
    add_word("笨蛋")
    assert not live.is_ready()


def test_a_quiet_poll_is_one_query(other, django_assert_num_queries):
    with django_assert_num_queries(1):
        other.catch_up()


@pytest.mark.parametrize("seed", range(3))
def test_following_random_edits_equals_loading_afresh(other, seed):
    rng = random.Random(seed)
    matcher = other.current().matcher
    for _ in range(25):
        for _ in range(rng.randint(1, 4)):
            random_edit(rng)
        other.catch_up()
        assert contents(other.current()) == contents(live.snapshot())
    assert other.current().matcher is matcher


def test_a_snapshot_rewinds_to_any_earlier_revision():
    rng = random.Random(7)
    history = {}
    for _ in range(40):
        random_edit(rng)
        history[current_revision()] = contents(live.snapshot())
    for revision, expected in history.items():
        assert contents(live.snapshot(revision=revision)) == expected


def test_a_load_is_consistent_while_writers_carry_on(monkeypatch):
    rng = random.Random(3)
    for number in range(12):
        create(f"word{number}")
    expected = contents(live.snapshot())
    read_page = loading._raw_rows

    def read_among_writes(words):
        random_edit(rng)
        rows = read_page(words)
        random_edit(rng)
        return rows

    monkeypatch.setattr(loading, "PAGE_SIZE", 2)
    monkeypatch.setattr(loading, "_raw_rows", read_among_writes)
    assert contents(live.snapshot()) == expected
    assert contents(live.snapshot()) != expected
    gc.unfreeze()


def test_a_snapshot_keeps_to_its_lists_and_never_changes(add_word):
    chat = services.list_create(name="chat", author="test")
    add_word("damn", list=chat)
    add_word("spam")
    fixed = live.snapshot(lists={chat.id})
    add_word("hell", list=chat)
    assert found(fixed, "damn spam hell") == ["damn"]
    assert len(live.snapshot(lists=set())) == 0


def test_a_revision_that_is_pruned_or_not_reached_is_refused():
    create("damn")
    revision = current_revision()
    create("hell")
    services.changes_prune(before=timezone.now())
    for missing in (revision, revision + 2):
        with pytest.raises(live.RevisionUnavailable):
            live.snapshot(revision=missing)


def test_only_chosen_and_enabled_lists_hit_or_allow(other):
    chat = services.list_create(name="chat", author="test")
    word = create("黄色")
    create("黄色的香蕉", list=chat, kind="allow")
    other.catch_up()
    assert found(other.current(), "黄色的香蕉") == []
    assert found(other.current(), "黄色的香蕉", lists={word.list_id}) == ["黄色"]
    ((cancelled, phrase),) = other.current().explain("黄色的香蕉")[1]
    assert (cancelled.word, phrase.word) == ("黄色", "黄色的香蕉")
    services.list_update(chat, enabled=False, author="test")
    other.catch_up()
    assert found(other.current(), "黄色的香蕉") == ["黄色"]


def test_a_word_hits_until_its_time_with_no_scheduler(monkeypatch):
    expiry = timezone.now() + timedelta(hours=1)
    create("damn", expires_at=expiry)
    lexicon = live.current()
    monkeypatch.setattr(time, "time", lambda: expiry.timestamp() - 0.001)
    assert found(lexicon, "damn") == ["damn"]
    monkeypatch.setattr(time, "time", expiry.timestamp)
    assert found(lexicon, "damn") == []


def test_an_expired_word_is_not_loaded_and_can_be_revived():
    word = create("damn", expires_at=timezone.now() + timedelta(hours=1))
    Word.objects.update(expires_at=timezone.now() - timedelta(hours=1))
    assert len(live.current()) == 0
    services.words_expire()
    live.catch_up()
    services.word_update(word, expires_at=None, author="test")
    live.catch_up()
    assert found(live.current(), "damn") == ["damn"]


def test_a_large_change_is_built_aside(other, monkeypatch):
    monkeypatch.setattr(follower, "REBUILD_THRESHOLD", 2)
    before = other.current()
    for text in ("damn", "hell", "spam"):
        create(text)
    other.catch_up()
    assert (len(before), len(other.current())) == (0, 3)


@pytest.mark.parametrize("later_edits", [0, 1])
def test_a_process_older_than_the_history_reloads(other, later_edits):
    create("damn")
    services.changes_prune(before=timezone.now())
    for _ in range(later_edits):
        create("hell")
    other.catch_up()
    assert found(other.current(), "damn") == ["damn"]
    assert other.current().revision == current_revision()


@contextmanager
def lost_to_a_restore():
    """What is written inside is committed for all that a follower can tell, and is then gone."""
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


def newest_step():
    return next(step_pages(current_revision() - 1, current_revision()))[0]


@pytest.mark.parametrize("later_words", [[], ["hell"], ["hell", "spam"]])
def test_another_history_is_loaded_at_a_lower_equal_or_higher_revision(other, later_words):
    reloads = []
    other.subscribe("client", lambda: reloads.append("client"))
    with lost_to_a_restore():
        create("damn")
        other.catch_up()
    for text in later_words:
        create(text)
    other.catch_up()
    assert found(other.current(), "damn hell spam") == later_words
    assert other.current().revision == current_revision()
    assert reloads == ["client"]


def test_a_table_that_is_restored_after_the_history_is_loaded_too(
    other, monkeypatch, django_assert_num_queries
):
    monkeypatch.setattr(follower, "SECOND_LOAD_SECONDS", 0)
    with lost_to_a_restore():
        create("damn")
        other.catch_up()
    create("hell")
    with lost_to_a_restore():
        Word.objects.update(text="damn")
        other.catch_up()
    other.finish_loading()
    assert found(other.current(), "damn hell") == ["hell"]
    with django_assert_num_queries(1):
        other.catch_up()


def test_late_messages_of_a_lost_history_are_not_applied(other):
    with lost_to_a_restore():
        create("damn")
        first = newest_step()
        create("hell")
        second = newest_step()
        other.catch_up()
    other.catch_up()
    other.receive(first.revision, [first])
    assert len(other.current()) == 0
    create("spam")
    other.catch_up()
    other.receive(second.revision, [second])
    assert found(other.current(), "damn hell spam") == ["spam"]


@pytest.mark.parametrize("later_words", [["hell"], ["hell", "spam"]])
@pytest.mark.parametrize("has_change", [True, False])
def test_a_message_of_a_new_history_sets_off_a_load(other, later_words, has_change):
    with lost_to_a_restore():
        create("damn")
        other.catch_up()
    for text in later_words:
        create(text)
    other.receive(current_revision(), [newest_step()] if has_change else [])
    assert found(other.current(), "damn hell spam") == later_words


def test_a_snapshot_rewinds_across_the_revisions_that_a_restore_skipped(monkeypatch):
    monkeypatch.setattr(log, "PAGE_SIZE", 1)
    word = create("damn")
    revision = current_revision()
    revisions_skip(past=10**14, author="test")
    services.word_update(word, text="hell", author="test")
    create("spam")
    assert found(live.snapshot(revision=revision), "damn hell spam") == ["damn"]
    with pytest.raises(live.RevisionUnavailable):
        live.snapshot(revision=revision + 1)


def test_detection_outlives_the_database_but_cannot_start_without_it(other):
    create("damn")
    other.catch_up()
    with database_down():
        with pytest.raises(OperationalError):
            other.catch_up()
        assert found(other.current(), "damn") == ["damn"]
        with pytest.raises(live.LexiconUnavailable):
            live.current()
    assert found(live.current(), "damn") == ["damn"]


def test_messages_apply_without_the_database_unless_there_is_a_gap(other):
    start = current_revision()
    word = create("damn")
    services.word_delete(word, author="test")
    create("hell")
    create("spam")
    ((added, deleted, _missed, last),) = step_pages(start, start + 4)
    with database_down():
        other.receive(added.revision, [added])
        assert found(other.current(), "damn") == ["damn"]
        other.receive(deleted.revision, [added, deleted])
        other.receive(added.revision, [added])
        assert found(other.current(), "damn") == []
    other.receive(last.revision, [last])
    assert found(other.current(), "damn hell spam") == ["hell", "spam"]


def test_a_subscriber_follows_its_subject_and_is_retried(other):
    calls = []

    def reload():
        calls.append("reload")
        if len(calls) == 1:
            raise OperationalError("Can't connect to the server")

    other.subscribe("client", reload)
    create("damn")
    other.catch_up()
    assert calls == []
    services.change_record(
        subject="client", subject_id="k", label="app", before=None, after={}, author="test"
    )
    for _ in range(3):
        other.catch_up()
    assert len(calls) == 2
