import pytest

from lexicon import selectors, services
from lexicon.models import Batch, Word, WordList
from lexicon.services import importing

pytestmark = pytest.mark.django_db


def run(*rows, **options):
    options = {"list_name": "default", "author": "test"} | options
    return services.words_import(enumerate(rows, 1), **options)


@pytest.mark.parametrize("dry_run", [True, False])
def test_each_row_gets_its_outcome(add_word, dry_run):
    add_word("same"), add_word("raised", description="kept")
    seen = []
    run(
        {"text": "same"},
        {"text": "raised", "rank": "high"},
        {"text": "new"},
        {"text": "NEW"},
        {"text": "bad", "category": "spma"},
        defaults={"rank": "low"},
        skip_bad=True,
        dry_run=dry_run,
        on_row=seen.append,
    )
    assert [row.status for row in seen] == ["unchanged", "changed", "new", "duplicate", "bad"]
    assert list(Word.objects.order_by("id").values_list("text", "rank", "description")) == (
        [("same", "medium", ""), ("raised", "medium", "kept")]
        if dry_run
        else [("same", "medium", ""), ("raised", "high", "kept"), ("new", "low", "")]
    )


def test_late_bad_row_is_named_and_undoes_everything():
    rows = [{"text": f"word{n}"} for n in range(1500)]
    with pytest.raises(services.ImportRefused, match='Line 1501: The category "spma" does not'):
        run(*rows, {"text": "bad", "category": "spma"}, list_name="chat")
    assert (Word.objects.count(), WordList.objects.count()) == (0, 1)
    assert selectors.current_revision() == 0


def test_import_is_one_batch():
    result = run({"text": "one"}, {"text": "two"}, list_name="chat", note="words.csv")
    batch = Batch.objects.get()
    assert (batch.pk, batch.size, batch.note) == (result.batch_id, 3, "words.csv")
    assert run({"text": "one"}, list_name="chat").batch_id is None


def test_rows_past_the_limit_are_refused(monkeypatch):
    monkeypatch.setattr(importing, "MAX_IMPORT_ROWS", 1)
    with pytest.raises(importing.ValidationError, match="at most 1 rows"):
        run({"text": "one"}, {"text": "two"})


@pytest.mark.parametrize("size", [5, 900])
def test_queries_do_not_grow_with_the_rows(size, django_assert_max_num_queries):
    with django_assert_max_num_queries(20):
        assert run(*({"text": f"word{n}"} for n in range(size))).new == size
