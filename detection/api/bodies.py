"""Reading and writing JSON bodies."""

import json
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import IO, Any

import orjson
from django.http import HttpRequest
from rest_framework import parsers, renderers
from rest_framework.exceptions import ParseError, UnsupportedMediaType, ValidationError
from rest_framework.utils.encoders import JSONEncoder

from detection.api.errors import TooLarge
from detection.api.lexicon_fields import lexicon_data_without_hidden

MAX_BODY_BYTES = 16 * 1024 * 1024
# How much of a refused body is still read, so that its sender gets to see the error.
MAX_DISCARDED_BYTES = 64 * 1024 * 1024
# The key in a request's META.
BYTES_READ = "wordguard.bytes_read"
BYTE_ORDER_MARK = b"\xef\xbb\xbf"
# Millions of empty lists fit in a body, and would take seconds and 400 MB to build.
MAX_VALUES = 200_000

# DRF recurses over a value and spends a second on each ten million characters before it refuses.
_DEEPEST_FIELD = 20
_LONGEST_FIELD = 100_000
_SURROGATE = re.compile("[\ud800-\udfff]")


def request_json(request: HttpRequest) -> Any:
    """Parse the body. Valid JSON is taken whatever its Content-Type, as curl mislabels it."""
    try:
        return parse_json(_read(request, request.META))
    except ParseError:
        if request.content_type and "json" not in request.content_type:
            raise UnsupportedMediaType(
                request.content_type, "Send JSON, with Content-Type: application/json."
            ) from None
        raise


def stated_length(meta: Mapping[str, Any]) -> int:
    return int(meta.get("CONTENT_LENGTH") or 0)


def _read(stream: HttpRequest | IO[bytes], meta: dict[str, Any]) -> bytes:
    if stated_length(meta) <= MAX_BODY_BYTES:
        body = stream.read(MAX_BODY_BYTES + 1)
        meta[BYTES_READ] = len(body)
        if len(body) <= MAX_BODY_BYTES:
            return body
    raise TooLarge("A request body holds at most 16 MB.")


def parse_json(body: bytes) -> Any:
    if len(body) > MAX_VALUES and _has_too_many_values(body):
        raise TooLarge(f"A request body holds at most {MAX_VALUES:,} JSON values.")
    try:
        return orjson.loads(body.removeprefix(BYTE_ORDER_MARK))
    except orjson.JSONDecodeError as error:
        if "not valid UTF-8" in error.msg:
            raise ParseError("The body is not UTF-8. Send it in UTF-8, uncompressed.") from None
        if "surrogate" in error.msg:
            # Python's more lenient parser can name the field.
            with suppress(ValueError, RecursionError):
                _refuse_field(json.loads(body), _surrogate_fault)
        raise ParseError(f"JSON parse error - {error}") from None


def _has_too_many_values(body: bytes) -> bool:
    """Count the commas and brackets outside strings, without parsing."""
    if _separators(body) <= MAX_VALUES:
        return False
    unescaped = body.replace(b"\\\\", b"").replace(b'\\"', b"")
    # A value and its name have four quotes.
    outside_strings = unescaped.split(b'"', 4 * MAX_VALUES)[::2]
    return _separators(b"".join(outside_strings)) > MAX_VALUES


def _separators(text: bytes) -> int:
    return text.count(b",") + text.count(b"[") + text.count(b"{")


def _refuse_field(data: Any, fault_of: Callable[[str], str | None]) -> None:
    found = _first_fault(data, fault_of, _DEEPEST_FIELD)
    if isinstance(found, dict):
        raise ValidationError(found) from None


def _first_fault(value: Any, fault_of: Callable[[str], str | None], depth_left: int) -> Any:
    """Describe the first bad string or too deep a value, under the names that lead to it."""
    if isinstance(value, str) and (fault := fault_of(value)):
        return [fault]
    if isinstance(value, dict | list):
        if not depth_left:
            return ["This is nested too deeply."]
        for key, child in value.items() if isinstance(value, dict) else enumerate(value):
            if found := _first_fault(child, fault_of, depth_left - 1):
                return {_SURROGATE.sub("?", str(key)[:100]): found}
    return None


def _surrogate_fault(text: str) -> str | None:
    if _SURROGATE.search(text):
        return "Holds a lone surrogate, which is not Unicode text. Was an emoji cut in half?"
    return None


def _length_fault(text: str) -> str | None:
    if len(text) > _LONGEST_FIELD:
        return f"Holds {len(text):,} characters, far more than any field takes."
    return None


def dumps(data: Any) -> bytes:
    options = orjson.OPT_NON_STR_KEYS | orjson.OPT_UTC_Z
    return orjson.dumps(data, default=JSONEncoder().default, option=options)


class JSONParser(parsers.BaseParser):
    """Parses JSON within our limit on a body. DRF's parser has Django's limit for forms."""

    media_type = "application/json"

    def parse(
        self,
        stream: IO[Any],
        media_type: str | None = None,
        parser_context: Mapping[str, Any] | None = None,
    ) -> Any:
        data = parse_json(_read(stream, parser_context["request"].META if parser_context else {}))
        _refuse_field(data, _length_fault)
        return data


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
