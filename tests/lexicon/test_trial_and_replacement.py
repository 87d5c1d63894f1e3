"""Lists on trial and words' replacements, in the console, the history and undo."""

import pytest

from lexicon import services
from lexicon.models import Batch, Change, Word, WordList
from tests.lexicon.test_rest import api  # noqa: F401  (api is a fixture)
from tests.lexicon.test_undo import state, undo
from tests.lexicon.test_word_pages import WORDS, form, listed

pytestmark = pytest.mark.django_db


def test_a_word_on_trial_is_not_shown_as_in_use(admin_client, add_word):
    admin_client.post("/admin/lexicon/wordlist/add/", {"name": "new", "enabled": 1, "trial": 1})
    add_word("damn", list="new")
    add_word("darn", list="new", enabled=False)
    add_word("hell")
    assert listed(admin_client.get(f"{WORDS}?status=active")) == ["hell"]
    page = admin_client.get(f"{WORDS}?status=trial")
    assert listed(page) == ["damn"]
    assert '<span class="badge warn">On trial</span>' in page.text


def test_a_trial_is_ended_over_rest_and_that_is_undone(api):  # noqa: F811
    def action():
        return api("POST", "detect", {"text": "赌博"})[1]["action"]

    path = f"lists/{api('POST', 'lists', {'name': 'new', 'trial': True})[1]['id']}"
    api("POST", "words", {"text": "赌博", "list": "new"})
    assert action() == "pass"
    assert api("PATCH", path, {"trial": "no"})[0] == 400
    api("PATCH", path, {"trial": False})
    assert action() == "review"
    undo()
    assert (api("GET", path)[1]["trial"], action()) == (True, "pass")


def test_a_deleted_list_comes_back_on_trial_with_its_replacements(add_word):
    word_list = services.list_create(name="new", trial=True, author="test")
    add_word("damn", list="new", replacement="darn")
    services.list_delete(word_list, author="test")
    undo()
    assert list(Word.objects.values_list("replacement", "list__trial")) == [("darn", True)]


def test_a_replacement_is_shown_as_text_in_the_table_and_the_history(admin_client):
    admin_client.post(f"{WORDS}add/", form(text="damn", replacement="<b>darn"))
    assert "→ &lt;b&gt;darn" in admin_client.get(WORDS).text
    action = {"action": "set_replacement", "_selected_action": Word.objects.get().pk, "apply": 1}
    admin_client.post(WORDS, action | {"replacement": "dang"})
    history = admin_client.get(f"/admin/lexicon/batch/{Batch.objects.last().pk}/change/").text
    assert "&lt;b&gt;darn" in history
    assert "dang" in history


def test_history_from_before_these_fields_can_be_undone(add_word):
    states = [state()]
    word_list = services.list_create(name="chat", author="test")
    states.append(state())
    word = add_word("damn", list="chat")
    states.append(state())
    services.word_update(word, rank="high", author="test")
    states.append(state())
    services.list_delete(word_list, author="test")
    for change in Change.objects.all():
        for snapshot in filter(None, (change.before, change.after)):
            del snapshot["trial" if change.subject == "list" else "replacement"]
        change.save()
    for batch in list(Batch.objects.order_by("-pk")):
        undo(batch)
        assert state() == states.pop()
    assert not WordList.objects.filter(name="chat").exists()
