from datetime import timedelta

from django.db.models import Exists, OuterRef
from django.utils import timezone

from detection.models import Client, Review
from detection.services.reviews import delete_rows
from detection.webhooks.models import Delivery, Webhook
from detection.webhooks.sending import senders_start
from lexicon.jobs import periodic

RETENTION = timedelta(days=30)


# On the queue for quick jobs, since it only starts threads.
@periodic("Send webhooks", every=10, queue="feed", name="webhooks.send")
def webhooks_send() -> None:
    senders_start()


@periodic("Prune old webhook deliveries", every=3600, name="webhooks.prune")
def webhooks_prune() -> None:
    delete_rows(Delivery.objects.filter(created_at__lt=timezone.now() - RETENTION))
    # A process of release 1.0 deletes texts and clients, and leaves these rows.
    has_text = Exists(Review.objects.filter(pk=OuterRef("review")))
    delete_rows(Delivery.objects.filter(~has_text, review__isnull=False))
    delete_rows(Webhook.objects.exclude(Exists(Client.objects.filter(pk=OuterRef("client")))))
