"""What must hold for a real server, with Celery or without."""

from tests.live_server import wait_until
from tests.webhooks.receiver import Receiver

# Clients with a webhook each, and a decision for each. The server's scheduled job finds those.
_DECIDE = """
from detection.models import Review
from detection.services.clients import client_create
from detection.services.reviews import reviews_decide
from detection.webhooks.services import webhook_set
from django_celery_beat.models import IntervalSchedule, PeriodicTask
job = PeriodicTask.objects.get(task="webhooks.send")
job.interval = IntervalSchedule.objects.create(every=1, period="seconds")
job.save()
for url in {urls!r}:
    client, _key = client_create(name="app", author="test")
    webhook_set(client, url=url, author="test")
    review = Review.objects.create(client=client, text="text", action="review")
    reviews_decide([review.pk], status="approved", moderator="rita")
"""
# As the passing of time would.
_END_LEASES = """
from django.utils import timezone
from detection.webhooks.models import Webhook
Webhook.objects.update(leased_until=timezone.now())
"""


def check_slow_receivers_and_a_crash(run_python, crash_and_restart):
    """More receivers hang than there are job threads. Then their sender is killed."""
    with Receiver() as slow, Receiver() as quick:
        slow.hang()
        run_python(_DECIDE.format(urls=[slow.url] * 4 + [quick.url]))
        wait_until(lambda: quick.requests and len(slow.requests) >= 4, what="the first attempts")
        crash_and_restart()
        slow.released.set()
        run_python(_END_LEASES)
        wait_until(lambda: len(slow.requests) >= 8, what="the second attempts")
        ids = [request.headers["webhook-id"] for request in slow.requests]
        assert len(set(ids)) == 4
        assert set(ids[4:]) == set(ids[:4])
        assert quick.events[0]["data"]["status"] == "approved"
