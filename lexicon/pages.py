"""Helpers for every console page: permissions, rendering, downloads and forms."""

from collections.abc import Callable, Iterable
from datetime import date, datetime
from functools import wraps
from typing import Any

from django import forms
from django.contrib import admin
from django.core.exceptions import PermissionDenied, ValidationError
from django.http import HttpRequest, HttpResponse, JsonResponse, StreamingHttpResponse
from django.template.response import TemplateResponse
from django.utils import timezone
from django.utils.html import format_html
from django.utils.http import content_disposition_header
from django.utils.text import capfirst
from django.views.decorators.http import require_http_methods

from lexicon.files.writing import CONTENT_TYPES

View = Callable[[HttpRequest], HttpResponse]


class ReadOnlyMixin:
    """Removes adding and editing from a `ModelAdmin`."""

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


def console_view(method: str, *permissions: str) -> Callable[[View], View]:
    """Restrict a view to one method, and to staff with one of the permissions if any is named.

    A ValidationError from the view is answered with a 400 and `{"error": message}`.
    """

    def decorate(view: View) -> View:
        methods = ["GET", "HEAD"] if method == "GET" else [method]

        @wraps(view)
        def checked(request: HttpRequest) -> HttpResponse:
            require(not permissions or any(map(request.user.has_perm, permissions)))
            try:
                return require_http_methods(methods)(view)(request)
            except ValidationError as error:
                return JsonResponse({"error": " ".join(error.messages)}, status=400)

        return admin.site.admin_view(checked)

    return decorate


def render_page(request: HttpRequest, template: str, **context: Any) -> TemplateResponse:
    return TemplateResponse(request, template, admin.site.each_context(request) | context)


def download(pieces: Iterable[bytes], stem: str, format: str) -> StreamingHttpResponse:
    response = StreamingHttpResponse(pieces, content_type=CONTENT_TYPES[format])
    safe_stem = "".join(char if char.isalnum() or char in " ._-" else "_" for char in stem)
    response["Content-Disposition"] = str(content_disposition_header(True, f"{safe_stem}.{format}"))
    return response


def author_of(request: HttpRequest) -> str:
    return request.user.get_username()


def badge(style: str, text: object) -> str:
    return format_html('<span class="badge {}">{}</span>', style, text)


def local_time(moment: datetime) -> str:
    """Format a time in the reader's zone, as `|date:"Y-m-d H:i"` does in a template."""
    return f"{timezone.localtime(moment):%Y-%m-%d %H:%M}"


def server_date(moment: datetime | None = None) -> date:
    """Return the day of the daily counts, which is in the server's zone and not the reader's."""
    return timezone.localdate(moment, timezone.get_default_timezone())


def require(allowed: bool) -> None:
    if not allowed:
        raise PermissionDenied


def id_field(**options: Any) -> forms.IntegerField:
    return forms.IntegerField(min_value=1, max_value=2**63 - 1, **options)


def cleaned(form: forms.Form) -> dict[str, Any]:
    """Return the form's values, or raise a ValidationError that names each bad field."""
    if not form.is_valid():
        raise ValidationError(
            [f"{capfirst(field.label)}: {error}" for field in form for error in field.errors]
        )
    return form.cleaned_data
