import pytest
from django.contrib.auth.models import Group, Permission, User

from lexicon.models import Batch, Word

pytestmark = pytest.mark.django_db

ROLES = [None, "Reviewer", "Lexicon editor", "Administrator"]

# Each request, with the least of the roles that may make it.
REQUESTS = [
    ("get", "lexicon/word/", "Reviewer"),
    ("get", "lexicon/word/{word}/change/", "Reviewer"),
    ("get", "lexicon/wordlist/", "Reviewer"),
    ("get", "lexicon/category/", "Reviewer"),
    ("get", "lexicon/word/add/", "Lexicon editor"),
    ("post", "lexicon/word/{word}/change/", "Lexicon editor"),
    ("get", "lexicon/word/{word}/delete/", "Lexicon editor"),
    ("get", "lexicon/word/{word}/history/", "Lexicon editor"),
    ("post", "lexicon/word/paste/", "Lexicon editor"),
    ("post", "lexicon/word/warning/", "Lexicon editor"),
    ("get", "lexicon/wordlist/add/", "Lexicon editor"),
    ("get", "lexicon/category/add/", "Lexicon editor"),
    ("get", "lexicon/batch/", "Lexicon editor"),
    ("get", "lexicon/batch/{batch}/change/", "Lexicon editor"),
    ("post", "lexicon/batch/{batch}/change/", "Lexicon editor"),
    ("get", "auth/user/", "Administrator"),
    ("get", "auth/group/", "Administrator"),
    ("get", "axes/accessattempt/", "Administrator"),
    ("get", "detection/client/", "Administrator"),
]


@pytest.mark.parametrize(("method", "path", "least"), REQUESTS)
def test_page_is_open_to_its_roles_alone(client, client_as, add_word, method, path, least):
    path = "/admin/" + path.format(word=add_word("word").pk, batch=Batch.objects.last().pk)
    assert getattr(client, method)(path).url.startswith("/admin/login/")
    for role in ROLES:
        status = getattr(client_as(role), method)(path, follow=True).status_code
        assert status == (200 if ROLES.index(role) >= ROLES.index(least) else 403), role


@pytest.mark.parametrize("action", ["disable", "delete"])
def test_reviewer_cannot_run_bulk_actions(client_as, add_word, action):
    chosen = {"action": action, "_selected_action": add_word("word").pk, "apply": ""}
    client_as("Reviewer").post("/admin/lexicon/word/", chosen)
    assert Word.objects.get().enabled


@pytest.mark.parametrize("role", ROLES)
def test_every_link_in_the_navigation_opens(client_as, role):
    console = client_as(role)
    sections = console.get("/admin/password_change/").context["sections"]
    links = [link.url for _title, links in sections for link in links]
    assert ("/admin/auth/user/" in links) == (role == "Administrator")
    assert {url: console.get(url, follow=True).status_code for url in links} == dict.fromkeys(
        links, 200
    )


def test_administrator_holds_every_permission():
    assert Group.objects.get(name="Administrator").permissions.count() == Permission.objects.count()


def test_new_user_can_log_in_with_the_chosen_role(client, client_as):
    secret = "correct horse 7"
    role = Group.objects.get(name="Reviewer").pk
    user = {"username": "mei", "password1": secret, "password2": secret, "groups": role}
    client_as("Administrator").post("/admin/auth/user/add/", user)
    client.post("/admin/login/", {"username": "mei", "password": secret})
    assert client.get("/admin/lexicon/word/").status_code == 200
    assert not User.objects.get(username="mei").is_superuser
