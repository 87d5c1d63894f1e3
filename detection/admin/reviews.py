import re
from typing import Any

from django.contrib import admin, messages
from django.contrib.admin.helpers import ACTION_CHECKBOX_NAME
from django.contrib.admin.views.main import PAGE_VAR
from django.db.models import Q, QuerySet
from django.db.models.functions import Left
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.html import format_html
from django.utils.text import Truncator
from django.utils.translation import gettext_lazy as _

from detection.models import Review, SampledText
from detection.reviewing.filters import StoredTextFilters, has_request_id
from detection.reviewing.text_page import page_context
from detection.services.reviews import SENDER_ID, reviews_erase, reviews_erase_at_deleted_client
from lexicon.pages import ReadOnlyMixin, local_time, render_page, require

EXCERPT_LENGTH = 60
_FEW_RESULTS = 500
_NUMBER = re.compile(r"#([0-9]{1,18})")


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


class FilterForm(admin.ListFilter):
    """All the filters of stored texts, as one form."""

    title = _("Filters")

    def __init__(self, request: HttpRequest, params: Any, model: Any, model_admin: Any) -> None:
        super().__init__(request, params, model, model_admin)
        names = self.expected_parameters()
        self.form = StoredTextFilters(request.GET)
        for name in names:
            params.pop(name, None)
        self.kept = [item for item in request.GET.items() if item[0] not in (*names, PAGE_VAR)]

    def expected_parameters(self) -> list[str | None]:
        return list(StoredTextFilters.base_fields)

    def has_output(self) -> bool:
        return True

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        return self.form.apply(queryset) if self.form.is_valid() else queryset.none()


@admin.register(Review)
class ReviewAdmin(TextAdmin):
    """The log of stored texts, and each one's page."""

    list_display = ("excerpt", "received", "action", "status", "decided_by", "user", "sent_id")
    list_filter = (FilterForm,)
    show_facets = admin.ShowFacets.NEVER
    search_help_text = _(
        "The application's id, a number such as #12, a user, an IP address, or a part of the text."
    )

    def get_queryset(self, request: HttpRequest) -> QuerySet[Review]:
        return super().get_queryset(request).defer("hits")

    def lookup_allowed(self, lookup: str, value: str, request: HttpRequest | None = None) -> bool:
        # Bookmarks from release 1.0 name the client in this way.
        return lookup == "client__id__exact" or super().lookup_allowed(lookup, value, request)

    def get_search_results(
        self, request: HttpRequest, queryset: QuerySet[Review], search_term: str
    ) -> tuple[QuerySet[Review], bool]:
        """Answer from indexes if the term is an id or a user. Searching the texts reads all."""
        if ids := _named_by(search_term.strip()):
            return queryset.filter(ids), False
        found, may_repeat = super().get_search_results(request, queryset, search_term)
        if search_term:
            # The list would read every text twice, to count and to fill its page.
            few = list(found.values_list("pk", flat=True)[:_FEW_RESULTS])
            if len(few) < _FEW_RESULTS:
                return queryset.filter(pk__in=few), False
        return found, may_repeat

    def get_changelist_instance(self, request: HttpRequest) -> Any:
        changelist: Any = super().get_changelist_instance(request)
        changelist.is_found_by_id = bool(_named_by(changelist.query.strip()))
        return changelist

    def change_view(
        self, request: HttpRequest, object_id: str, form_url: str = "", extra_context: Any = None
    ) -> HttpResponse:
        require(self.has_view_permission(request) and request.method in ("GET", "HEAD"))
        review = self.get_object(request, object_id)
        if review is None:
            messages.warning(request, _("This text was erased, or has passed its retention."))
            return redirect("admin:detection_review_changelist")
        title = _("Stored text #%(id)d") % {"id": review.pk}
        template = "admin/detection/review/page.html"
        return render_page(request, template, title=title, **page_context(review))

    @admin.display(description=_("The application's id"))
    def sent_id(self, review: Review) -> str:
        return "" if review.request_id is None else Truncator(review.request_id).chars(40)


def _named_by(term: str) -> Q | None:
    """Return the condition that a text has this id or user, if any text has."""
    if not term:
        return None
    conditions = [has_request_id(term), Q(user=term)]
    if number := _NUMBER.fullmatch(term):
        conditions.append(Q(pk=int(number[1])))
    found = [each for each in conditions if Review.objects.filter(each).exists()]
    return Q(*found, _connector=Q.OR) if found else None
