from typing import Any

from django.conf import settings
from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.urls import URLPattern, path
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django_celery_beat import admin as beat_admin
from django_celery_beat.models import PeriodicTask, SolarSchedule

from detection.cluster.models import Process
from detection.cluster.selectors import process_statuses, unpublished_changes
from lexicon.pages import ReadOnlyMixin, render_page, require
from lexicon.selectors import current_revision

# Sunrise schedules need a package that is not installed.
admin.site.unregister(SolarSchedule)
admin.site.unregister(PeriodicTask)
# Names are stored in English, and the admin shows this in headings, messages and confirmations.
PeriodicTask.__str__ = lambda job: _(job.name)


@admin.register(PeriodicTask)
class PeriodicTaskAdmin(beat_admin.PeriodicTaskAdmin):
    """Shows the library's page, with only the fields that a few jobs need."""

    list_display = ("title", "enabled", "runs", "last_run_at")
    list_filter = ()
    search_fields = ()
    date_hierarchy = None
    # The library's template shows "Translation: undefined" for a job with no crontab.
    change_form_template = None
    fieldsets = (
        (None, {"fields": ("interval", "crontab", "start_time", "last_run_at")}),
        (None, {"fields": ("queue", "expire_seconds")}),
    )
    readonly_fields = ("title", "last_run_at")

    def get_fieldsets(self, request: HttpRequest, obj: PeriodicTask | None = None) -> Any:
        """Show a translated name read-only, since the input could only hold the English one."""
        name = "title" if obj and str(obj) != obj.name else "name"
        return (
            (None, {"fields": (name, "regtask", "task", "enabled", "description")}),
            *self.fieldsets,
        )

    @admin.display(description=gettext_lazy("job"), ordering="name")
    def title(self, job: PeriodicTask) -> str:
        return str(job)

    @admin.display(description=gettext_lazy("runs"))
    def runs(self, job: PeriodicTask) -> str:
        cron = job.crontab
        days = cron and {cron.day_of_week, cron.day_of_month, cron.month_of_year}
        if days != {"*"} or not (cron.hour + cron.minute).isdecimal():
            return str(job.scheduler)
        time = f"{int(cron.hour):02}:{int(cron.minute):02}"
        return _("daily at %(time)s, %(zone)s time") % {"time": time, "zone": cron.timezone}


@admin.register(Process)
class ProcessAdmin(ReadOnlyMixin, admin.ModelAdmin[Process]):
    """Shows the status of the serving processes, on one read-only page."""

    def get_urls(self) -> list[URLPattern]:
        view = self.admin_site.admin_view(self.changelist_view)
        return [path("", view, name="cluster_process_changelist")]

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        require(self.has_view_permission(request))
        return render_page(
            request,
            "cluster/processes.html",
            title=_("Processes"),
            statuses=process_statuses(),
            revision=current_revision(),
            has_broker=bool(settings.WORDGUARD_ROCKETMQ_NAMESRV),
            unpublished=unpublished_changes(),
        )
