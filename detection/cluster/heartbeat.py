"""Each serving process keeps a row about itself, for the status page and the metrics."""

import os
import socket
import time
from datetime import datetime

from django.utils import timezone

from detection import live
from detection.cluster.broker.consumer import consumer
from detection.cluster.models import Process

_QUIET_REPORT_SECONDS = 10


def process_name() -> str:
    return f"{socket.gethostname()[:240]}:{os.getpid()}"


class Heartbeat:
    def __init__(self) -> None:
        self._started_at: datetime | None = None
        self._reported: object = None
        self._next_report = 0.0

    def beat(self) -> None:
        """Report when there is news, and now and then to show that the process lives."""
        lexicon = live.current() if live.is_ready() else None
        revision = lexicon.revision if lexicon else None
        news = (revision, consumer.last_message_at is None)
        if news == self._reported and time.monotonic() < self._next_report:
            return
        self._started_at = self._started_at or timezone.now()
        report = {
            "started_at": self._started_at,
            "seen_at": timezone.now(),
            "revision": revision,
            "words": len(lexicon) if lexicon else 0,
            "last_message_at": consumer.last_message_at,
        }
        if not Process.objects.filter(name=process_name()).update(**report):
            Process.objects.create(name=process_name(), **report)
        self._reported = news
        self._next_report = time.monotonic() + _QUIET_REPORT_SECONDS

    def sign_off(self) -> None:
        Process.objects.filter(name=process_name()).delete()


heartbeat = Heartbeat()
