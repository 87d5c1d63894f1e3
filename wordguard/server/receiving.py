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
_MIN_BYTES_A_SECOND = 1000
# For all of a worker's long bodies together. The rest go to temporary files.
_MEMORY_BYTES = 64 * 1024 * 1024


class BodyTimeout(APIException):
    status_code = 408
    default_detail = f"The request body did not arrive: it stalled for {STALL_SECONDS} seconds."


class BodyReceiver:
    """Buffers one worker's request bodies, within a bound on their total size."""

    def __init__(self) -> None:
        self._upload_bytes = upload_limit() + MAX_BODY_BYTES
        self._max_held_bytes = 2 * self._upload_bytes + 16 * MAX_BODY_BYTES
        self._held_bytes = 0

    @staticmethod
    async def short_body(protocol: HTTPProtocol, length: int) -> IO[bytes]:
        try:
            async with asyncio.timeout(STALL_SECONDS):
                return BytesIO(await protocol())
        except TimeoutError:
            raise BodyTimeout from None
        except ProtocolClosed:
            raise _cut_off(length) from None

    @asynccontextmanager
    async def long_body(
        self, protocol: HTTPProtocol, environ: dict[str, Any]
    ) -> AsyncIterator[IO[bytes]]:
        """A body of any or unknown length. Sets CONTENT_LENGTH to the size that was kept."""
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
            async for chunk in _chunks(protocol, stated_length(environ), read_limit):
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
        """Returns a failure instead of raising it, since the rest must still be read."""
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


async def _chunks(protocol: HTTPProtocol, length: int, read_limit: float) -> AsyncIterator[bytes]:
    """Yields the body's chunks. Fails if it stalls, trickles or is cut off."""
    clock = asyncio.get_running_loop().time
    deadline, received = clock() + STALL_SECONDS, 0
    chunks = aiter(protocol)
    while received <= read_limit:
        try:
            async with asyncio.timeout_at(deadline):
                chunk = await anext(chunks)
        except TimeoutError:
            raise BodyTimeout from None
        except StopAsyncIteration:
            break
        received += len(chunk)
        deadline = min(clock() + STALL_SECONDS, deadline + len(chunk) / _MIN_BYTES_A_SECOND)
        yield chunk
    if received < length:
        raise _cut_off(length)


def _cut_off(length: int) -> ParseError:
    return ParseError(f"The request body ended before its Content-Length of {length}.")
