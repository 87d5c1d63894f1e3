"""Routes that do without DRF's request machinery, which costs several times a short scan."""

import time
from collections.abc import Callable
from functools import wraps
from typing import Any

import orjson
from django.http import HttpRequest, HttpResponse
from rest_framework.exceptions import APIException

from detection.api import metrics
from detection.api.authentication import CHALLENGE, authenticate
from detection.api.bodies import request_json
from detection.api.errors import as_api_error
from detection.api.idempotency import idempotency_key
from detection.live.grants import Grant

Handler = Callable[[Grant, Any, str], Any]
View = Callable[[HttpRequest], HttpResponse]


def drf_error_body(error: APIException) -> Any:
    return error.detail if isinstance(error.detail, dict) else {"detail": error.detail}


def direct_view(
    route: str, error_body: Callable[[APIException], Any] = drf_error_body
) -> Callable[[Handler], View]:
    """Make a view of a function from a client, body and idempotency key to the answer's data."""

    def decorate(handler: Handler) -> View:
        @wraps(handler)
        def view(request: HttpRequest) -> HttpResponse:
            started = time.perf_counter()
            status = 500
            try:
                grant, data = authenticate(request.META), request_json(request)
                response = _json_response(handler(grant, data, idempotency_key(request.META)))
                status = 200
            except Exception as raised:
                error = as_api_error(raised)
                if not isinstance(error, APIException):
                    raise
                response = _error_response(error, error_body(error))
                status = error.status_code
            finally:
                metrics.request_observe(route, status, time.perf_counter() - started)
            return response

        return view

    return decorate


def _json_response(data: Any, status: int = 200) -> HttpResponse:
    body = orjson.dumps(data)
    response = HttpResponse(body, content_type="application/json", status=status)
    response["Content-Length"] = len(body)
    return response


def _error_response(error: APIException, body: Any) -> HttpResponse:
    response = _json_response(body, error.status_code)
    if error.status_code == 401:
        response["WWW-Authenticate"] = CHALLENGE
    if wait := getattr(error, "wait", None):
        response["Retry-After"] = int(wait)
    for name, value in getattr(error, "headers", {}).items():
        response[name] = value
    return response
