"""Receiving a request's body on the event loop, so that a slow caller holds no thread."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from io import BytesIO
from tempfile import SpooledTemporaryFile
from typing import IO, Any

from granian.rsgi import HTTPProtocol, ProtocolClosed
from rest_framework.exceptions import APIException, ParseError

from detection.api.bodies import MAX_BODY_BYTES, MAX_DISCARDED_BYTES, stated_length
from detection.api.errors import Unavailable
from lexicon.files.uploads import upload_limit

SHORT_BODY_BYTES = 64 * 1024
STALL_SECONDS = 30
_MIN_BYTES_PER_SECOND = 1000
# For all of a worker's long bodies together. The rest go to temporary files.
_MEMORY_BYTES = 64 * 1024 * 1024


class BodyTimeout(APIException):
    status_code = 408
    default_detail = f"The request body did not arrive: it stalled for {STALL_SECONDS} seconds."


class BodyCutOff(ParseError):
    default_detail = "The request body ended before its Content-Length or its last chunk."


class BodyReceiver:
    """Buffers one worker's request bodies, within a bound on their total size."""

    def __init__(self) -> None:
        self._upload_bytes = upload_limit() + MAX_BODY_BYTES
        self._max_held_bytes = 2 * self._upload_bytes + 16 * MAX_BODY_BYTES
        self._held_bytes = 0

    @staticmethod
    async def short_body(protocol: HTTPProtocol) -> bytes:
        try:
            async with asyncio.timeout(STALL_SECONDS):
                return await protocol()
        except TimeoutError:
            raise BodyTimeout from None
        except ProtocolClosed:
            raise BodyCutOff from None

    @asynccontextmanager
    async def long_body(
        self, protocol: HTTPProtocol, environ: dict[str, Any]
    ) -> AsyncIterator[IO[bytes]]:
        """Receive a body of any length, and set CONTENT_LENGTH to the size that was kept."""
        is_upload = environ.get("CONTENT_TYPE", "").lower().startswith("multipart/")
        limit = self._upload_bytes if is_upload else MAX_BODY_BYTES
        # A browser shows our error only if its whole upload was read.
        is_browser = is_upload and not environ["PATH_INFO"].startswith("/api/")
        read_limit = float("inf") if is_browser else limit + MAX_DISCARDED_BYTES
        if stated_length(environ) > read_limit:
            yield BytesIO()  # The view refuses it by its stated length.
            return
        body = SpooledTemporaryFile()  # noqa: SIM115  (closing it fails on a full disk)
        size, tail, failure = 0, b"", None
        try:
            async for chunk in _chunks(protocol, environ, read_limit):
                if size > limit:
                    # The view refuses it, but needs a form's closing boundary to say why.
                    tail = (tail + chunk)[-SHORT_BODY_BYTES:]
                elif not failure:
                    size += len(chunk)
                    self._held_bytes += len(chunk)
                    failure = self._write(body, chunk, size)
            if failure := failure or self._write(body, tail, size):
                raise failure
            environ["CONTENT_LENGTH"] = str(size + len(tail))
            body.seek(0)
            yield body
        finally:
            self._held_bytes -= size
            with suppress(OSError):
                body.close()

    def _write(
        self, body: "SpooledTemporaryFile[bytes]", chunk: bytes, size: int
    ) -> Unavailable | None:
        """Buffer a chunk. Return a failure instead of raising it, as the rest must be read."""
        is_long = size > SHORT_BODY_BYTES
        if is_long and self._held_bytes > self._max_held_bytes:
            return Unavailable("Too many long requests are waiting. Try again shortly.")
        try:
            if is_long and self._held_bytes > _MEMORY_BYTES:
                body.rollover()
            body.write(chunk)
            body.flush()
        except OSError as error:
            return Unavailable(f"The server could not buffer the request: {error.strerror}.")
        return None


async def _chunks(
    protocol: HTTPProtocol, environ: dict[str, Any], read_limit: float
) -> AsyncIterator[bytes]:
    """Yield the body's chunks. Fail if it stalls, trickles or is cut off."""
    # Granian gives an empty chunk for the body's end, for its trailers, and for a read error.
    # In HTTP/2 the caller may send some too, but there the error repeats for ever.
    is_http2 = environ["SERVER_PROTOCOL"] == "HTTP/2"
    max_empty_chunks = 100 if is_http2 else 1 + ("HTTP_TRAILER" in environ)
    clock = asyncio.get_running_loop().time
    deadline, received, empty_chunks = clock() + STALL_SECONDS, 0, 0
    chunks = aiter(protocol)
    while received <= read_limit:
        try:
            async with asyncio.timeout_at(deadline):
                chunk = await anext(chunks)
        except TimeoutError:
            raise BodyTimeout from None
        except StopAsyncIteration:
            break
        empty_chunks = 0 if chunk else empty_chunks + 1
        if empty_chunks > max_empty_chunks:
            raise BodyCutOff
        received += len(chunk)
        deadline = min(clock() + STALL_SECONDS, deadline + len(chunk) / _MIN_BYTES_PER_SECOND)
        yield chunk
    if received < stated_length(environ):
        raise BodyCutOff
