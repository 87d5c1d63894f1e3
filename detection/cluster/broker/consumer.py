"""Receiving the broadcast in a serving process."""

import logging
import time
from contextlib import closing
from datetime import datetime
from functools import partial

from django.utils import timezone

from detection import live
from detection.cluster.broker import routes
from detection.cluster.broker.messages import Message
from detection.cluster.broker.native import BrokerError
from detection.cluster.broker.parent import Client
from detection.cluster.models import Outbox
from lexicon.jobs.threads import run_safely

logger = logging.getLogger(__name__)

# The outbox sweep broadcasts every ten seconds, so a longer silence may be a fault.
_SILENCE_SECONDS = 12
# Each start costs processor time and leaves a log file.
_SECONDS_BETWEEN_STARTS = 10


class Consumer:
    def __init__(self) -> None:
        self.last_message_at: datetime | None = None
        self._last_problem = ""
        self._next_start = 0.0

    def run(self) -> None:
        """Apply messages for as long as RocketMQ works. Call it again when it returns."""
        if time.monotonic() < self._next_start:
            return
        try:
            self._consume()
        except BrokerError as error:
            if str(error) != self._last_problem:
                logger.warning("Changes will arrive by polling: %s %s", error, error.fix)
            self._last_problem = str(error)

    def _consume(self) -> None:
        # A client that starts before its topic exists takes 40 seconds to notice it. One whose
        # group is missing asks the broker again and again, without a pause.
        routes.probe_group()
        key = Outbox.objects.get(pk=1).signing_key
        self._next_start = time.monotonic() + _SECONDS_BETWEEN_STARTS
        with closing(Client("consumer")) as client:
            # A new consumer gets only later messages.
            run_safely(live.catch_up)
            while True:
                run_safely(partial(self._handle, _next_message(client), key))

    def _handle(self, body: bytes, key: str) -> None:
        try:
            message = Message.decode(body, key)
        except ValueError as error:
            logger.warning("Ignored a message on the topic: %s", error)
            return
        self.last_message_at = timezone.now()
        self._last_problem = ""
        live.receive(message.revision, [message.change] if message.change else [])


def _next_message(client: Client) -> bytes:
    """Wait for a message. Raise BrokerError if a fault explains the silence."""
    offsets = set()
    while not client.poll(_SILENCE_SECONDS):
        offsets.add(routes.probe_group())
        # The client may be stuck, or still be calling an address that the servers have left.
        if len(offsets) > 1 and not client.poll(1):
            raise BrokerError("RocketMQ's client has stopped receiving, and will be replaced.")
    body: bytes = client.receive()
    return body


consumer = Consumer()
