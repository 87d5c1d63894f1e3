"""Stored keys after a change of folding. The change tried here folds katakana to hiragana."""

import shutil
import unicodedata
from array import array
from pathlib import Path

import pytest
from django.core.exceptions import ValidationError
from django.core.management.sql import emit_post_migrate_signal

from detection import live
from lexicon import services
from lexicon.models import Batch, Change, Folding, Word, WordList, groups
from lexicon.selectors import list_named, search_form, words_search
from lexicon.services import rekeying, validation
from lexicon.set_up import update_keys
from lexicon.text import canonical, fold, folding
from lexicon.text.cells import UNSPACED
from lexicon.text.characters import character_tables

pytestmark = pytest.mark.django_db


def forget_folds():
    folding._FOLDS.clear()
    validation._key.cache_clear()
    rekeying.folding_fingerprint.cache_clear()


@pytest.fixture
def fold_katakana():
    """Starts with katakana kept apart, as they once were, and switches the real table."""
    table = character_tables()[0]
    katakana = slice(0x30A1, 0x30F7)
    folded = table[katakana]

    def switch(on=True):
        apart = array("I", (code | UNSPACED for code in range(katakana.start, katakana.stop)))
        table[katakana] = folded if on else apart
        forget_folds()

    switch(on=False)
    update_keys()
    yield switch
    switch()


@pytest.fixture
def twins(add_word, fold_katakana):
    words = add_word("ばか", rank="low"), add_word("バカ", rank="high")
    fold_katakana()
    update_keys()
    return words


def ranks():
    return dict(Word.objects.values_list("text", "rank"))


def stale_words():
    return [
        word["text"]
        for word in Word.objects.values()
        if (word["key"], word["folded"]) != (validation.word_key(word), search_form(word["text"]))
    ]


def batch_of(write, *args, **fields):
    write(*args, **fields, author="test")
    return Batch.objects.last()


def undo(batch):
    services.changes_undo(batch.changes, author="test")


def test_migrate_makes_an_old_word_searchable_and_unique_again(add_word, fold_katakana):
    word = add_word("アホ")
    fold_katakana()
    assert not words_search(Word.objects.all(), "アホ")
    emit_post_migrate_signal(0, False, "default")
    assert words_search(Word.objects.all(), "アホ").get().updated_at == word.updated_at
    with pytest.raises(ValidationError, match="already in the list"):
        add_word("あほ")


def test_keys_with_no_fingerprint_are_checked(add_word):
    add_word("黑店舖")
    Word.objects.update(key="old", folded="old")
    Folding.objects.all().delete()
    update_keys()
    assert stale_words() == []


def test_unchanged_folding_reads_no_word(add_word, django_assert_num_queries, capsys):
    add_word("word")
    with django_assert_num_queries(2):
        update_keys()
    assert capsys.readouterr().err == ""


def test_fingerprint_follows_python_s_unicode_tables(monkeypatch):
    with monkeypatch.context() as newer:
        newer.setattr(unicodedata, "unidata_version", "99.0.0")
        forget_folds()
        assert not services.keys_are_current()
    forget_folds()
    assert services.keys_are_current()


@pytest.mark.parametrize(
    "function", [fold, canonical, search_form, validation.word_key, WordList.key_for]
)
def test_fingerprint_follows_the_code_that_makes_keys(function, tmp_path, monkeypatch):
    fingerprint = rekeying.folding_fingerprint.__wrapped__
    original = fingerprint()
    copy = Path(shutil.copy(function.__code__.co_filename, tmp_path))
    monkeypatch.setattr(function, "__code__", function.__code__.replace(co_filename=str(copy)))
    assert fingerprint() == original
    copy.write_bytes(copy.read_bytes() + b"NEW_RULE = True\n")
    assert fingerprint() != original


def test_interrupted_run_is_finished_by_the_next(add_word, fold_katakana, monkeypatch):
    for text in ("アホ", "クソ", "ボケ"):
        add_word(text)
    fold_katakana()
    monkeypatch.setattr(rekeying, "_PAGE_SIZE", 1)

    def interrupt_at_the_second(text):
        if text == "クソ":
            raise KeyboardInterrupt
        return search_form(text)

    with monkeypatch.context() as interrupted, pytest.raises(KeyboardInterrupt):
        interrupted.setattr(rekeying, "search_form", interrupt_at_the_second)
        update_keys()
    assert sorted(stale_words()) == ["クソ", "ボケ"]
    update_keys()
    assert stale_words() == []


