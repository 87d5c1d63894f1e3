from datetime import UTC, datetime

import pytest
from django.db import OperationalError

from lexicon import selectors, services
from lexicon.models import Batch, Category, Word, WordList

pytestmark = pytest.mark.django_db

WORDS = "/admin/lexicon/word/"
MARKUP = "<script>alert(1)</script>"


@pytest.fixture
def editor(client_as):
    return client_as("Lexicon editor")


def form(**fields):
    return {
        "list": selectors.list_named("default").pk,
        "category": Category.objects.get(slug="abuse").pk,
        "rank": "low",
        "kind": "block",
        "match": "auto",
        "enabled": "on",
        **fields,
    }


def listed(response):
    return [word.text for word in response.context["cl"].result_list]


def test_word_is_added_edited_and_deleted_through_the_log(editor):
    editor.post(f"{WORDS}add/", form(text="笨蛋"))
    page = f"{WORDS}{Word.objects.get().pk}"
    editor.post(f"{page}/change/", form(text="笨蛋", rank="high", homophones="true"))
    editor.post(f"{page}/delete/", {"post": "yes"})

    changes = list(selectors.changes_after(0))
    assert [change.action for change in changes] == ["create", "update", "delete"]
    assert (changes[1].after["rank"], changes[1].after["homophones"]) == ("high", True)
    assert {change.batch.author for change in changes} == {"user0"}


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        ({"text": "賭博"}, "is already in the list"),
        ({"text": "a*", "match": "regex"}, "matches the empty text"),
        ({"text": "兼职 &", "match": "combo"}, "has an empty part"),
    ],
)
def test_refused_word_stays_in_the_form_with_the_reason(editor, add_word, fields, reason):
    add_word("赌博")
    response = editor.post(f"{WORDS}add/", form(**fields))
    assert reason in response.context["adminform"].form.errors["text"][0]
    assert Word.objects.count() == 1


@pytest.mark.parametrize(
    ("text", "warning"),
    [("赌", "single character"), ("我们", "very common"), ("the", "very common")],
)
def test_risky_word_is_saved_only_after_its_warning(editor, text, warning):
    assert warning in editor.post(f"{WORDS}warning/", form(text=text)).json()["warning"]
    response = editor.post(f"{WORDS}add/", form(text=text))
    assert warning in response.text
    assert not Word.objects.exists()
    assert f'name="warned_text" value="{text}"' in response.text
    editor.post(f"{WORDS}add/", form(text=text, warned_text=text))
    assert Word.objects.get().text == text


def test_stale_form_does_not_overwrite_a_colleague_unawares(editor, add_word):
    word = add_word("笨蛋")
    page = f"{WORDS}{word.pk}/change/"
    seen = editor.get(page).context["adminform"].form["seen_version"].value()
    services.word_update(word, rank="high", author="colleague")

    response = editor.post(page, form(text="笨蛋", seen_version=seen))
    assert "Someone changed this word" in response.text
    assert Word.objects.get().rank == "high"
    seen = response.context["adminform"].form["seen_version"].value()
    editor.post(page, form(text="笨蛋", seen_version=seen))
    assert Word.objects.get().rank == "low"


def test_expiry_is_typed_and_shown_in_the_configured_zone(editor, settings):
    settings.TIME_ZONE = "Asia/Shanghai"
    editor.post(f"{WORDS}add/", form(text="笨蛋", expires_at="2040-01-02T08:00"))
    word = Word.objects.get()
    assert word.expires_at == datetime(2040, 1, 2, tzinfo=UTC)
    assert "2040-01-02 08:00" in editor.get(WORDS).text
    page = editor.get(f"{WORDS}{word.pk}/change/").text
    assert 'value="2040-01-02T08:00"' in page
    assert "Asia/Shanghai" in page


def test_search_folds_and_filters_narrow(editor, add_word):
    add_word("賭博", rank="high")
    add_word("Café", enabled=False, description="a drink")
    add_word("old", expires_at=datetime(2001, 1, 1, tzinfo=UTC))
    for query, found in [
        ({"q": "赌#博"}, ["賭博"]),
        ({"q": "ｃａｆｅ"}, ["Café"]),
        ({"q": "DRINK"}, ["Café"]),
        ({"rank__exact": "high"}, ["賭博"]),
        ({"status": "active"}, ["賭博"]),
        ({"status": "expired"}, ["old"]),
        ({"status": "disabled"}, ["Café"]),
    ]:
        assert listed(editor.get(WORDS, query)) == found


@pytest.mark.parametrize("size", [2, 40])
def test_list_page_costs_a_fixed_number_of_queries(editor, size, django_assert_max_num_queries):
    rows = [(n, {"text": f"word{n}"}) for n in range(size)]
    services.words_import(rows, list_name="default", author="test")
    with django_assert_max_num_queries(12):
        assert len(listed(editor.get(WORDS))) == size


