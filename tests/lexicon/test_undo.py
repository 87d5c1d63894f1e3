import pytest
from django.core.exceptions import ValidationError

from lexicon import selectors, services
from lexicon.models import Batch, Category, Word, WordList

pytestmark = pytest.mark.django_db


def state():
    words = list(selectors.word_snapshots(Word.objects.all()))
    return words, list(WordList.objects.values()), list(Category.objects.values())


def undo(batch=None, **options):
    batch = batch or Batch.objects.last()
    return services.changes_undo(batch.changes, author="test", **options)


def import_words(*texts, name="chat", **fields):
    rows = [(1, {"text": text, **fields}) for text in texts]
    return Batch.objects.get(pk=services.words_import(rows, list_name=name, author="test").batch_id)


def edit(text, /, **fields):
    services.word_update(Word.objects.get(text=text), **fields, author="test")


def twice_in_one_batch():
    with services.journal("test"):
        edit("one", rank="low")
        edit("one", text="uno")
        services.word_create(text="one", list="chat", author="test")


WRITES = {
    "import_into_a_new_list": lambda: import_words(*(f"w{n}" for n in range(1200)), name="new"),
    "import_that_updates": lambda: import_words("one", "three", rank="high"),
    "edit": lambda: edit("one", text="uno", list="default", enabled=False),
    "one_word_twice": twice_in_one_batch,
    "bulk_delete": lambda: services.words_delete(Word.objects.all(), author="test"),
    "list_delete": lambda: services.list_delete(selectors.list_named("chat"), author="test"),
    "list_edit": lambda: services.list_update(
        selectors.list_named("chat"), name="talk", enabled=False, author="test"
    ),
    "category_create": lambda: services.category_create(slug="own", author="test"),
}


@pytest.mark.parametrize("name", WRITES)
def test_undo_restores_all_and_can_itself_be_undone(name):
    import_words("one", "two")
    before = state()
    WRITES[name]()
    after = state()
    assert after != before
    undo()
    assert state() == before
    undo()
    assert state() == after


def test_undoing_twice_changes_nothing():
    batch = import_words("one")
    assert [undo(batch).undone, undo(batch).undone] == [2, 0]


@pytest.mark.parametrize(
    ("on_conflict", "left", "lists"), [("skip", ["two"], 2), ("overwrite", [], 1)]
)
def test_later_edit_is_never_overwritten_unasked(on_conflict, left, lists):
    batch = import_words("one", "two")
    edit("two", rank="high")
    before = state()
    with pytest.raises(services.UndoConflict, match="two: It was changed later"):
        undo(batch)
    assert state() == before

    undo(batch, on_conflict=on_conflict)
    assert [word.text for word in Word.objects.all()] == left
    assert WordList.objects.count() == lists


def test_undoing_an_import_keeps_words_added_to_its_list_since(add_word):
    batch = import_words("one")
    add_word("later", list="chat")
    assert undo(batch, on_conflict="overwrite").conflicts == [("chat", "It still has words.")]
    assert Word.objects.get().text == "later"


def test_deleted_word_is_not_restored_over_its_successor_or_without_its_list(add_word):
    import_words("one")
    services.words_delete(Word.objects.all(), author="test")
    deletion = Batch.objects.last()
    add_word("ONE", list="chat")
    with pytest.raises(services.UndoConflict, match="listed again"):
        undo(deletion)
    services.list_delete(selectors.list_named("chat"), author="test")
    with pytest.raises(services.UndoConflict, match="list or its category was deleted"):
        undo(deletion)


def test_other_subjects_cannot_be_undone():
    services.change_record(
        subject="client", subject_id=1, label="app", before=None, after={}, author="test"
    )
    with pytest.raises(ValidationError, match="Only changes to words"):
        undo()
