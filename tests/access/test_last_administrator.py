from concurrent.futures import ThreadPoolExecutor
from threading import Barrier, Event

import pytest
from django.contrib.auth.models import Group, Permission, User
from django.db import connection
from django.test import Client

pytestmark = pytest.mark.django_db

USERS, GROUPS = "/admin/auth/user", "/admin/auth/group"
REFUSAL = "no administrator"


def role():
    return Group.objects.get(name="Administrator")


def administrator(name, is_superuser=False, password="secret"):
    user = User.objects.create_user(name, None, password, is_staff=True, is_superuser=is_superuser)
    user.groups.set([] if is_superuser else [role()])
    console = Client()
    console.force_login(user)
    return user, console


def edit(user, without):
    form = {"username": user.username, "is_active": "on", "is_staff": "on"}
    form |= {"is_superuser": "on"} if user.is_superuser else {"groups": role().pk}
    return f"{USERS}/{user.pk}/change/", {name: form[name] for name in form if name not in without}


def bulk_delete(url, pk):
    return f"{url}/", {"action": "delete_selected", "_selected_action": pk, "post": "yes"}


def role_without_users():
    kept = Permission.objects.exclude(content_type__model="user").values_list("pk", flat=True)
    return f"{GROUPS}/{role().pk}/change/", {"name": "Administrator", "permissions": list(kept)}


USER_EDITS = {
    "deactivate": lambda user: edit(user, {"is_active"}),
    "remove the staff flag": lambda user: edit(user, {"is_staff"}),
    "remove the role or superuser flag": lambda user: edit(user, {"groups", "is_superuser"}),
    "delete": lambda user: (f"{USERS}/{user.pk}/delete/", {"post": "yes"}),
    "bulk delete": lambda user: bulk_delete(USERS, user.pk),
    "disable the password": lambda user: (
        f"{USERS}/{user.pk}/password/",
        {"usable_password": "false", "unset-password": "yes"},
    ),
}
ROLE_EDITS = {
    "narrow the role": lambda user: role_without_users(),
    "delete the role": lambda user: (f"{GROUPS}/{role().pk}/delete/", {"post": "yes"}),
    "bulk delete the role": lambda user: bulk_delete(GROUPS, role().pk),
}
EDITS = USER_EDITS | ROLE_EDITS


def can_administer(name):
    console = Client()
    console.post("/admin/login/", {"username": name, "password": "secret"})
    return console.get(f"{USERS}/").status_code == 200


@pytest.mark.parametrize(
    ("name", "is_superuser"),
    [*((name, False) for name in EDITS), *((name, True) for name in USER_EDITS)],
)
def test_last_administrator_is_kept(name, is_superuser):
    user, console = administrator("mei", is_superuser)
    User.objects.create_superuser("inactive", password="secret", is_active=False)
    User.objects.create_user("not staff", password="secret", is_superuser=True)
    page = console.post(*EDITS[name](user), follow=True)
    (message,) = page.context["messages"]
    assert REFUSAL in str(message)
    assert can_administer("mei")


@pytest.mark.parametrize("name", EDITS)
def test_administrator_can_leave_while_another_remains(name):
    user, console = administrator("mei")
    administrator("root", is_superuser=True)
    assert console.post(*EDITS[name](user)).status_code == 302
    assert not can_administer("mei")


@pytest.mark.parametrize("password", ["secret", None])
def test_administrator_without_a_password_is_no_successor(password):
    user, console = administrator("mei", password=password)
    if password:
        administrator("root", password=None)
    assert REFUSAL in console.post(*EDITS["deactivate"](user), follow=True).text


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize("name", ["deactivate", "delete", "remove the role or superuser flag"])
def test_one_of_two_administrators_who_remove_each_other_remains(name):
    mei, meis_console = administrator("mei", is_superuser=True)
    bob, bobs_console = administrator("bob", is_superuser=True)
    passed = Event()
    both_logged_in = Barrier(2, action=passed.set, timeout=30)

    def wait_after_reading_the_user(execute, sql, *arguments):
        result = execute(sql, *arguments)
        if "auth_user" in sql and not passed.is_set():
            both_logged_in.wait()
        return result

    def send(console, request):
        try:
            with connection.execute_wrapper(wait_after_reading_the_user):
                return console.post(*request).status_code
        finally:
            connection.close()

    with ThreadPoolExecutor(2) as pool:
        requests = [EDITS[name](bob), EDITS[name](mei)]
        assert list(pool.map(send, [meis_console, bobs_console], requests)) == [302, 302]
    assert sorted(map(can_administer, ["mei", "bob"])) == [False, True]
