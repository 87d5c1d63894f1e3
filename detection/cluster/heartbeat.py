"""Keeps a row about each serving process, for the status page and the metrics."""

import os
import socket
import time
from datetime import datetime

from django.utils import timezone

from detection import live
from detection.cluster.broker.consumer import consumer
from detection.cluster.models import Process

_IDLE_REPORT_SECONDS = 10


def process_name() -> str:
    return f"{socket.gethostname()[:240]}:{os.getpid()}"


class Heartbeat:
    def __init__(self) -> None:
        self._started_at: datetime | None = None
        self._reported: object = None
        self._next_report = 0.0

    def beat(self) -> None:
        """Report when the state has changed, and regularly to show that the process runs."""
        lexicon = live.current() if live.is_ready() else None
        revision = lexicon.revision if lexicon else None
        state = (revision, consumer.last_message_at is None)
        if state == self._reported and time.monotonic() < self._next_report:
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
        self._reported = state
        self._next_report = time.monotonic() + _IDLE_REPORT_SECONDS

    def unregister(self) -> None:
        Process.objects.filter(name=process_name()).delete()


heartbeat = Heartbeat()
