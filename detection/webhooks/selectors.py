"""What the console shows of a client's webhook."""

from typing import Any

from django.core.paginator import Paginator
from django.db.models import Count
from django.utils import timezone

from detection.models import Client
from detection.webhooks.models import Webhook


def webhook_of(client: Client) -> Webhook | None:
    return Webhook.objects.select_related("client").filter(client=client).first()


def webhook_shown(
    client: Client, *, page_size: int, page: str | None = None, state: str = ""
) -> dict[str, Any]:
    """Return the context for a webhook's status and for a page of its log, newest first."""
    webhook = webhook_of(client)
    if webhook is None:
        return {"client": client, "webhook": None}
    log = webhook.deliveries.filter(state=state) if state else webhook.deliveries.all()
    has_expired = client.expires_at is not None and client.expires_at <= timezone.now()
    return {
        "client": client,
        "webhook": webhook,
        "is_key_stopped": has_expired or client.revoked_at is not None,
        "counts": dict(webhook.deliveries.values_list("state").annotate(Count("pk"))),
        "deliveries": Paginator(log.order_by("-pk"), page_size).get_page(page),
    }
