"""Makes one POST to a checked address, in bounded time, and reads only the answer's head."""

import socket
import ssl
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from http.client import HTTPException
from typing import NamedTuple

from urllib3.connection import HTTPConnection, HTTPSConnection
from urllib3.exceptions import HTTPError
from urllib3.util import Url, parse_url

from detection.webhooks.addresses import AddressRefused, checked_addresses
from detection.webhooks.models import Fault

TIMEOUT_SECONDS = 15.0
# For the look-up, for each address and for TLS, so that a dead address leaves time for the next.
_STEP_SECONDS = 5.0
_CONNECTION_FAILURES = (OSError, HTTPError, HTTPException, ValueError)


class Answer(NamedTuple):
    status: int | None = None
    fault: str = ""
    retry_after: int = 0

    @property
    def is_success(self) -> bool:
        return self.status is not None and 200 <= self.status < 300


class _NoAnswer(Exception):
    """Ends an attempt. Its argument is the `Fault`."""


def post(url: str, body: bytes, headers: dict[str, str]) -> Answer:
    """Send the request, through no proxy and following no redirect."""
    deadline, parts = time.monotonic() + TIMEOUT_SECONDS, parse_url(url)
    try:
        with closing(_connect(parts, deadline)) as connection:
            headers = headers | {"Host": str(parts.netloc), "Connection": "close"}
            return _exchange(connection, parts.request_uri, body, headers, deadline)
    except _NoAnswer as error:
        return Answer(fault=error.args[0])


def _look_up(host: str) -> list[str]:
    # In a thread, because the system's resolver takes no time-out.
    executor = ThreadPoolExecutor(1)
    try:
        return executor.submit(checked_addresses, host).result(_STEP_SECONDS)
    except AddressRefused:
        raise _NoAnswer(Fault.REFUSED) from None
    except (OSError, UnicodeError):
        raise _NoAnswer(Fault.UNKNOWN_HOST) from None
    finally:
        executor.shutdown(wait=False)


def _connect(parts: Url, deadline: float) -> HTTPConnection:
    """Connect to an address that was checked. A second look-up of the name could give another."""
    name = str(parts.host).strip("[]")
    for address in _look_up(name):
        # Connecting and the TLS handshake may each take this long.
        timeout = min(_STEP_SECONDS, (deadline - time.monotonic()) / 2)
        if timeout <= 0:
            break
        connection = (
            HTTPSConnection(address, parts.port or 443, timeout=timeout, server_hostname=name)
            if parts.scheme == "https"
            else HTTPConnection(address, parts.port or 80, timeout=timeout)
        )
        try:
            connection.connect()
        except _CONNECTION_FAILURES as error:
            connection.close()
            if isinstance(error, ssl.SSLError | ValueError):
                raise _NoAnswer(Fault.TLS) from None
        else:
            return connection
    raise _NoAnswer(Fault.NO_CONNECTION)


def _exchange(
    connection: HTTPConnection, target: str, body: bytes, headers: dict[str, str], deadline: float
) -> Answer:
    # A socket's time-out starts again at each byte, so it would not stop an answer that trickles.
    timer = threading.Timer(deadline - time.monotonic(), _shut_down, [connection.sock])
    timer.daemon = True
    timer.start()
    connection.timeout = TIMEOUT_SECONDS
    try:
        connection.request("POST", target, body, headers, preload_content=False)
        with closing(connection.getresponse()) as response:
            wait = response.headers.get("Retry-After", "")
            seconds = int(wait) if wait.isdecimal() and len(wait) < 10 else 0
            answer = Answer(response.status, retry_after=seconds)
    except _CONNECTION_FAILURES:
        answer = Answer(fault=Fault.BAD_ANSWER)
    finally:
        timer.cancel()
    return answer if time.monotonic() < deadline else Answer(fault=Fault.TIMEOUT)


def _shut_down(sock: socket.socket) -> None:
    with suppress(OSError):
        sock.shutdown(socket.SHUT_RDWR)
