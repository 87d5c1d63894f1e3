"""Failing quickly when the server goes silent instead of refusing.

Otherwise the few requests that need the database would hold every request thread, and the many
that do not would go unanswered.
"""

import os
import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

SILENCE_SECONDS = 2
# A vanished host ends a query in half a minute, where the system's default is two hours.
_KEEPALIVE = {"TCP_KEEPIDLE": 15, "TCP_KEEPINTVL": 5, "TCP_KEEPCNT": 3, "TCP_USER_TIMEOUT": 30_000}


def keep_alive(descriptor: int) -> None:
    # A Unix socket takes no TCP options, and needs none.
    with suppress(OSError), socket.socket(fileno=os.dup(descriptor)) as link:
        link.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
        for name, value in _KEEPALIVE.items():
            if hasattr(socket, name):
                link.setsockopt(socket.IPPROTO_TCP, getattr(socket, name), value)


@contextmanager
def disconnect_on_timeout(descriptor: int) -> Iterator[None]:
    """Limit the time of one exchange. The driver's read timeout would also end long queries."""
    with socket.socket(fileno=os.dup(descriptor)) as link:

        def disconnect() -> None:
            with suppress(OSError):
                link.shutdown(socket.SHUT_RDWR)

        timer = threading.Timer(SILENCE_SECONDS, disconnect)
        timer.daemon = True
        timer.start()
        try:
            yield
        finally:
            timer.cancel()
