"""What the API needs before, or instead of, the console's middleware."""

import io

from django.core.handlers.wsgi import LimitedStream
from django.http import HttpRequest, HttpResponse, JsonResponse

from detection.api import detect, moderations, monitoring
from detection.api.bodies import MAX_BODY_BYTES
from detection.api.direct import View

_API_PREFIXES = ("/api/", "/v1/")
_ROUTES: dict[tuple[str, str], View] = {
    ("POST", "/api/v1/detect"): detect.detect,
    ("POST", "/api/v1/detect/batch"): detect.detect_batch,
    ("POST", "/v1/moderations"): moderations.moderations,
    ("GET", "/healthz"): monitoring.healthz,
    ("GET", "/readyz"): monitoring.readyz,
}


class ShortcutMiddleware:
    """Answers detection and probes at once: they use no session, cookie, language or host name."""

    def __init__(self, get_response: View) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        path = request.path_info
        if "HTTP_TRANSFER_ENCODING" in request.META and path.startswith(_API_PREFIXES):
            _accept_chunked_body(request)
        if view := _ROUTES.get((request.method or "", path.removesuffix("/"))):
            return view(request)
        response = self.get_response(request)
        if response.status_code == 404 and not request.resolver_match:
            return _no_such_route() if path.startswith(_API_PREFIXES) else response
        return response


def _no_such_route() -> HttpResponse:
    return JsonResponse({"detail": "There is no such route. See /api/docs."}, status=404)


def _accept_chunked_body(request: HttpRequest) -> None:
    """Django takes a body with no Content-Length for empty, and Node and Java send such."""
    if not request.META.get("CONTENT_LENGTH"):
        body = request.META["wsgi.input"].read(MAX_BODY_BYTES + 1)
        request.META["CONTENT_LENGTH"] = str(len(body))
        request._stream = LimitedStream(io.BytesIO(body), len(body))  # type: ignore[assignment]