def test_word_from_a_server_with_the_old_folding_is_corrected_later(add_word, fold_katakana):
    fold_katakana()
    update_keys()
    fold_katakana(on=False)
    add_word("アホ")
    fold_katakana()
    assert stale_words() == ["アホ"]
    update_keys()
    assert stale_words() == []


def test_lists_keep_their_words_and_a_name_finds_one_list(
    add_word, fold_katakana, monkeypatch, capsys
):
    for name in ("ばか", "バカ", "ばか (2)"):
        add_word(f"in {name}", list=services.list_create(name=name, author="test"))
    fold_katakana()
    key_for = staticmethod(lambda name: groups.unique_key(f"new:{fold(name)}"))
    monkeypatch.setattr(WordList, "key_for", key_for)
    emit_post_migrate_signal(0, False, "default")
    names = [word_list.name for word_list in WordList.objects.all()]
    assert names == ["default", "ばか", "バカ (3)", "ばか (2)"]
    assert list_named("バカ (3)").words.get().text == "in バカ"
    assert "'バカ' is now 'バカ (3)'" in capsys.readouterr().err


def test_equal_words_are_reported(add_word, fold_katakana, client_as, capsys):
    add_word("ばか", list=services.list_create(name="chat", author="test"))
    for text in ("ばか", "アホ", "バカ"):
        add_word(text)
    fold_katakana()
    update_keys()
    report = capsys.readouterr().err
    assert "2 words are equal" in report
    assert [text in report for text in ("ばか", "バカ", "アホ", "chat")] == [
        True,
        True,
        False,
        False,
    ]
    page = client_as("Lexicon editor").get("/admin/lexicon/word/?status=duplicated")
    assert [word.text for word in page.context["cl"].result_list] == ["バカ", "ばか"]


def test_equal_words_both_hit_until_one_is_deleted(twins):
    live.reset()
    assert {hit.word for hit in live.current().find("このバカ!")} == {"ばか", "バカ"}
    services.word_delete(twins[0], author="test")
    assert [hit.word for hit in live.current().find("このばか!")] == ["バカ"]


def test_equal_words_can_be_edited_but_no_third_is_added(twins, add_word):
    for word in twins:
        services.word_check(word.pk, text=word.text)
        services.word_update(word, text=word.text, list="default", rank="medium", author="test")
    assert ranks() == {"ばか": "medium", "バカ": "medium"}
    with pytest.raises(ValidationError, match="already in the list"):
        add_word("ばカ")
    with pytest.raises(ValidationError, match="already in the list"):
        services.word_update(add_word("other"), text="バカ", author="test")


def test_import_updates_each_equal_word_by_its_own_spelling(twins):
    rows = [("バカ", "medium"), ("ばか", "high"), ("バカ", "low"), ("ばカ", "low")]
    fields = ({"text": text, "rank": rank} for text, rank in rows)
    result = services.words_import(enumerate(fields), list_name="default", author="test")
    assert (result.new, result.changed, result.duplicate) == (0, 2, 2)
    assert ranks() == {"ばか": "high", "バカ": "medium"}


@pytest.mark.parametrize("history_is_pruned", [False, True])
@pytest.mark.parametrize(
    "write",
    [
        lambda first, second: [batch_of(services.word_delete, first)],
        lambda first, second: [batch_of(services.word_delete, each) for each in (first, second)],
        lambda first, second: [batch_of(services.words_delete, Word.objects.all())],
        lambda first, second: [batch_of(services.word_update, second, text="other")],
        lambda first, second: [batch_of(services.word_update, second, rank="low")],
    ],
    ids=["delete_one", "delete_each", "delete_both", "reword", "rank"],
)
def test_undo_restores_equal_words(twins, write, history_is_pruned):
    if history_is_pruned:
        Change.objects.all().delete()
    for batch in write(*twins):
        undo(batch)
    assert ranks() == {"ばか": "low", "バカ": "high"}


def test_list_deleted_under_the_old_folding_comes_back_whole(add_word, fold_katakana):
    chat = services.list_create(name="chat", author="test")
    for text in ("ばか", "バカ"):
        add_word(text, list=chat)
    deletion = batch_of(services.list_delete, chat)
    fold_katakana()
    update_keys()
    undo(deletion)
    assert Word.objects.duplicated().count() == 2


def test_undo_makes_no_duplicate_of_words_that_were_never_listed_together(add_word):
    first, second = (batch_of(services.word_delete, add_word(text)) for text in ("one", "ONE"))
    undo(first)
    with pytest.raises(services.UndoConflict, match="listed again"):
        undo(second)
