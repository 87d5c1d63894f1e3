"""Running the WSGI application behind granian's asynchronous interface, RSGI.

The event loop receives and sends, and checks single short texts itself. A thread is used only while
Django computes an answer.
"""

import asyncio
import logging
import sys
import weakref
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from functools import lru_cache
from io import BytesIO
from itertools import chain
from tempfile import NamedTemporaryFile
from typing import IO, Any, NamedTuple

import orjson
from django.conf import settings
from django.core.handlers.wsgi import WSGIRequest
from django.http import HttpResponse
from django.middleware.security import SecurityMiddleware
from granian.rsgi import HTTPProtocol, Scope
from rest_framework.exceptions import APIException

from detection.api import moderations
from detection.api.bodies import stated_length
from detection.api.direct import drf_error_body
from detection.api.errors import Unavailable
from detection.api.inline import InlineDetector, is_inline
from detection.urls import PROBE_REQUESTS
from wordguard.server.receiving import SHORT_BODY_BYTES, BodyCutOff, BodyReceiver

logger = logging.getLogger(__name__)

LONG_QUEUE_SECONDS = 30
_DOWNLOAD_MEMORY_BYTES = 4 * 1024 * 1024
# Granian opens a file by name just after it is given it, and needs the name no longer.
_DOWNLOAD_OPEN_SECONDS = 10


class _Response(NamedTuple):
    status: int
    headers: list[tuple[str, str]]
    body: bytes | IO[bytes]


