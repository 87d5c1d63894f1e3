import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from datetime import UTC, datetime, timedelta

import pytest
from django.core.exceptions import ValidationError
from django.db import connection
from django.utils import timezone

from lexicon import selectors, services
from lexicon.models import Batch, Category, Change, Counter, Word, WordList
from lexicon.signals import changes_committed

pytestmark = pytest.mark.django_db


def history():
    return list(Change.objects.order_by("revision").values_list("subject", "action", "label"))


def test_new_database_has_the_categories_and_the_default_list():
    slugs = "political porn prohibited abuse spam ads emoji custom violence privacy"
    assert [category.slug for category in Category.objects.all()] == slugs.split()
    assert WordList.objects.get().name == "default"


def test_each_write_records_before_and_after(add_word):
    word = add_word(" 笨蛋 ", rank="low")
    services.word_update(word, rank="high", author="mei")
    services.word_update(word, rank="high", author="mei")
    services.word_delete(word, author="mei")

    created, updated, deleted = selectors.changes_after(0)
    assert (created.before, created.after["text"], created.batch.author) == (None, "笨蛋", "test")
    assert (updated.before["rank"], updated.after["rank"]) == ("low", "high")
    assert (deleted.before, deleted.after) == (updated.after, None)
    assert selectors.current_revision() == 3


def test_word_is_unique_in_its_list_by_folded_text_and_kind(add_word):
    add_word("賭博")
    with pytest.raises(ValidationError, match='"賭博" is already in the list "default"'):
        add_word("赌博")
    add_word("赌博", kind="allow")
    add_word("赌博", list=services.list_create(name="chat", author="test"))
    assert Word.objects.count() == 3


def test_different_emoji_are_different_words_and_lists(add_word):
    for emoji in "🍆🍑":
        add_word(emoji)
        services.list_create(name=emoji, author="test")
    assert selectors.list_named("🍑").name == "🍑"
    assert [word.text for word in selectors.words_search(Word.objects.all(), "🍑")] == ["🍑"]


@pytest.mark.parametrize(
    ("field", "fields"),
    [
        ("text", {"text": "  "}),
        ("text", {"text": "a" * 256}),
        ("text", {"text": "a\x00b"}),
        ("text", {"text": "a\ud800"}),
        ("text", {"text": "(", "match": "regex"}),
        ("text", {"text": "a&", "match": "combo"}),
        ("rank", {"rank": "worst"}),
        ("list", {"list": "nowhere\ud800"}),
        ("category", {"category": "spma"}),
        ("description", {"description": "a" * 501}),
        ("description", {"description": "\ud800"}),
        ("distance", {"distance": 70_000}),
        ("expires_at", {"expires_at": datetime.max.replace(tzinfo=UTC)}),
    ],
    ids=ascii,
)
def test_bad_field_is_named_and_nothing_is_saved(add_word, field, fields):
    with pytest.raises(ValidationError) as caught:
        add_word(**{"text": "word"} | fields)
    assert list(caught.value.message_dict) == [field]
    assert (Word.objects.count(), selectors.current_revision()) == (0, 0)


def test_failure_inside_a_batch_leaves_no_gap(add_word):
    with services.journal("test"):
        add_word("one")
        with pytest.raises(services.ImportRefused):
            services.words_import([(1, {"text": ""})], list_name="new", author="test")
        add_word("two")
    assert [(c.revision, c.label) for c in Batch.objects.get().changes] == [(1, "one"), (2, "two")]


def test_id_of_a_deleted_word_is_not_reused(add_word):
    first = add_word("one")
    services.word_delete(first, author="test")
    assert add_word("two").pk > first.pk


def test_bulk_move_is_refused_whole_if_it_would_duplicate(add_word):
    chat = services.list_create(name="chat", author="test")
    add_word("one"), add_word("two"), add_word("TWO", list=chat)
    with pytest.raises(ValidationError, match="already in the list"):
        services.words_update(Word.objects.exclude(list=chat), list=chat, author="test")
    assert chat.words.count() == 1


def test_expiry_is_announced_once_for_each_time_it_is_set(add_word):
    past = timezone.now() - timedelta(seconds=1)
    word = add_word("old", expires_at=past)
    add_word("new", expires_at=past + timedelta(days=1))
    assert [word.text for word in Word.objects.active()] == ["new"]
    assert (services.words_expire(), services.words_expire()) == (1, 0)
    assert history()[-1] == ("word", "expire", "old")
    services.word_update(word, expires_at=past - timedelta(days=1), author="test")
    assert services.words_expire() == 1


def test_deleting_a_list_records_its_words_in_one_batch(add_word):
    chat = services.list_create(name="chat", author="test")
    add_word("one", list="Chat")
    services.list_delete(chat, author="test")
    assert history()[-2:] == [("word", "delete", "one"), ("list", "delete", "chat")]
    assert Batch.objects.last().size == 2


def test_pruning_removes_the_oldest_and_says_how_far(add_word):
    add_word("one"), add_word("two")
    cut = timezone.now()
    add_word("three")
    assert [services.changes_prune(before=cut) for _ in range(2)] == [2, 0]
    assert history() == [("word", "create", "three")]
    assert (Counter.objects.get().pruned_revision, Batch.objects.count()) == (2, 1)


def test_signal_waits_for_the_commit(django_capture_on_commit_callbacks):
    heard = []

    def listen(batch, **kwargs):
        heard.append((batch.first_revision, batch.last_revision))

    changes_committed.connect(listen)
    with django_capture_on_commit_callbacks(execute=True):
        services.words_import([(1, {"text": "one"})], list_name="chat", author="test")
        assert heard == []
    changes_committed.disconnect(listen)
    assert heard == [(1, 2)]


@pytest.mark.django_db(transaction=True)
def test_racing_writers_leave_an_unbroken_chain():
    word = services.word_create(text="word", author="test")

    def write(name):
        for turn in range(15):
            services.word_update(Word(pk=word.pk), description=f"{name}{turn}", author=name)
        connection.close()

    threads = [threading.Thread(target=write, args=[name]) for name in "abcd"]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()

    changes = list(selectors.changes_after(0))
    assert [change.revision for change in changes] == list(range(1, 62))
    assert [c.before for c in changes[1:]] == [c.after for c in changes[:-1]]


@pytest.mark.django_db(transaction=True)
def test_racing_writers_list_a_word_once():
    together = threading.Barrier(4)

    def write(_writer):
        with closing(connection):
            for number in range(10):
                together.wait(60)
                with suppress(ValidationError):
                    services.word_create(text=f"word{number}", author="test")

    with ThreadPoolExecutor(4) as writers:
        list(writers.map(write, range(4)))
    assert Word.objects.count() == 10
