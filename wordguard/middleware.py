import logging
from collections.abc import Callable
from functools import cache
from zoneinfo import available_timezones

from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.deprecation import MiddlewareMixin

from detection.api.throttling import caller_address
from lexicon.files.flags import flags_hidden
from lexicon.outages import DATABASE_FAILURES, is_disk_full

logger = logging.getLogger(__name__)

# Set by static/console/zone.js.
ZONE_COOKIE = "wordguard_zone"
_zone_names = cache(available_timezones)


def login_address(request: HttpRequest) -> str | None:
    return caller_address(request.META) or None


class ReaderMiddleware:
    """Gives a console request its browser's time zone, and messages that name no command flag."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        # The API keeps the server's zone, even when a browser calls it.
        if not request.path_info.startswith("/admin/"):
            return self.get_response(request)
        zone = request.COOKIES.get(ZONE_COOKIE)
        with timezone.override(zone if zone and zone in _zone_names() else None), flags_hidden():
            return self.get_response(request)


class DatabaseDownMiddleware(MiddlewareMixin):
    """Tells a moderator to try again when the database is down, full or busy."""

    def process_exception(self, request: HttpRequest, exception: Exception) -> HttpResponse | None:
        is_full = is_disk_full(exception)
        if not (is_full or isinstance(exception, DATABASE_FAILURES)):
            return None
        logger.error("The %s cannot be used: %s", "disk" if is_full else "database", exception)
        page = render_to_string("503.html", {"is_disk_full": is_full})
        return HttpResponse(page, status=503, headers={"Retry-After": "5"})
