import pytest
from django.test import Client
from django.urls import reverse

from detection.console.urls import urlpatterns

REVIEWER, EDITOR = "Reviewer", "Lexicon editor"
VIEWS = {
    "home": ("get", {None, REVIEWER, EDITOR}),
    "try": ("get", {REVIEWER, EDITOR}),
    "try-check": ("post", {REVIEWER, EDITOR}),
    "try-add": ("post", {EDITOR}),
    "queue": ("get", {REVIEWER}),
    "queue-more": ("get", {REVIEWER}),
    "queue-decide": ("post", {REVIEWER}),
    "false-hit": ("post", {REVIEWER}),
    "proposed-phrase": ("post", {EDITOR}),
    "word-preview": ("post", {EDITOR}),
}


@pytest.mark.parametrize("name", [pattern.name for pattern in urlpatterns])
def test_view_admits_only_its_roles(client, client_as, name):
    method, roles = VIEWS[name]
    url = reverse(f"console:{name}")
    assert getattr(client, method)(url).url.startswith("/admin/login/")
    for role in (None, REVIEWER, EDITOR, "Administrator"):
        status = getattr(client_as(role), method)(url).status_code
        assert status in ((200, 400) if role in roles | {"Administrator"} else (403,)), role


@pytest.mark.parametrize("name", [name for name, view in VIEWS.items() if view[0] == "post"])
def test_post_needs_its_csrf_token(admin_user, name):
    client = Client(enforce_csrf_checks=True)
    client.force_login(admin_user)
    assert client.post(reverse(f"console:{name}")).status_code == 403
    assert client.get(reverse(f"console:{name}")).status_code == 405


def test_stored_text_opens_in_try_only_for_those_who_may_read_it(reviewer, editor, store):
    url = f"/admin/try/?review={store('a private text')}"
    assert "a private text" in reviewer.get(url).text
    assert editor.get(url).status_code == 403
