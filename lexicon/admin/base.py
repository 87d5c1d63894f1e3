"""Helpers and the base class for the lexicon's admin pages."""

from collections.abc import Callable
from datetime import datetime
from typing import Any

from django.contrib import admin, messages
from django.core.exceptions import ObjectDoesNotExist, PermissionDenied, ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.response import TemplateResponse
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from lexicon import services


def author_of(request: HttpRequest) -> str:
    return request.user.get_username()


def badge(style: str, text: object) -> str:
    return format_html('<span class="badge {}">{}</span>', style, text)


def local_time(moment: datetime) -> str:
    return f"{timezone.localtime(moment):%Y-%m-%d %H:%M}"


def require(allowed: bool) -> None:
    if not allowed:
        raise PermissionDenied


def render_page(
    model_admin: admin.ModelAdmin[Any], request: HttpRequest, name: str, **context: Any
) -> TemplateResponse:
    opts = model_admin.opts
    context = {**model_admin.admin_site.each_context(request), "opts": opts, **context}
    return TemplateResponse(request, f"admin/lexicon/{opts.model_name}/{name}.html", context)


class ServiceAdmin(admin.ModelAdmin[Any]):
    """Saves and deletes through the services, and shows their errors as messages."""

    subject: str
    show_facets = admin.ShowFacets.NEVER

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        writes = services.WRITES[self.subject]
        names = form.changed_data if change else form.cleaned_data
        fields = {name: form.cleaned_data[name] for name in names if name in form.Meta.fields}
        if change:
            writes.update(obj, **fields, author=author_of(request))
        else:
            obj.pk = writes.create(**fields, author=author_of(request)).pk

    def delete_model(self, request: HttpRequest, obj: Any) -> None:
        services.WRITES[self.subject].delete(obj, author=author_of(request))

    def get_actions(self, request: HttpRequest) -> dict[str, Any]:
        # The admin's own bulk delete would bypass the change log.
        actions = super().get_actions(request)
        actions.pop("delete_selected", None)
        return actions

    def history_view(
        self, request: HttpRequest, object_id: str, extra_context: Any = None
    ) -> HttpResponse:
        require(self.has_view_permission(request))
        query = urlencode({"of": f"{self.subject}:{object_id}"})
        return redirect(f"{reverse('admin:lexicon_batch_changelist')}?{query}")

    def changeform_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return _with_error_messages(super().changeform_view, request, *args, **kwargs)

    def changelist_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return _with_error_messages(super().changelist_view, request, *args, **kwargs)

    def delete_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return _with_error_messages(super().delete_view, request, *args, **kwargs)


def _with_error_messages(
    view: Callable[..., HttpResponse], request: HttpRequest, *args: Any, **kwargs: Any
) -> HttpResponse:
    if request.method != "POST":
        return view(request, *args, **kwargs)
    try:
        return view(request, *args, **kwargs)
    except ValidationError as error:
        messages.error(request, " ".join([_("Nothing was changed."), *error.messages]))
    except ObjectDoesNotExist:
        messages.error(request, _("Someone deleted this meanwhile."))
    return redirect(request.get_full_path())
