from typing import Any

from django import template

from detection.models import Client
from detection.webhooks.selectors import webhook_shown

register = template.Library()


@register.inclusion_tag("webhooks/card.html", takes_context=True)
def webhook_card(context: template.Context, client: Client) -> dict[str, Any]:
    """Show a webhook's status, test button and latest deliveries on its client's page."""
    return {"perms": context["perms"], **webhook_shown(client, page_size=10)}
