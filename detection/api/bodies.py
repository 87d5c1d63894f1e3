"""Reading and writing JSON bodies."""

import json
import re
from collections.abc import Mapping
from typing import IO, Any

import orjson
from django.http import HttpRequest
from rest_framework import parsers, renderers
from rest_framework.exceptions import ParseError, UnsupportedMediaType, ValidationError
from rest_framework.utils.encoders import JSONEncoder

from detection.api.errors import TooLarge
from detection.api.hiding import lexicon_data_without_hidden

MAX_BODY_BYTES = 16 * 1024 * 1024
BODY_TOO_LARGE = "A request body holds at most 16 MB."
BYTE_ORDER_MARK = b"\xef\xbb\xbf"

_SURROGATE = re.compile("[\ud800-\udfff]")


def request_json(request: HttpRequest) -> Any:
    """The parsed body. Valid JSON is taken whatever its Content-Type, as curl mislabels it."""
    if int(request.META.get("CONTENT_LENGTH") or 0) > MAX_BODY_BYTES:
        raise TooLarge(BODY_TOO_LARGE)
    try:
        return _parse(request.read(MAX_BODY_BYTES + 1))
    except ParseError:
        if request.content_type and "json" not in request.content_type:
            raise UnsupportedMediaType(
                request.content_type, "Send JSON, with Content-Type: application/json."
            ) from None
        raise


def _parse(body: bytes) -> Any:
    if len(body) > MAX_BODY_BYTES:
        raise TooLarge(BODY_TOO_LARGE)
    try:
        return orjson.loads(body.removeprefix(BYTE_ORDER_MARK))
    except orjson.JSONDecodeError as error:
        if "surrogate" in error.msg and (fields := _fields_with_surrogates(body)):
            raise ValidationError(fields) from None
        raise ParseError(f"JSON parse error - {error}") from None


def _fields_with_surrogates(body: bytes) -> Any:
    """Name the field that orjson refused, with the help of Python's more lenient parser."""
    try:
        found = _first_surrogate(json.loads(body))
    except (ValueError, RecursionError):
        return None
    return found if isinstance(found, dict) else None


def _first_surrogate(value: Any) -> Any:
    if isinstance(value, str) and _SURROGATE.search(value):
        return ["Holds a lone surrogate, which is not Unicode text. Was an emoji cut in half?"]
    if isinstance(value, dict | list):
        for key, child in value.items() if isinstance(value, dict) else enumerate(value):
            if not _SURROGATE.search(str(key)) and (found := _first_surrogate(child)):
                return {str(key): found}
    return None


def dumps(data: Any) -> bytes:
    options = orjson.OPT_NON_STR_KEYS | orjson.OPT_UTC_Z
    return orjson.dumps(data, default=JSONEncoder().default, option=options)


class JSONParser(parsers.BaseParser):
    """Not derived from DRF's, which would bring Django's limit for forms instead of ours."""

    media_type = "application/json"

    def parse(
        self,
        stream: IO[Any],
        media_type: str | None = None,
        parser_context: Mapping[str, Any] | None = None,
    ) -> Any:
        return _parse(stream.read(MAX_BODY_BYTES + 1))


class JSONRenderer(renderers.JSONRenderer):
    """Hides a client's hidden fields last of all, so that no view can forget to."""

    def render(
        self,
        data: Any,
        accepted_media_type: str | None = None,
        renderer_context: Mapping[str, Any] | None = None,
    ) -> bytes:
        if data is None:
            return b""
        # The keys of a 400 name the fields at fault, and a request with no key has no `auth`.
        if renderer_context and renderer_context["response"].status_code not in (400, 401, 429):
            hidden = getattr(renderer_context["request"].auth, "hidden_fields", None)
            if hidden:
                data = lexicon_data_without_hidden(data, hidden)
        return dumps(data)
