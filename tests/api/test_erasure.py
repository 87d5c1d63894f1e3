"""Erasing a user whose client was deleted."""

import pytest
from django.core.management import call_command

from detection.models import Review
from detection.services.clients import client_delete

REVIEWS = "/admin/detection/review/"
SENDERS = {"live", "forum", "shop", "unknown"}


@pytest.fixture
def texts(caller, words):
    """Two texts of "bob" from each sender, with its name as their id. Only "live" still exists."""
    for name in SENDERS:
        api = caller(name=name)
        api.batch(*({"text": f"赌博{n}", "user": "bob", "id": name} for n in range(2)))
        client = api.client
        if name == "unknown":  # as an earlier release left the texts of a deleted client
            client.reviews.update(client=None)
        if name != "live":
            client_delete(client, author="test")
        if name == "shop":  # stored by a process that had not yet heard of the deletion
            Review.objects.create(client_id=client.pk, user="bob", request_id=name)
    return dict(Review.objects.order_by("-pk").values_list("request_id", "pk"))


def senders_left():
    return set(Review.objects.values_list("request_id", flat=True))


@pytest.mark.parametrize(
    ("sender", "shown"),
    [
        ("live", "bob (live)"),
        ("forum", "bob (deleted client forum)"),
        ("shop", "bob (deleted client shop)"),
        ("unknown", "bob (all deleted clients that were not recorded)"),
    ],
)
def test_console_erases_the_user_of_one_client(admin_client, texts, sender, shown):
    erasing = {"action": "erase_users", "_selected_action": texts[sender]}
    question = admin_client.post(REVIEWS, erasing).text
    admin_client.post(REVIEWS, erasing | {"confirmed": "yes"})
    assert senders_left() == SENDERS - {sender}
    assert shown in question


def test_deleted_clients_of_one_name_are_kept_apart(admin_client, texts, caller):
    api = caller(name="forum")
    pk = api.detect("赌博", user="bob", id="second forum")["review_id"]
    client_delete(api.client, author="test")
    erasing = {"action": "erase_users", "_selected_action": pk, "confirmed": "yes"}
    admin_client.post(REVIEWS, erasing)
    assert senders_left() == SENDERS


@pytest.mark.parametrize("sender", ["live", "forum", "shop"])
def test_command_takes_the_name_of_a_deleted_client(texts, sender):
    call_command("erase_user", "bob", "--client", sender)
    assert senders_left() == SENDERS - {sender}


def test_command_with_no_client_erases_the_user_everywhere(texts):
    call_command("erase_user", "bob")
    assert senders_left() == set()


def test_new_client_with_a_deleted_ones_name_and_id_cannot_reach_its_texts(texts, caller):
    api = caller(name="forum")
    Review.objects.filter(pk=texts["forum"]).update(deleted_client_id=api.client.pk)
    assert api.get("/api/v1/reviews").json()["results"] == []
    assert api.request("DELETE", "/api/v1/reviews?user=bob").json() == {"erased": 0}
