"""Records a webhook's edits in the history, as changes of its client. The secret is left out."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.utils.translation import gettext_noop

from detection.models import Client
from detection.webhooks.models import Webhook
from lexicon.models import Snapshot
from lexicon.services import change_record, journal

_ADDRESS, _ENABLED = gettext_noop("webhook address"), gettext_noop("webhook is on")
_OLD_SECRET = gettext_noop("previous webhook secret works until")


@contextmanager
def recorded(client: Client, *, author: str, note: str = "") -> Iterator[None]:
    """Run a block that edits a client's webhook in a transaction, and record what it changed."""
    with journal(author, note):
        before = _snapshot(client)
        yield
        if (after := _snapshot(client)) != before:
            change_record(
                subject="client",
                subject_id=client.pk,
                label=str(client),
                before=before,
                after=after,
                author=author,
            )


def _snapshot(client: Client) -> Snapshot:
    webhook = Webhook.objects.filter(client=client).first()
    until = webhook.previous_secret_expires_at if webhook else None
    return {
        _ADDRESS: webhook.address if webhook else None,
        _ENABLED: webhook.enabled if webhook else None,
        _OLD_SECRET: until.isoformat() if until else None,
    }
