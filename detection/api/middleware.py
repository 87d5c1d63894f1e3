"""What the API needs before, or instead of, the console's middleware."""

from contextlib import suppress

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
_DISCARDED_MEGABYTES = 64


class ShortcutMiddleware:
    """Answers detection and probes at once: they use no session, cookie, language or host name."""

    def __init__(self, get_response: View) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        path = request.path_info
        is_api = path.startswith(_API_PREFIXES)
        if is_api and "HTTP_TRANSFER_ENCODING" in request.META:
            _accept_chunked_body(request)
        view = _ROUTES.get((request.method or "", path.removesuffix("/")), self.get_response)
        response = view(request)
        if is_api and response.status_code >= 400:
            _discard_body(request)
            if response.status_code == 404 and not request.resolver_match:
                return JsonResponse({"detail": "No such route. See /api/docs."}, status=404)
        return response


def _accept_chunked_body(request: HttpRequest) -> None:
    """Django takes a body with no Content-Length for empty, and Node and Java send such."""
    if not request.META.get("CONTENT_LENGTH"):
        # This only says that there is a body. Its readers stop at their own limits.
        request.META["CONTENT_LENGTH"] = str(MAX_BODY_BYTES)
        request._stream = request.META["wsgi.input"]


def _discard_body(request: HttpRequest) -> None:
    """A caller that is still sending would otherwise see a broken pipe, and not our error."""
    with suppress(OSError):
        for _ in range(_DISCARDED_MEGABYTES):
            if not request.read(1024 * 1024):
                break
