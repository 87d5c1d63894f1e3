"""Publishing the change log, in order, from the last revision that was published."""

import logging
import os
import threading
from contextlib import nullcontext
from functools import cache

from django.db import connection, transaction

from detection.cluster.broker import routes
from detection.cluster.broker.messages import Message
from detection.cluster.broker.native import BrokerError
from detection.cluster.broker.parent import Client
from detection.cluster.models import Outbox
from detection.live import RevisionUnavailable
from detection.live.log import step_pages
from lexicon.selectors import current_revision

logger = logging.getLogger(__name__)

# More changes than this are announced by one message, and read from the database.
MOST_SINGLE_MESSAGES = 20


def publish(*, even_if_unchanged: bool = False) -> None:
    """Broadcast what is unpublished. What the broker does not take stays for the next run.

    With `even_if_unchanged` the revision is broadcast when nothing is new, which shows processes
    that the broker reaches them and makes up for the loss of a last message.
    """
    # The client tries five times, so a silent broker takes seconds. On SQLite a transaction would
    # stop every writer meanwhile, so there publishers race, and at worst repeat a message.
    with transaction.atomic() if connection.features.has_select_for_update else nullcontext():
        outbox = Outbox.objects.select_for_update().get(pk=1)
        newest = current_revision()
        if newest == outbox.published_revision and not even_if_unchanged:
            return
        try:
            for message in _messages(outbox.published_revision, newest):
                send(message.encode(outbox.signing_key), message.tag)
                outbox.published_revision = message.revision
        except BrokerError as error:
            logger.warning("Changes will spread by polling: %s", error)
        outbox.save(update_fields=["published_revision"])


def send(body: bytes, tag: str) -> None:
    _producer(os.getpid()).send(body, tag)


def _messages(published: int, newest: int) -> list[Message]:
    if 0 < newest - published <= MOST_SINGLE_MESSAGES:
        try:
            pages = step_pages(published, newest)
            return [Message(step.revision, step) for page in pages for step in page]
        except RevisionUnavailable:
            pass
    return [Message(newest)]


class _Producer:
    """Keeps one client running, and replaces it when it has ended or its addresses are old."""

    def __init__(self) -> None:
        self._client: Client | None = None
        self._lock = threading.Lock()

    def send(self, body: bytes, tag: str) -> None:
        with self._lock:
            if not self._client or not self._client.is_running:
                routes.check_resolves(routes.require_route())
                self._client = Client("producer")
            try:
                self._client.send((body, tag))
                self._client.receive()
            except BrokerError:
                if self._client.has_old_addresses():
                    self._client.close()
                raise


@cache
def _producer(pid: int) -> _Producer:
    """Return this process's own producer: one that came through a fork belongs to the parent."""
    return _Producer()
