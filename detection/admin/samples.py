from typing import Any

from django.conf import settings
from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext_lazy as _

from detection.admin.reviews import TextAdmin
from detection.models import Policy, SampledText


@admin.register(SampledText)
class SampledTextAdmin(TextAdmin):
    """The sample of traffic, under the permissions of stored texts."""

    list_display = ("excerpt", "received", "policy", "action", "user")
    list_filter = ("policy", "action", ("client", admin.RelatedOnlyFieldListFilter))
    fields = readonly_fields = (
        "whole_text",
        "is_truncated",
        "action",
        "policy",
        "text_format",
        "received",
        "client",
        "user",
        "ip",
        "request_id",
        "chance",
    )

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return request.user.has_perm("detection.view_review")

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return request.user.has_perm("detection.delete_review")

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        policies = Policy.objects.filter(sample_percent__gt=0)
        shares = ", ".join(f"{each.name} ({each.sample_percent:g}%)" for each in policies)
        context = {
            "shares": shares,
            "size": f"{settings.WORDGUARD_SAMPLE_SIZE:,}",
        }
        return super().changelist_view(request, context)

    @admin.display(description=_("sampling rate"))
    def chance(self, text: SampledText) -> str:
        return f"{text.rate * 100:.3g}%" if text.rate else str(_("An example for a list on trial"))
