"""Helpers for the console's views: permission checks, rendering and form validation."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django import forms
from django.contrib import admin
from django.core.exceptions import PermissionDenied, ValidationError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils.text import capfirst
from django.views.decorators.http import require_http_methods

View = Callable[[HttpRequest], HttpResponse]


def console_view(method: str, *permissions: str) -> Callable[[View], View]:
    """Restrict a view to one method, and to staff with one of the permissions if any is named.

    A ValidationError from the view is answered with a 400 and `{"error": message}`.
    """

    def decorate(view: View) -> View:
        methods = ["GET", "HEAD"] if method == "GET" else [method]

        @wraps(view)
        def checked(request: HttpRequest) -> HttpResponse:
            if permissions and not any(map(request.user.has_perm, permissions)):
                raise PermissionDenied
            try:
                return require_http_methods(methods)(view)(request)
            except ValidationError as error:
                return JsonResponse({"error": " ".join(error.messages)}, status=400)

        return admin.site.admin_view(checked)

    return decorate


def render_page(request: HttpRequest, template: str, **context: Any) -> HttpResponse:
    return render(request, template, admin.site.each_context(request) | context)


def id_field(**options: Any) -> forms.IntegerField:
    return forms.IntegerField(min_value=1, max_value=2**63 - 1, **options)


def cleaned(form: forms.Form) -> dict[str, Any]:
    """Return the form's values, or raise a ValidationError that names each bad field."""
    if not form.is_valid():
        raise ValidationError(
            [f"{capfirst(field.label)}: {error}" for field in form for error in field.errors]
        )
    return form.cleaned_data
