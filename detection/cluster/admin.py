from typing import Any

from django.conf import settings
from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.template.response import TemplateResponse
from django.urls import URLPattern, path
from django.utils.translation import gettext as _
from django_celery_beat.models import SolarSchedule

from lexicon.selectors import current_revision

from .models import Process
from .selectors import process_statuses, unpublished_changes

# Sunrise schedules need a package that is not installed.
admin.site.unregister(SolarSchedule)


@admin.register(Process)
class ProcessAdmin(admin.ModelAdmin[Process]):
    """One read-only page."""

    def get_urls(self) -> list[URLPattern]:
        view = self.admin_site.admin_view(self.changelist_view)
        return [path("", view, name="cluster_process_changelist")]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        if not self.has_view_permission(request):
            raise PermissionDenied
        context = {
            **self.admin_site.each_context(request),
            "title": _("Processes"),
            "statuses": process_statuses(),
            "revision": current_revision(),
            "has_broker": bool(settings.WORDGUARD_ROCKETMQ_NAMESRV),
            "unpublished": unpublished_changes(),
        }
        return TemplateResponse(request, "cluster/processes.html", context)
