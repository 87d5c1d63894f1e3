"""From a decision to the receiver."""

from datetime import timedelta

import pytest
from django.db import connection, transaction
from django.utils import timezone

from detection.models import Client, Review
from detection.models.review import ReviewDecision
from detection.services.clients import client_create, client_delete, client_revoke
from detection.services.decisions import decisions_undo
from detection.services.reviews import reviews_decide
from detection.webhooks import sending
from detection.webhooks.events import MAX_BODY_BYTES
from detection.webhooks.models import Delivery, Webhook
from detection.webhooks.services import deliveries_retry, webhook_set
from detection.webhooks.tasks import webhooks_prune, webhooks_send

pytestmark = pytest.mark.usefixtures("webhook")


def send_early():
    Delivery.objects.update(next_attempt_at=timezone.now())
    webhooks_send()


def statuses(receiver):
    return [(event["data"]["id"], event["data"]["status"]) for event in receiver.events]


@pytest.mark.parametrize("hidden", [[], ["word", "category", "score"], ["hits"]])
def test_event_is_signed_and_holds_what_the_reviews_api_shows(
    client, forum, webhook, receiver, post, decide, hidden
):
    Client.objects.update(hidden_fields=hidden)
    review_id = decide(post(id="post-7", user="小明"))
    webhooks_send()
    webhooks_send()
    [request] = receiver.requests
    event = request.verified(webhook.secret)
    assert (list(event), event["type"]) == (["type", "timestamp", "data"], "review.decided")
    assert event["data"] == client.get(f"/api/v1/reviews/{review_id}", headers=forum.headers).json()
    assert (event["data"]["request_id"], event["data"]["status"]) == ("post-7", "rejected")
    assert ("赌博" in request.body.decode()) == (not hidden)


def test_client_hears_only_of_its_own_texts(receiver, post, decide):
    other, _key = client_create(name="other", author="test")
    for sender in (other, None):
        review_id = post()
        Review.objects.filter(pk=review_id).update(client=sender)
        decide(review_id)
    assert not Delivery.objects.exists()


def test_decision_that_is_rolled_back_leaves_no_event(post, decide):
    review_id = post()
    with transaction.atomic():
        decide(review_id)
        assert Delivery.objects.count() == 1
        transaction.set_rollback(True)
    assert not Delivery.objects.exists()


def test_bulk_decision_gives_an_event_for_each_text(receiver, post):
    ids = [post() for _ in range(3)]
    reviews_decide(ids, status="approved", moderator="rita")
    webhooks_send()
    assert statuses(receiver) == [(pk, "approved") for pk in ids]
    assert len({request.headers["webhook-id"] for request in receiver.requests}) == 3


def test_undone_decision_is_an_event(receiver, post, decide):
    review_id = decide(post())
    decide(review_id, "approved")
    for decision in list(ReviewDecision.objects.order_by("-pk")):
        decisions_undo(decision.batch, moderator="rita")
    webhooks_send()
    assert [(event["type"], event["data"]["status"]) for event in receiver.events] == [
        ("review.decided", "rejected"),
        ("review.decided", "approved"),
        ("review.decided", "rejected"),
        ("review.reopened", "pending"),
    ]


def test_a_reopened_spot_check_is_not_called_pending(receiver, post, decide):
    review_id = post()
    Review.objects.filter(pk=review_id).update(spot_check_rate=0.01)
    decide(review_id)
    decisions_undo(ReviewDecision.objects.get().batch, moderator="rita")
    webhooks_send()
    assert statuses(receiver) == [(review_id, "rejected"), (review_id, "logged")]


def test_failure_is_retried_with_one_id_for_three_days(webhook, receiver, post, decide):
    receiver.status = 500
    decide(post())
    waited = timedelta()
    for _ in range(12):
        send_early()
        delivery = Delivery.objects.get()
        waited += delivery.next_attempt_at - delivery.attempted_at
    assert (delivery.state, delivery.attempts, delivery.result) == ("failed", 10, "HTTP 500")
    assert waited.days == 3
    assert [request.headers["webhook-id"] for request in receiver.requests] == [str(delivery)] * 10

    receiver.status = 200
    assert deliveries_retry(webhook) == 1
    webhooks_send()
    assert Delivery.objects.get().state == "delivered"


