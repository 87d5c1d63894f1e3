"""What the API needs before, or instead of, the console's middleware."""

import gc
from contextlib import suppress
from typing import Any

from django.core.signals import request_started
from django.dispatch import receiver
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils.http import parse_header_parameters

from detection.api.bodies import BYTES_READ, MAX_BODY_BYTES, MAX_DISCARDED_BYTES, stated_length
from detection.api.direct import View
from detection.urls import SHORTCUTS

_API_PREFIXES = ("/api/", "/v1/", "/beta/")
_MEGABYTE = 1024 * 1024


class ShortcutMiddleware:
    """Answers detection, probes and metrics, which use no session, language or host name."""

    def __init__(self, get_response: View) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        path = request.path_info
        is_api = path.startswith(_API_PREFIXES)
        if is_api and "HTTP_TRANSFER_ENCODING" in request.META:
            _accept_chunked_body(request)
        view = SHORTCUTS.get((request.method or "", path.removesuffix("/")), self.get_response)
        response = view(request)
        if is_api and response.status_code >= 400:
            _discard_body(request)
            if request.META.get(BYTES_READ, 0) > _MEGABYTE:
                # Tracebacks keep earlier refused bodies in cycles, and the collector goes by
                # the number of objects, not by their size.
                gc.collect()
            if response.status_code == 404 and not request.resolver_match:
                return JsonResponse({"detail": "No such route. See /api/docs."}, status=404)
        return response


def _accept_chunked_body(request: HttpRequest) -> None:
    """Let a body with no Content-Length be read, as Node and Java send. Django ignores it."""
    if not request.META.get("CONTENT_LENGTH"):
        # This only says that there is a body. Its readers stop at their own limits.
        request.META["CONTENT_LENGTH"] = str(MAX_BODY_BYTES)
        request._stream = request.META["wsgi.input"]


def _discard_body(request: HttpRequest) -> None:
    """Read the rest of the body, so that its sender sees our error and not a broken pipe."""
    if stated_length(request.META) > MAX_DISCARDED_BYTES:
        return
    with suppress(OSError):
        for _ in range(MAX_DISCARDED_BYTES // _MEGABYTE):
            if not request.read(_MEGABYTE):
                break


@receiver(request_started)
def _drop_unusable_charset(environ: dict[str, Any] | None = None, **kwargs: Any) -> None:
    """Remove a false charset from Content-Type. Django fails on it before any middleware runs."""
    if environ and ";" in (content_type := environ.get("CONTENT_TYPE", "")):
        try:
            charset = parse_header_parameters(content_type)[1].get("charset", "utf-8")
            b"a=\xff".decode(charset, "replace")
        except (LookupError, ValueError):
            kept = (part for part in content_type.split(";")[1:] if "boundary=" in part)
            environ["CONTENT_TYPE"] = ";".join([content_type.partition(";")[0], *kept])
