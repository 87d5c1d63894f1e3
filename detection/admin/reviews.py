from typing import Any

from django.contrib import admin, messages
from django.contrib.admin.helpers import ACTION_CHECKBOX_NAME
from django.db.models import QuerySet
from django.db.models.functions import Left
from django.http import HttpRequest, HttpResponse
from django.utils.html import format_html
from django.utils.text import Truncator
from django.utils.translation import gettext_lazy as _

from detection.models import Review, SampledText
from detection.services.reviews import SENDER_ID, reviews_erase, reviews_erase_at_deleted_client
from lexicon.pages import ReadOnlyMixin, local_time, render_page

EXCERPT_LENGTH = 60


class TextAdmin(ReadOnlyMixin, admin.ModelAdmin[Any]):
    """What the pages of stored texts and of sampled texts share: reading, search and erasure."""

    actions = ("erase_users",)
    ordering = ("-id",)
    search_fields = ("user__exact", "ip__exact", "text")
    search_help_text = _("A user, an IP address, or a part of the text.")
    show_full_result_count = False

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        texts = super().get_queryset(request).defer("text")
        return texts.annotate(opening=Left("text", EXCERPT_LENGTH + 1))

    @admin.display(description=_("text"))
    def excerpt(self, row: Any) -> str:
        return Truncator(row.opening).chars(EXCERPT_LENGTH).strip() or "…"

    @admin.display(description=_("text"))
    def whole_text(self, row: Review | SampledText) -> str:
        return format_html('<span class="user-text">{}</span>', row.text)

    @admin.display(description=_("received at"), ordering="created_at")
    def received(self, row: Review | SampledText) -> str:
        return local_time(row.created_at)

    @admin.action(description=_("Erase every text of these users"), permissions=["delete"])
    def erase_users(self, request: HttpRequest, queryset: QuerySet[Any]) -> HttpResponse | None:
        # The same name at another client may be another person.
        columns = ("user", SENDER_ID, "client__name", "deleted_client_name")
        users = set(queryset.exclude(user="").values_list(*columns))
        if not users:
            messages.warning(request, _("None of these texts was sent with a user."))
            return None
        if "confirmed" not in request.POST:
            return render_page(
                request,
                "admin/detection/review/erase.html",
                title=_("Erase every text of these users"),
                opts=self.opts,
                users=sorted(users, key=str),
                selected=request.POST.getlist(ACTION_CHECKBOX_NAME),
                select_across=request.POST.get("select_across", "0"),
            )
        erasures = [
            reviews_erase_at_deleted_client(user, client_id)
            if live_name is None
            else reviews_erase(user, client_id=client_id)
            for user, client_id, live_name, _deleted_name in users
        ]
        erased = sum(each.stored + each.sampled for each in erasures)
        messages.success(request, _("Texts erased: %(count)d.") % {"count": erased})
        return None


@admin.register(Review)
class ReviewAdmin(TextAdmin):
    """The log of stored texts. Decisions are made in the review queue, which guards them."""

    list_display = ("excerpt", "received", "action", "status", "user")
    list_filter = ("status", "action", "rank", ("client", admin.RelatedOnlyFieldListFilter))
    fields = readonly_fields = (
        "whole_text",
        "words",
        "action",
        "rank",
        "score",
        "policy",
        "text_format",
        "created_at",
        "client",
        "user",
        "ip",
        "request_id",
        "status",
        "decided_by",
        "decided_at",
        "note",
    )

    def get_queryset(self, request: HttpRequest) -> QuerySet[Review]:
        return super().get_queryset(request).defer("hits")

    @admin.display(description=_("hits"))
    def words(self, review: Review) -> str:
        return ", ".join(dict.fromkeys(hit["word"] for hit in review.hits))
