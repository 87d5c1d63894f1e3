import logging
import time
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.core.management import call_command
from django.utils import timezone

from detection import live
from detection.cluster.broker.publisher import publish
from detection.cluster.models import Process
from lexicon import services
from lexicon.jobs import Job, QueueUnavailable, periodic

logger = logging.getLogger(__name__)

_PAUSE_AFTER_FAILURE_SECONDS = 5
_paused_until = 0.0
_publishing = Job(publish, queue="feed", name="changes.publish")


def request_publishing(**kwargs: Any) -> None:
    """Queue the publishing of a commit. If Redis is down, polling or the sweep spreads it."""
    global _paused_until
    if not settings.WORDGUARD_REDIS_URL and not live.is_ready():
        # A command would exit under the publishing thread. A server's sweep does it instead.
        return
    if time.monotonic() >= _paused_until:
        try:
            _publishing.enqueue()
        except QueueUnavailable as error:
            _paused_until = time.monotonic() + _PAUSE_AFTER_FAILURE_SECONDS
            logger.warning("Changes will spread by polling: %s", error)


@periodic("Sweep the outbox", every=10, queue="feed", name="changes.sweep_outbox")
def sweep_outbox() -> None:
    if settings.WORDGUARD_ROCKETMQ_NAMESRV:
        publish(even_if_unchanged=True)


@periodic("Expire words", every=30, queue="feed", name="words.expire")
def expire_words() -> None:
    services.words_expire()


@periodic("Prune old history", every=3600, name="changes.prune")
def prune_history() -> None:
    now = timezone.now()
    if settings.WORDGUARD_HISTORY_DAYS > 0:
        services.changes_prune(before=now - timedelta(days=settings.WORDGUARD_HISTORY_DAYS))
    Process.objects.filter(seen_at__lt=now - timedelta(hours=1)).delete()
    call_command("clearsessions")
