from django.http import HttpRequest, HttpResponse, HttpResponseForbidden
from django.template.loader import render_to_string


def csrf_failure(request: HttpRequest, reason: str = "") -> HttpResponse:
    """Say why a form was refused, and what to do about it."""
    is_foreign = reason.startswith(("Origin", "Referer"))
    return HttpResponseForbidden(render_to_string("403_csrf.html", {"is_foreign": is_foreign}))
