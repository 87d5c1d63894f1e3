"""The history of decisions, and undo."""

from datetime import timedelta

import pytest
from django.db import connection
from django.utils import timezone

from detection.health.models import Decision
from detection.models import Review
from detection.models.review import ReviewDecision
from detection.services.clients import client_create
from detection.services.reviews import reviews_erase, reviews_prune
from detection.signals import reviews_decided
from tests.console.queue import decide, post_decision


@pytest.fixture(autouse=True)
def _words(add_word):
    add_word("赌博")
    add_word("色情网站", rank="high")


def undo(client, answer):
    return client.post("/admin/queue/undo/", {"batch": answer["undo"]["batch"]}).json()["message"]


def history(client, review):
    rows = client.get(f"/admin/detection/review/{review}/change/").context["history"]
    return [(row.status, row.decided_by, row.note) for row in reversed(rows)]


def statuses():
    return list(Review.objects.order_by("pk").values_list("status", flat=True))


def test_overruling_keeps_the_earlier_decision_and_undo_restores_it(client_as, store):
    first, second, review = client_as("Reviewer"), client_as("Reviewer"), store("赌博")
    seen = decide(first, [review], "rejected", note="an advert")[review]["seen"]
    undo(second, post_decision(second, [review], "approved", note="a joke", seen=seen))
    assert history(first, review) == [
        ("rejected", "user0", "an advert"),
        ("approved", "user1", "a joke"),
        ("rejected", "user1", ""),
    ]
    in_force = Review.objects.values_list("status", "decided_by", "note").get()
    assert in_force == ("rejected", "user0", "an advert")


def test_decision_of_release_1_is_in_the_history_and_stays(reviewer, store):
    review, moment = store("赌博"), timezone.now() - timedelta(days=1)
    Review.objects.update(status="rejected", decided_at=moment, decided_by="old", note="why")
    assert history(reviewer, review) == [("rejected", "old", "why")]
    answer = post_decision(reviewer, [review], "approved", seen=moment.isoformat())
    assert history(reviewer, review) == [("rejected", "old", "why"), ("approved", "user0", "")]
    undo(reviewer, answer)
    assert Review.objects.get().decided_by == "old"


def test_bulk_undo_restores_each_status_and_spares_later_decisions(reviewer, store):
    ids = [store("赌博"), store("色情网站"), store("赌博")]
    answer = post_decision(reviewer, ids, "rejected")
    decide(reviewer, ids[2:], "approved", seen=answer["reviews"][str(ids[2])]["seen"])
    assert undo(reviewer, answer) == (
        "Decisions undone: 2. Left alone, because they have changed since: 1."
    )
    assert statuses() == ["pending", "logged", "approved"]
    assert list(Decision.objects.values_list("review", flat=True)) == ids[2:]

    decide(reviewer, ids[:1], "approved")
    assert "undone: 0" in undo(reviewer, answer)
    assert statuses() == ["approved", "logged", "approved"]


def test_listeners_and_a_polling_client_hear_of_an_undo(reviewer, store, client):
    sender, key = client_create(name="forum", author="test")
    ids = [store("赌博", client_id=sender.pk) for _ in range(2)]
    heard = []

    def listen(ids, **kwargs):
        heard.append((ids, statuses()))

    def poll(after):
        headers = {"Authorization": f"Bearer {key}"}
        query = {"decided_after": after}
        return client.get("/api/v1/reviews", query, headers=headers).json()["results"]

    reviews_decided.connect(listen)
    answer = post_decision(reviewer, ids, "rejected")
    cursor = poll("2020-01-01T00:00:00Z")[-1]["decided_at"]
    undo(reviewer, answer)
    reviews_decided.disconnect(listen)
    assert heard == [(ids, ["rejected"] * 2), (ids, ["pending"] * 2)]
    first, second = poll(cursor)
    assert (first["status"], second["status"]) == ("pending", "pending")
    assert first["decided_at"] < second["decided_at"]


def test_history_goes_with_its_text(reviewer, store, settings):
    settings.WORDGUARD_REVIEW_RETENTION_DAYS = 30
    _erased, old, by_release_1, kept = ids = [store("赌博", user=user) for user in "abcd"]
    decide(reviewer, ids, "rejected", note="private")
    reviews_erase("a")
    assert ReviewDecision.objects.count() == 3
    Review.objects.filter(pk=old).update(created_at=timezone.now() - timedelta(days=31))
    with connection.cursor() as cursor:
        cursor.execute("DELETE FROM detection_review WHERE id = %s", [by_release_1])
    reviews_prune()
    assert ReviewDecision.objects.get().review_id == kept


def test_long_note_is_refused(reviewer, store):
    answer = post_decision(reviewer, [store("赌博")], "approved", note="x" * 256)
    assert "at most 255" in answer["error"]
    assert statuses() == ["pending"]


def test_page_does_not_overrule_a_decision_that_it_did_not_show(reviewer, store):
    review = store("赌博")
    decide(reviewer, [review], "approved")
    fields = {"ids": review, "status": "rejected", "seen": ""}
    assert "decided first" in reviewer.post("/admin/queue/decide-text/", fields, follow=True).text
    batch = {"ids": review, "batch": ReviewDecision.objects.get().batch}
    assert "undone: 1" in reviewer.post("/admin/queue/decide-text/", batch, follow=True).text
