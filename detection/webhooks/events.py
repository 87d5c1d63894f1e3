"""Writes an event's body and signs it."""

from datetime import UTC
from typing import Any

import orjson
import standardwebhooks
from django.utils import timezone

from detection.api.shapes import ReviewSerializer
from detection.checking.hiding import hidden_closure, without_hidden
from detection.models import Review
from detection.webhooks.models import Delivery, Event, Webhook

MAX_BODY_BYTES = 100_000


def event_body(delivery: Delivery, webhook: Webhook) -> bytes:
    """Return the JSON to send. Raise Review.DoesNotExist if the event's text is gone."""
    data = {} if delivery.event == Event.TEST else _review_data(delivery, webhook)
    moment = delivery.created_at.astimezone(UTC)
    event = {"type": delivery.event, "timestamp": moment, "data": data}
    body = orjson.dumps(event, option=orjson.OPT_UTC_Z)
    while len(body) > MAX_BODY_BYTES and data.get("hits"):
        data.update(hits=data["hits"][: len(data["hits"]) // 2], hits_truncated=True)
        body = orjson.dumps(event, option=orjson.OPT_UTC_Z)
    return body


def _review_data(delivery: Delivery, webhook: Webhook) -> dict[str, Any]:
    own = Review.objects.filter(client_id=webhook.client_id).defer("text")
    review = own.get(pk=delivery.review_id or 0)
    # The text may have been decided again since. That is another event.
    review.status, review.decided_at = delivery.status, delivery.decided_at
    hidden = hidden_closure(webhook.client.hidden_fields)
    return without_hidden(ReviewSerializer(review).data, hidden)


def signed_headers(delivery: Delivery, webhook: Webhook, body: bytes) -> dict[str, str]:
    now = timezone.now()
    secrets = [webhook.secret, *([webhook.previous_secret] if webhook.has_previous_secret else [])]
    signatures = (
        standardwebhooks.Webhook(secret).sign(delivery.message_id, now, body.decode())
        for secret in secrets
    )
    return {
        "Content-Type": "application/json",
        "User-Agent": "Wordguard",
        "webhook-id": delivery.message_id,
        "webhook-timestamp": str(int(now.timestamp())),
        "webhook-signature": " ".join(signatures),
    }