@pytest.mark.parametrize(("asked", "minutes"), [("600", 10), ("999999999", 60), ("soon", 0)])
def test_retry_after_is_honoured_for_up_to_an_hour(receiver, post, decide, asked, minutes):
    receiver.status, receiver.headers = 429, {"Retry-After": asked}
    decide(post())
    webhooks_send()
    delivery = Delivery.objects.get()
    assert round((delivery.next_attempt_at - delivery.attempted_at).seconds / 60) == minutes


def test_overruling_waits_for_the_earlier_event_and_other_texts_do_not(receiver, post, decide):
    receiver.status, receiver.headers = 503, {"Retry-After": "600"}
    first = decide(post())
    webhooks_send()
    receiver.status, receiver.requests = 200, []
    decide(first, "approved")
    second = decide(post())
    webhooks_send()
    send_early()
    assert statuses(receiver) == [(second, "rejected"), (first, "rejected"), (first, "approved")]


def test_failed_event_is_not_sent_again_after_a_later_one(webhook, post, decide):
    review_id = decide(post())
    Delivery.objects.update(state="failed")
    decide(review_id, "approved")
    webhooks_send()
    assert deliveries_retry(webhook) == 0


def test_410_stops_sending_and_nothing_is_lost(forum, receiver, post, decide):
    receiver.status = 410
    ids = [decide(post()), decide(post())]
    send_early()
    ids.append(decide(post()))
    send_early()
    assert (len(receiver.requests), Webhook.objects.get().enabled) == (1, False)

    receiver.status, receiver.requests = 200, []
    webhook_set(forum, url=receiver.url, author="test")
    webhooks_send()
    assert statuses(receiver) == [(pk, "rejected") for pk in ids]


def test_event_of_a_dead_sender_is_sent_when_its_lease_ends(receiver, post, decide):
    decide(post())
    Webhook.objects.update(leased_until=timezone.now() + timedelta(hours=1))
    webhooks_send()
    assert receiver.requests == []
    Webhook.objects.update(leased_until=timezone.now())
    webhooks_send()
    assert len(receiver.requests) == 1


def test_event_that_cannot_be_written_holds_up_no_other(receiver, post, decide, monkeypatch):
    broken, sound, event_body = decide(post()), decide(post()), sending.event_body
    monkeypatch.setattr(
        sending, "event_body", lambda d, w: 1 / 0 if d.review_id == broken else event_body(d, w)
    )
    webhooks_send()
    assert statuses(receiver) == [(sound, "rejected")]
    assert Delivery.objects.get(review=broken).fault == "internal"


@pytest.mark.parametrize("stop", ["revoke", "expire", "delete"])
def test_client_without_a_working_key_hears_nothing(forum, receiver, post, decide, stop):
    decide(post())
    if stop == "expire":
        Client.objects.update(expires_at=timezone.now())
    else:
        (client_revoke if stop == "revoke" else client_delete)(forum, author="test")
    webhooks_send()
    assert receiver.requests == []


def test_erasure_takes_a_users_events_with_it(client, forum, receiver, post, decide):
    decide(post(user="leaving"))
    kept = decide(post(user="staying"))
    client.delete("/api/v1/reviews?user=leaving", headers=forum.headers)
    assert [delivery.review_id for delivery in Delivery.objects.all()] == [kept]


def test_rows_that_release_1_0_deleted_are_followed(receiver, post, decide):
    decide(post())
    webhooks_send()
    decide(post())
    with connection.cursor() as cursor:
        cursor.execute("DELETE FROM detection_review")
        webhooks_send()
        webhooks_prune()
        assert (len(receiver.requests), Delivery.objects.count()) == (1, 0)
        cursor.execute("DELETE FROM detection_client_allowed_policies")
        cursor.execute("DELETE FROM detection_client")
    webhooks_prune()
    assert not Webhook.objects.exists()


def test_log_is_kept_for_30_days(post, decide):
    ids = {days: decide(post()) for days in (29, 31)}
    for days, review_id in ids.items():
        Delivery.objects.filter(review=review_id).update(
            created_at=timezone.now() - timedelta(days)
        )
    webhooks_prune()
    assert Delivery.objects.get().review_id == ids[29]


def test_hits_are_cut_to_bound_the_body(receiver, post, decide):
    decide(post("赌博，" * 1000))
    webhooks_send()
    data = receiver.events[0]["data"]
    assert len(receiver.requests[0].body) <= MAX_BODY_BYTES
    assert (len(data["hits"]), data["hits_truncated"]) == (500, True)
