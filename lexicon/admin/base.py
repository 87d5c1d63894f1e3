"""The base class of the lexicon's admin pages."""

from collections.abc import Callable
from typing import Any

from django.contrib import admin, messages
from django.core.exceptions import ObjectDoesNotExist, ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from lexicon import services
from lexicon.pages import author_of, require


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
