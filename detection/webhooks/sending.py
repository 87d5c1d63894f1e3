"""Empties the outbox.

Each webhook that has events due gets a thread, which holds the webhook's lease in the database.
So a slow receiver occupies no job thread and no Celery process, and delays only its own events.
An event stays in the outbox until its answer is stored. If its process dies before that, the
lease runs out and the event is sent again.
"""

import logging
from contextlib import closing
from datetime import datetime, timedelta
from functools import partial
from typing import Any

from django.conf import settings
from django.db import connection
from django.db.models import Exists, F, OuterRef, Q, QuerySet
from django.utils import timezone

from detection.models import Review
from detection.webhooks import transport
from detection.webhooks.events import event_body, signed_headers
from detection.webhooks.history import recorded
from detection.webhooks.models import Delivery, Event, Fault, Webhook
from lexicon.jobs.threads import run_safely, spawn
from lexicon.outages import DATABASE_FAILURES

logger = logging.getLogger(__name__)

# The schedule that Standard Webhooks suggests: ten attempts in a little over three days.
RETRY_DELAYS = (
    timedelta(seconds=5),
    timedelta(minutes=5),
    timedelta(minutes=30),
    *(timedelta(hours=hours) for hours in (2, 5, 10, 14, 20, 24)),
)
LEASE = timedelta(seconds=2 * transport.TIMEOUT_SECONDS)
_MAX_RETRY_AFTER = timedelta(hours=1)
_GONE = 410


def senders_start() -> None:
    """Start a thread for each webhook that has events due and no sender. It does not wait."""
    idle = _active_webhooks().filter(leased_until__lte=timezone.now())
    for webhook_id in idle.filter(Exists(_due(OuterRef("pk")))).values_list("pk", flat=True):
        if settings.WORDGUARD_JOBS_INLINE:
            _send_due(webhook_id)
        else:
            spawn("Webhook sender", partial(_run_sender, webhook_id))


def _run_sender(webhook_id: int) -> None:
    with closing(connection):
        run_safely(partial(_send_due, webhook_id))


def _active_webhooks() -> QuerySet[Webhook]:
    unexpired = Q(client__expires_at=None) | Q(client__expires_at__gt=timezone.now())
    return Webhook.objects.filter(unexpired, enabled=True, client__revoked_at=None)


def _due(webhook_id: Any) -> QuerySet[Delivery]:
    """Return the events to send now. One waits for earlier ones about its text, to keep order."""
    waiting = Delivery.objects.filter(state=Delivery.State.WAITING)
    earlier = waiting.filter(review=OuterRef("review"), pk__lt=OuterRef("pk"))
    due = waiting.filter(webhook=webhook_id, next_attempt_at__lte=timezone.now())
    return due.exclude(Exists(earlier)).order_by("next_attempt_at", "pk")


def _send_due(webhook_id: int) -> None:
    row = Webhook.objects.filter(pk=webhook_id)
    held = row.filter(leased_until__lte=timezone.now())
    while held.update(leased_until=(until := timezone.now() + LEASE)):
        held = row.filter(leased_until=until)
        # Read again for each event, so that an administrator's edit takes effect at once.
        webhook = _active_webhooks().select_related("client").filter(pk=webhook_id).first()
        delivery = _due(webhook_id).first() if webhook else None
        if webhook and delivery:
            attempt(delivery, webhook)
            continue
        held.update(leased_until=timezone.now())
        # An event that was queued since the last look found the lease taken.
        if not (webhook and _due(webhook_id).exists()):
            return
        held = row.filter(leased_until__lte=timezone.now())


def attempt(delivery: Delivery, webhook: Webhook) -> None:
    """Send one event once, and store what came of it."""
    # Only `update` is used: saving would bring back a row that an erasure deleted meanwhile.
    row = Delivery.objects.filter(pk=delivery.pk)
    try:
        body = event_body(delivery, webhook)
        answer = transport.post(webhook.url, body, signed_headers(delivery, webhook, body))
    except Review.DoesNotExist:
        row.delete()
        return
    except DATABASE_FAILURES:
        raise
    except Exception:
        # It counts as an attempt, or this event would stay first and hold up all the others.
        logger.exception("Webhook delivery %s failed", delivery.pk)
        answer = transport.Answer(fault=Fault.INTERNAL)
    retry_at = None if answer.is_success else _retry_time(delivery, answer)
    ended = Delivery.State.DELIVERED if answer.is_success else Delivery.State.FAILED
    row.update(
        state=Delivery.State.WAITING if retry_at else ended,
        attempts=F("attempts") + 1,
        attempted_at=timezone.now(),
        next_attempt_at=retry_at or timezone.now(),
        http_status=answer.status,
        fault=answer.fault,
    )
    if answer.status == _GONE and delivery.event != Event.TEST:
        with recorded(webhook.client, author="Wordguard", note="HTTP 410"):
            Webhook.objects.filter(pk=webhook.pk, url=webhook.url).update(enabled=False)


def _retry_time(delivery: Delivery, answer: transport.Answer) -> datetime | None:
    if delivery.event == Event.TEST or delivery.attempts >= len(RETRY_DELAYS):
        return None
    asked = min(timedelta(seconds=answer.retry_after), _MAX_RETRY_AFTER)
    return timezone.now() + max(RETRY_DELAYS[delivery.attempts], asked)
