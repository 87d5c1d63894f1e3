import pytest

from detection.services.clients import client_create
from lexicon import services
from lexicon.models import Batch, Word

pytestmark = pytest.mark.django_db

HISTORY = "/admin/lexicon/batch/"


@pytest.fixture
def editor(client_as):
    return client_as("Lexicon editor")


@pytest.fixture
def imported():
    rows = [(1, {"text": "one"}), (2, {"text": "two"})]
    result = services.words_import(rows, list_name="default", author="mei", note="words.xlsx")
    return f"{HISTORY}{result.batch_id}/change/"


def raise_rank(text, rank="high"):
    services.word_update(Word.objects.get(text=text), rank=rank, author="li")


def test_history_says_who_changed_what(editor, imported):
    raise_rank("two")
    page = editor.get(HISTORY).text
    assert all(fact in page for fact in ("mei", "words.xlsx", "and 1 more change"))
    details = editor.get(f"{HISTORY}{Batch.objects.last().pk}/change/").context["rows"][0][2]
    assert details == [("rank", "Medium", "High")]


def test_history_is_searched_and_narrowed_to_a_word(editor, imported):
    raise_rank("two")

    def authors(response):
        return [batch.author for batch in response.context["cl"].result_list]

    assert authors(editor.get(HISTORY, {"q": "one"})) == ["mei"]
    for text, expected in [("one", ["mei"]), ("two", ["li", "mei"])]:
        path = f"/admin/lexicon/word/{Word.objects.get(text=text).pk}/history/"
        assert authors(editor.get(path, follow=True)) == expected


def test_one_change_or_a_whole_import_is_undone(editor, imported):
    editor.post(imported, {"revision": Batch.objects.get().first_revision})
    assert Word.objects.get().text == "two"
    assert "1 change was undone" in editor.post(imported, follow=True).text
    assert not Word.objects.exists()


def test_overwriting_covers_only_the_edits_that_were_shown(editor, imported):
    raise_rank("two")
    conflict = editor.post(imported)
    assert "It was changed later" in conflict.text
    raise_rank("one")

    overwrite = {"on_conflict": "overwrite", "seen_revision": conflict.context["seen"]}
    conflict = editor.post(imported, overwrite)
    assert Word.objects.count() == 2
    editor.post(imported, overwrite | {"seen_revision": conflict.context["seen"]})
    assert not Word.objects.exists()


@pytest.mark.parametrize(
    "page", ["", "?q=shop", "?of=client:{client}", "?label__startswith=shop", "{batch}/change/"]
)
def test_a_client_s_history_is_only_for_those_who_may_see_clients(editor, client_as, page):
    client, _key = client_create(name="shop-app", author="test")
    path = HISTORY + page.format(client=client.pk, batch=Batch.objects.last().pk)
    assert "shop-app" in client_as("Administrator").get(path).text
    assert "shop-app" not in editor.get(path).text


@pytest.mark.parametrize("client_is_last", [False, True])
def test_batch_with_a_word_and_a_client_shows_an_editor_only_the_word(editor, client_is_last):
    writes = [
        lambda: client_create(name="shop-app", author="test"),
        lambda: services.word_create(text="赌博", author="test"),
    ]
    with services.journal("test"):
        for write in reversed(writes) if client_is_last else writes:
            write()
    for path in (HISTORY, f"{HISTORY}{Batch.objects.last().pk}/change/"):
        page = editor.get(path).text
        assert "赌博" in page
        assert "shop-app" not in page
    assert not editor.get(HISTORY, {"q": "shop"}).context["cl"].result_list
