import logging

from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.utils.deprecation import MiddlewareMixin

from detection.api.throttling import caller_address
from lexicon.outages import DATABASE_FAILURES, is_disk_full

logger = logging.getLogger(__name__)


def login_address(request: HttpRequest) -> str | None:
    return caller_address(request.META) or None


class DatabaseDownMiddleware(MiddlewareMixin):
    """Tells a moderator to try again when the database is down, full or busy."""

    def process_exception(self, request: HttpRequest, exception: Exception) -> HttpResponse | None:
        is_full = is_disk_full(exception)
        if not (is_full or isinstance(exception, DATABASE_FAILURES)):
            return None
        logger.error("The %s cannot be used: %s", "disk" if is_full else "database", exception)
        page = render_to_string("503.html", {"is_disk_full": is_full})
        return HttpResponse(page, status=503, headers={"Retry-After": "5"})
