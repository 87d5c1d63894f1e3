import logging

from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.utils.deprecation import MiddlewareMixin

from detection.api.throttling import caller_address

logger = logging.getLogger(__name__)


def login_address(request: HttpRequest) -> str | None:
    return caller_address(request.META) or None


class DatabaseDownMiddleware(MiddlewareMixin):
    """Tells a moderator to try again when the database is down, full or busy."""

    def process_exception(self, request: HttpRequest, exception: Exception) -> HttpResponse | None:
        if not isinstance(exception, OperationalError | InterfaceError):
            return None
        logger.error("The database cannot be used: %s", exception)
        return HttpResponse(render_to_string("503.html"), status=503, headers={"Retry-After": "5"})
