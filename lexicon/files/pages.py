"""Checks permissions, renders pages and sends downloads for the console's file pages."""

from collections.abc import Iterable
from typing import Any

from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, StreamingHttpResponse
from django.template.response import TemplateResponse
from django.utils.http import content_disposition_header

from lexicon.files.writing import CONTENT_TYPES


def require(request: HttpRequest, *permissions: str) -> None:
    if not request.user.has_perms(permissions):
        raise PermissionDenied


def page(request: HttpRequest, template: str, title: str, **context: Any) -> TemplateResponse:
    shared = admin.site.each_context(request)
    return TemplateResponse(request, template, {**shared, "title": title, **context})


def download(pieces: Iterable[bytes], stem: str, format: str) -> StreamingHttpResponse:
    response = StreamingHttpResponse(pieces, content_type=CONTENT_TYPES[format])
    safe_stem = "".join(char if char.isalnum() or char in " ._-" else "_" for char in stem)
    response["Content-Disposition"] = str(content_disposition_header(True, f"{safe_stem}.{format}"))
    return response