@pytest.mark.parametrize(
    ("action", "field", "value"),
    [
        ("disable", "enabled", False),
        ("set_rank", "rank", "high"),
        ("set_expiry", "expires_at", datetime(2040, 1, 1, tzinfo=UTC)),
        ("move", "list", lambda: services.list_create(name="chat", author="test").pk),
        ("set_category", "category", lambda: Category.objects.get(slug="ads").pk),
    ],
)
def test_bulk_action_changes_the_selection_as_one_batch(editor, add_word, action, field, value):
    value = value() if callable(value) else value
    ids = [add_word(text).pk for text in ("one", "two", "three")]
    editor.post(WORDS, {"action": action, "_selected_action": ids[:2], "apply": "", field: value})
    assert sorted(Word.objects.filter(**{field: value}).values_list("pk", flat=True)) == ids[:2]
    assert Batch.objects.last().size == 2


def test_bulk_delete_asks_first_and_keeps_to_the_search(editor, add_word):
    ids = [add_word(text).pk for text in ("spam one", "spam two", "ham")]
    chosen = {"action": "delete", "_selected_action": ids[:1], "select_across": "1"}
    assert "2 words are selected" in editor.post(f"{WORDS}?q=spam", chosen | {"index": 0}).text
    assert Word.objects.count() == 3
    editor.post(f"{WORDS}?q=spam", chosen | {"apply": ""})
    assert Word.objects.get().text == "ham"


def test_refused_bulk_move_says_why(editor, add_word):
    chat = services.list_create(name="chat", author="test")
    word, _twin = add_word("one"), add_word("one", list=chat)
    move = {"action": "move", "_selected_action": word.pk, "apply": "", "list": chat.pk}
    assert "is already in the list" in editor.post(WORDS, move, follow=True).text


@pytest.mark.parametrize("separator", ["\r\n", "，", "|", "\t"])
def test_pasted_words_are_previewed_then_added(editor, add_word, separator):
    add_word("赌博", rank="high")
    pasted = form(words=separator.join(["笨蛋", "賭博", "", "笨蛋", "赌", "x" * 256]))
    preview = editor.post(f"{WORDS}paste/", pasted).text
    for remark in ("Add 2 words", "Already listed", "Repeated", "single character", "limit is 255"):
        assert remark in preview
    assert Word.objects.count() == 1

    editor.post(f"{WORDS}paste/", pasted | {"confirm": ""})
    ranks = dict(Word.objects.values_list("text", "rank"))
    assert ranks == {"赌博": "high", "笨蛋": "low", "赌": "low"}


def test_list_is_deleted_with_its_words_but_a_used_category_is_not(editor, add_word):
    editor.post("/admin/lexicon/wordlist/add/", {"name": "chat", "enabled": "on"})
    editor.post("/admin/lexicon/category/add/", {"slug": "own"})
    word = add_word("one", list="chat", category="own")
    editor.post(f"/admin/lexicon/category/{word.category_id}/delete/", {"post": "yes"})
    editor.post(f"/admin/lexicon/wordlist/{word.list_id}/change/", {"name": "talk"})
    editor.post(f"/admin/lexicon/wordlist/{word.list_id}/delete/", {"post": "yes"})
    assert Category.objects.filter(slug="own").exists()
    assert (WordList.objects.count(), Word.objects.count()) == (1, 0)
    assert selectors.changes_after(0).last().before["name"] == "talk"


def test_markup_stays_text_on_every_page(editor, add_word):
    word_list = services.list_create(name=MARKUP, description=MARKUP, author=MARKUP)
    category = services.category_create(slug="own", name=MARKUP, author="test")
    word = add_word(MARKUP, description=MARKUP, list=word_list, category=category)
    batch = f"/admin/lexicon/batch/{Batch.objects.last().pk}/change/"
    services.word_update(word, description=f"{MARKUP}!", author="test")
    paths = [WORDS, f"{WORDS}{word.pk}/change/", f"{WORDS}{word.pk}/delete/", batch]
    paths += [f"/admin/lexicon/{name}/" for name in ("wordlist", "category", "batch")]
    responses = [
        *map(editor.get, paths),
        editor.post(batch),
        editor.post(f"{WORDS}paste/", form(words=f"{MARKUP}\nother")),
        editor.post(WORDS, {"action": "delete", "_selected_action": word.pk}),
        editor.post(f"{WORDS}add/", form(text=MARKUP, list=word_list.pk)),
        editor.post(f"{WORDS}add/", form(text=MARKUP), follow=True),
    ]
    for response in responses:
        assert MARKUP not in response.text
        assert "&lt;script&gt;" in response.text


def test_save_while_the_database_is_down_is_a_503(editor, monkeypatch):
    def fail(*args, **kwargs):
        raise OperationalError("database is locked")

    monkeypatch.setattr("django.db.backends.utils.CursorWrapper.executemany", fail)
    response = editor.post(f"{WORDS}add/", form(text="笨蛋"))
    assert (response.status_code, Word.objects.count()) == (503, 0)


@pytest.mark.parametrize("separator", ["\n", "\r", "\t", "，"])
def test_too_many_pasted_words_are_refused_however_they_are_separated(editor, separator):
    pasted = form(words=separator.join(map(str, range(10_001))), confirm="")
    assert "Paste at most 10,000 words" in editor.post(f"{WORDS}paste/", pasted).text
    assert not Word.objects.exists()
