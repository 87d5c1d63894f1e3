"""DRF's exception handler. Not in `errors`, which DRF imports before its views are loaded."""

from typing import Any

from rest_framework import views
from rest_framework.response import Response

from detection.api.errors import as_api_error


def handle(error: Exception, context: dict[str, Any]) -> Response | None:
    return views.exception_handler(as_api_error(error), context)
