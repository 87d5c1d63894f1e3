"""Every failure that the API foresees, as a DRF error."""

import logging

from django.core.exceptions import RequestDataTooBig, TooManyFieldsSent
from rest_framework import exceptions

from detection import live
from lexicon.outages import DATABASE_FAILURES, CircuitBreaker, is_disk_full

logger = logging.getLogger(__name__)

RETRY_SECONDS = 5
# Guards the queries that detection makes.
database = CircuitBreaker(slow_seconds=1, open_seconds=RETRY_SECONDS)


class TooLarge(exceptions.APIException):
    status_code = 413
    default_detail = "The request body is too large."
    default_code = "too_large"


class Unavailable(exceptions.APIException):
    status_code = 503
    default_detail = "The database is unavailable. Try again shortly."
    default_code = "unavailable"
    wait = RETRY_SECONDS  # DRF sends this as Retry-After


def as_api_error(error: Exception) -> Exception:
    if is_disk_full(error):
        logger.error("The disk is full: %s", error)
        return Unavailable("The server's disk is full, so nothing was saved. Free some space.")
    if isinstance(error, DATABASE_FAILURES):
        logger.warning("The database is unavailable: %s", error)
        return Unavailable()
    if isinstance(error, live.LexiconUnavailable):
        return Unavailable("The lexicon is not loaded yet. Try again shortly.")
    if isinstance(error, RequestDataTooBig):
        return TooLarge()
    if isinstance(error, TooManyFieldsSent):
        return exceptions.ParseError("The request has too many parameters.")
    return error
