import pytest
from django.test import Client
from django.urls import reverse

from detection.console.urls import urlpatterns
from detection.models import Review
from detection.services.clients import client_create

PAGES = {"home", "try", "queue", "queue-more"}


@pytest.mark.parametrize("name", [url.name for url in urlpatterns if url.name not in PAGES])
def test_post_needs_its_csrf_token(admin_user, name):
    client = Client(enforce_csrf_checks=True)
    client.force_login(admin_user)
    assert client.post(reverse(f"console:{name}")).status_code == 403
    assert client.get(reverse(f"console:{name}")).status_code == 405


def test_stored_text_opens_in_try_only_for_those_who_may_read_it(reviewer, editor, store):
    url = f"/admin/try/?review={store('a private text')}"
    assert "a private text" in reviewer.get(url).text
    assert editor.get(url).status_code == 403


def test_export_button_is_offered_only_to_editors(reviewer, editor):
    link = f'<li><a href="{reverse("imports:export")}">'
    assert link in editor.get("/admin/lexicon/word/").text
    assert link not in reviewer.get("/admin/lexicon/word/").text


def test_queue_names_only_the_clients_that_sent_a_text(reviewer, store):
    sender, _key = client_create(name="forum-app", author="test")
    client_create(name="unannounced-app", author="test")
    Review.objects.filter(pk=store("a text")).update(client=sender)
    clients = reviewer.get("/admin/queue/").context["clients"]
    assert [client["name"] for client in clients] == ["forum-app"]
    stored_texts = reviewer.get("/admin/detection/review/").text
    assert "forum-app" in stored_texts
    assert "unannounced-app" not in stored_texts


def test_history_button_is_offered_only_to_those_who_may_open_it(reviewer, editor, add_word):
    word = add_word("listed")
    for page in (f"word/{word.pk}", f"wordlist/{word.list_id}", f"category/{word.category_id}"):
        assert f"{page}/history/" in editor.get(f"/admin/lexicon/{page}/change/").text
        assert f"{page}/history/" not in reviewer.get(f"/admin/lexicon/{page}/change/").text