class Bridge:
    """An RSGI application. Long requests have threads of their own, and probes need none."""

    def __init__(self, application: Callable[..., Any], threads: int) -> None:
        self._application = application
        self._receiver = BodyReceiver()
        long_threads = max(1, threads // 2)
        self._pool = ThreadPoolExecutor(threads, "request")
        self._detector = InlineDetector(self._pool)
        self._long_pool = ThreadPoolExecutor(long_threads, "long-request")
        self._free_long_threads = asyncio.Semaphore(long_threads)

    async def __rsgi__(self, scope: Scope, protocol: HTTPProtocol) -> None:
        environ = _environ(scope)
        try:
            status, headers, body = await self._respond(protocol, environ)
        except APIException as error:
            status, headers, body = _refusal(environ, error)
        except Exception:
            # Granian's own log would print the error's message, which can quote a user's text.
            logger.exception("Internal Server Error")
            status, headers, body = _refusal(environ, APIException())
        # Granian adds no length to a file, and a caller needs it to notice a cut-off download.
        size = len(body) if isinstance(body, bytes) else body.tell()
        if size and "Content-Length" not in dict(headers):
            headers.append(("Content-Length", str(size)))
        if scope.method == "HEAD":
            # Granian drops the body by itself only in HTTP/1.
            protocol.response_empty(status, headers)
        elif isinstance(body, bytes):
            protocol.response_bytes(status, headers, body)
        else:
            protocol.response_file(status, headers, body.name)
            # A finalizer also runs at exit, and the timer does not.
            delete = weakref.finalize(self, body.close)
            asyncio.get_running_loop().call_later(_DOWNLOAD_OPEN_SECONDS, delete)

    async def _respond(self, protocol: HTTPProtocol, environ: dict[str, Any]) -> _Response:
        length = stated_length(environ)
        is_chunked = environ.pop("HTTP_TRANSFER_ENCODING", None)
        # HTTP/2 needs neither header to send a body.
        is_unstated = "CONTENT_LENGTH" not in environ and environ["SERVER_PROTOCOL"] == "HTTP/2"
        if length > SHORT_BODY_BYTES or is_chunked or is_unstated:
            disconnect = asyncio.ensure_future(protocol.client_disconnect())
            try:
                async with self._receiver.long_body(protocol, environ) as environ["wsgi.input"]:
                    return await self._run(environ, disconnect.done)
            finally:
                disconnect.cancel()
        body = await self._receiver.short_body(protocol)
        if is_inline(environ, body) and (answer := await self._detector.answer(environ, body)):
            return _Response(200, [*_usual_headers(environ)], answer)
        environ["wsgi.input"] = BytesIO(body)
        return await self._run(environ)

    async def _run(
        self, environ: dict[str, Any], has_left: Callable[[], bool] = lambda: False
    ) -> _Response:
        loop = asyncio.get_running_loop()
        if stated_length(environ) <= SHORT_BODY_BYTES:
            if (environ["REQUEST_METHOD"], environ["PATH_INFO"]) in PROBE_REQUESTS:
                return self._call(environ)
            return await loop.run_in_executor(self._pool, self._call, environ)
        try:
            async with asyncio.timeout(LONG_QUEUE_SECONDS):
                await self._free_long_threads.acquire()
        except TimeoutError:
            raise Unavailable("Too many long requests are waiting. Try again shortly.") from None
        try:
            # Callers that time out and try again would otherwise fill the queue with useless work.
            if has_left():
                raise BodyCutOff
            return await loop.run_in_executor(self._long_pool, self._call, environ)
        finally:
            self._free_long_threads.release()

    def _call(self, environ: dict[str, Any]) -> _Response:
        started: list[Any] = []
        with closing(self._application(environ, lambda *head: started.extend(head))) as response:
            body = _download(response) if response.streaming else b"".join(response)
        return _Response(int(started[0][:3]), started[1], body)


def _download(pieces: Iterable[bytes]) -> bytes | IO[bytes]:
    """Collect a streamed answer, in a temporary file if it is large.

    Granian's own streams buffer without bound for a slow caller, and cannot signal a failure.
    """
    rest: Iterator[bytes] = iter(pieces)
    start = bytearray()
    while len(start) <= _DOWNLOAD_MEMORY_BYTES:
        if (piece := next(rest, None)) is None:
            return bytes(start)
        start += piece
    try:
        with ExitStack() as on_failure:
            file = on_failure.enter_context(NamedTemporaryFile(prefix="wordguard-download-"))
            file.writelines(chain([start], rest))
            file.flush()
            on_failure.pop_all()
    except OSError as error:
        raise Unavailable(f"The download could not be written: {error.strerror}.") from None
    return file


def _environ(scope: Scope) -> dict[str, Any]:
    server_name, _, server_port = scope.server.rpartition(":")
    environ = {
        "REQUEST_METHOD": scope.method,
        "SCRIPT_NAME": "",
        # WSGI carries bytes as Latin-1.
        "PATH_INFO": scope.path.encode().decode("latin-1"),
        "QUERY_STRING": scope.query_string.encode().decode("latin-1"),
        "SERVER_PROTOCOL": f"HTTP/{scope.http_version}",
        "SERVER_NAME": server_name,
        "SERVER_PORT": server_port,
        "REMOTE_ADDR": scope.client.rpartition(":")[0].strip("[]"),
        "wsgi.version": (1, 0),
        "wsgi.url_scheme": scope.scheme,
        "wsgi.errors": sys.stderr,
        "wsgi.multithread": True,
        "wsgi.multiprocess": True,
        "wsgi.run_once": False,
    }
    for name, value in scope.headers.items():
        if "_" in name:  # X_Forwarded_For must not pass for the proxy's X-Forwarded-For.
            continue
        key = name.upper().replace("-", "_")
        if key in ("CONTENT_TYPE", "CONTENT_LENGTH"):
            environ.setdefault(key, value)
        elif (key := f"HTTP_{key}") in environ:
            environ[key] = f"{environ[key]}{';' if name == 'cookie' else ','}{value}"
        else:
            environ[key] = value
    if scope.authority:
        environ.setdefault("HTTP_HOST", scope.authority)
    return environ


def _usual_headers(environ: dict[str, Any]) -> tuple[tuple[str, str], ...]:
    """Return the headers that Django gives a JSON answer of the API."""
    proxy_header = settings.SECURE_PROXY_SSL_HEADER
    forwarded = environ.get(proxy_header[0]) if proxy_header else None
    return _headers_for(environ["wsgi.url_scheme"], forwarded)


@lru_cache(maxsize=16)
def _headers_for(scheme: str, forwarded: str | None) -> tuple[tuple[str, str], ...]:
    environ = {"REQUEST_METHOD": "POST", "wsgi.input": BytesIO(), "wsgi.url_scheme": scheme}
    if settings.SECURE_PROXY_SSL_HEADER and forwarded is not None:
        environ[settings.SECURE_PROXY_SSL_HEADER[0]] = forwarded
    response = HttpResponse(content_type="application/json")
    SecurityMiddleware(lambda request: response).process_response(WSGIRequest(environ), response)
    return tuple(response.items())


def _refusal(environ: dict[str, Any], error: APIException) -> _Response:
    is_openai = environ["PATH_INFO"].startswith("/v1/")
    error_body = moderations.error_body if is_openai else drf_error_body
    headers = [*_usual_headers(environ)]
    if isinstance(error, Unavailable):
        logger.warning("Refused a request: %s", error)
        headers.append(("Retry-After", str(error.wait)))
    else:
        headers.append(("Connection", "close"))
    return _Response(error.status_code, headers, orjson.dumps(error_body(error)))
