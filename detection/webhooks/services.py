"""Writes webhooks, and puts events in their outbox."""

import logging
from datetime import timedelta
from functools import partial
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import Exists, F, OuterRef
from django.utils import timezone

from detection import live
from detection.models import Client, Review
from detection.models.review import DECIDED
from detection.webhooks.history import recorded
from detection.webhooks.models import Delivery, Event, Webhook, new_secret
from detection.webhooks.sending import attempt
from detection.webhooks.tasks import webhooks_send
from lexicon.jobs import QueueUnavailable, threads

logger = logging.getLogger(__name__)

SECRET_OVERLAP = timedelta(hours=24)
_ROWS_PER_STATEMENT = 500


def decisions_queue(*, ids: list[int], **kwargs: Any) -> None:
    """Queue an event for each of these texts whose client has a webhook. Call it as they change."""
    webhooks = dict(Webhook.objects.filter(client__revoked_at=None).values_list("client", "pk"))
    if not webhooks:
        return
    reviews = Review.objects.filter(pk__in=ids).order_by("pk")
    deliveries = [
        Delivery(
            webhook_id=webhooks[client_id],
            event=Event.DECIDED if status in DECIDED else Event.REOPENED,
            review_id=pk,
            status=status,
            decided_at=decided_at,
        )
        for pk, client_id, status, decided_at in reviews.values_list(
            "pk", "client", "status", "decided_at"
        )
        if client_id in webhooks
    ]
    if Delivery.objects.bulk_create(deliveries, batch_size=_ROWS_PER_STATEMENT):
        _send_after_commit()


def _send_after_commit() -> None:
    # A command would exit under the sending thread. The scheduled job sends its events instead.
    if live.is_ready() and not settings.WORDGUARD_JOBS_INLINE:
        # From a job thread, so that a silent Redis does not hold up the reviewer.
        transaction.on_commit(partial(threads.submit, _request_sending))


def _request_sending() -> None:
    try:
        webhooks_send.enqueue()
    except QueueUnavailable as error:
        logger.warning("Webhooks wait for the scheduled job: %s", error)


def webhook_set(client: Client, *, url: str, enabled: bool = True, author: str) -> Webhook:
    """Create or edit a client's webhook. What waits is then due. Raises ValidationError."""
    with recorded(client, author=author):
        webhook = Webhook.objects.filter(client=client).first() or Webhook(client=client)
        webhook.url, webhook.enabled = url, enabled
        webhook.full_clean()
        webhook.save(update_fields=["url", "enabled"] if webhook.pk else None)
        _make_waiting_due(webhook)
    return webhook


def webhook_replace_secret(webhook: Webhook, *, author: str) -> None:
    """Make a new secret. Events carry the present one's signature too, for `SECRET_OVERLAP`."""
    with recorded(webhook.client, author=author):
        # A repeated request changes nothing, or it would drop the secret that the receiver has.
        Webhook.objects.filter(pk=webhook.pk, secret=webhook.secret).update(
            previous_secret=webhook.secret,
            secret=new_secret(),
            previous_secret_expires_at=timezone.now() + SECRET_OVERLAP,
        )


def webhook_delete(webhook: Webhook, *, author: str) -> None:
    with recorded(webhook.client, author=author):
        Webhook.objects.filter(pk=webhook.pk).delete()


def webhook_test(webhook: Webhook) -> Delivery | None:
    """Send a test event now, once. Return it, or None if the webhook was removed meanwhile."""
    # Not waiting, so that no sender takes it too.
    delivery = webhook.deliveries.create(event=Event.TEST, state=Delivery.State.FAILED)
    attempt(delivery, webhook)
    return Delivery.objects.filter(pk=delivery.pk).first()


@transaction.atomic
def deliveries_retry(webhook: Webhook) -> int:
    """Make the waiting and the failed events due, and count them.

    A failed event is left if its text has a later one, which it would overturn.
    """
    later = Delivery.objects.filter(review=OuterRef("review"), pk__gt=OuterRef("pk"))
    failed = webhook.deliveries.filter(~Exists(later), state=Delivery.State.FAILED)
    ids = list(failed.exclude(event=Event.TEST).values_list("pk", flat=True))
    for start in range(0, len(ids), _ROWS_PER_STATEMENT):
        some = Delivery.objects.filter(pk__in=ids[start : start + _ROWS_PER_STATEMENT])
        some.update(state=Delivery.State.WAITING, attempts=0)
    return _make_waiting_due(webhook)


def _make_waiting_due(webhook: Webhook) -> int:
    waiting = webhook.deliveries.filter(state=Delivery.State.WAITING)
    _send_after_commit()
    return waiting.update(next_attempt_at=F("created_at"))
