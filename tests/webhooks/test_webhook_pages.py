import logging

import pytest
from django.contrib.auth.models import Permission, User

from detection.webhooks.models import Delivery, Webhook
from detection.webhooks.tasks import webhooks_send
from lexicon.models import Batch, Change
from wordguard.logs import RedactingFormatter

BUTTONS = ("", "test/", "retry/", "secret/", "remove/")


@pytest.fixture
def console(client_as):
    return client_as("Administrator")


@pytest.fixture
def page(forum):
    return f"/admin/detection/client/{forum.pk}/webhook/"


def test_administrator_sets_the_address_and_tests_it(console, forum, page, receiver):
    saved = console.post(page, {"url": receiver.url, "enabled": "on"}, follow=True)
    secret = Webhook.objects.get().secret
    assert secret in saved.text
    assert "was delivered: HTTP 204" in console.post(f"{page}test/", follow=True).text
    assert receiver.requests[0].verified(secret)["type"] == "webhook.test"

    clients_page = console.get(f"/admin/detection/client/{forum.pk}/change/").text
    assert receiver.requests[0].headers["webhook-id"] in clients_page
    assert "Send a test event" in clients_page
    assert secret not in clients_page


def test_failed_test_names_its_cause_and_is_not_retried(console, webhook, page, receiver):
    receiver.status = 302
    assert "Redirects are not followed" in console.post(f"{page}test/", follow=True).text
    console.post(f"{page}retry/")
    webhooks_send()
    assert len(receiver.requests) == 1


@pytest.mark.parametrize(
    ("url", "error"), [("ftp://127.0.0.1/", "Write an address"), ("x" * 501, "at most 500")]
)
def test_bad_address_changes_nothing(console, webhook, page, url, error):
    assert error in console.post(page, {"url": url}).text
    assert Webhook.objects.get().url == webhook.url


@pytest.mark.parametrize("role", ["Reviewer", "Lexicon editor"])
def test_other_roles_are_refused(client_as, webhook, page, role):
    console = client_as(role)
    assert console.get(page).status_code == 403
    assert {console.post(page + button).status_code for button in BUTTONS} == {403}
    assert "forum" not in console.get("/admin/lexicon/batch/").text


def test_viewer_sees_the_log_but_no_secret(client_as, webhook, page):
    Webhook.objects.update(url=f"{webhook.url}?token=hunter2")
    console = client_as(None)
    allowed = Permission.objects.filter(
        codename__in=["view_client", "change_client", "view_webhook"]
    )
    User.objects.latest("pk").user_permissions.set(allowed)
    shown = console.get(page).text
    assert webhook.url in shown
    assert "whsec_" not in shown
    assert "hunter2" not in shown
    assert {console.post(page + button).status_code for button in BUTTONS} == {403}


def test_both_secrets_work_after_a_replacement_that_was_sent_twice(
    console, webhook, page, receiver
):
    for _ in range(2):
        console.post(f"{page}secret/", {"version": webhook.secret_version})
    console.post(f"{page}test/")
    secrets = {webhook.secret, Webhook.objects.get().secret}
    assert [receiver.requests[0].verified(each)["type"] for each in secrets] == ["webhook.test"] * 2

    Webhook.objects.update(previous_secret_expires_at=Delivery.objects.get().created_at)
    console.post(f"{page}test/")
    assert len(receiver.requests[1].headers["webhook-signature"].split()) == 1


def test_history_records_each_edit_without_secrets(console, page, receiver):
    console.post(page, {"url": f"{receiver.url}?token=hunter2", "enabled": "on"})
    console.post(f"{page}secret/", {"version": "first"})
    console.post(f"{page}remove/")
    assert not Webhook.objects.exists()
    stored = str(list(Change.objects.values()))
    assert "whsec_" not in stored
    assert "hunter2" not in stored
    removed, replaced, created = (
        console.get(f"/admin/lexicon/batch/{batch.pk}/change/").text
        for batch in Batch.objects.order_by("-pk")[:3]
    )
    assert receiver.url in created
    assert "Previous webhook secret works until" in replaced
    assert receiver.url in removed


def test_secret_is_cut_from_the_log(webhook):
    record = logging.makeLogRecord({"msg": f"with {webhook.secret} here"})
    assert RedactingFormatter().format(record) == "with whsec_... here"


def test_log_is_paged_and_filtered(console, webhook, page):
    Delivery.objects.bulk_create(
        Delivery(webhook=webhook, event="webhook.test", state=state)
        for state in ["failed"] * 52 + ["delivered"]
    )
    assert len(console.get(f"{page}?state=failed&page=2").context["deliveries"]) == 2
    assert len(console.get(f"{page}?state=%00&page=x").context["deliveries"]) == 50


def test_client_with_a_webhook_can_be_deleted(console, forum, webhook, post, decide):
    decide(post())
    console.post(f"/admin/detection/client/{forum.pk}/delete/", {"post": "yes"})
    assert (Webhook.objects.count(), Delivery.objects.count()) == (0, 0)
