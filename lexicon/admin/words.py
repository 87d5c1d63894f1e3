from datetime import timedelta
from functools import partial
from typing import Any

from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest, JsonResponse
from django.urls import URLPattern, path
from django.utils import timezone
from django.utils.html import format_html
from django.utils.text import Truncator
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from lexicon.admin.base import ServiceAdmin
from lexicon.admin.pasting import paste_view
from lexicon.admin.word_actions import ACTIONS
from lexicon.admin.word_forms import DraftWordForm, WordForm
from lexicon.models import Kind, Match, Snapshot, Word
from lexicon.pages import badge, local_time, require
from lexicon.selectors import words_search
from lexicon.services.validation import NEW_WORD
from lexicon.warnings import expiry_warning, other_lists_notice, syntax_warning, word_warning


class StatusFilter(admin.SimpleListFilter):
    title = _("status")
    parameter_name = "status"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        return [
            ("active", _("In use")),
            ("trial", _("On trial")),
            ("expiring", _("Expires within a week")),
            ("expired", _("Expired")),
            ("disabled", _("Disabled")),
            ("duplicated", _("Duplicated")),
        ]

    def queryset(self, request: HttpRequest, words: Any) -> Any:
        now = timezone.now()
        return {
            "active": words.active(),
            "trial": words.on_trial(),
            "expiring": words.filter(expires_at__range=(now, now + timedelta(days=7))),
            "expired": words.past_expiry(),
            "disabled": words.filter(enabled=False),
            "duplicated": words.duplicated(),
        }.get(self.value() or "", words)


@admin.register(Word)
class WordAdmin(ServiceAdmin):
    subject = "word"
    form = WordForm
    actions = ACTIONS
    ordering = ("-id",)
    list_display = ("entry", "in_list", "in_category", "effect", "status")
    list_filter = (StatusFilter, "rank", "category", "list", "kind", "match")
    search_fields = ("text",)
    search_help_text = _("Case, width, traditional characters and symbols make no difference.")
    show_full_result_count = False
    fieldsets = (
        (None, {"fields": ("text", "kind", "list", "category", "rank", "replacement")}),
        (None, {"fields": ("description", "expires_at", "enabled")}),
        (_("Matching"), {"fields": ("match", "homophones", "initials", "distance")}),
    )

    def get_urls(self) -> list[URLPattern]:
        view = self.admin_site.admin_view
        return [
            path("paste/", view(partial(paste_view, self)), name="lexicon_word_paste"),
            path("warning/", view(self.warning_view), name="lexicon_word_warning"),
            *super().get_urls(),
        ]

    def warning_view(self, request: HttpRequest) -> JsonResponse:
        require(self.has_add_permission(request) or self.has_change_permission(request))
        form = DraftWordForm(request.POST)
        form.full_clean()
        word: Snapshot = NEW_WORD | {"list": None} | form.cleaned_data
        text, kind, match = word["text"], word["kind"], word["match"]
        hints = [syntax_warning(text, match), expiry_warning(word["expires_at"])]
        if text and self.has_view_permission(request):
            hints.append(other_lists_notice(text, kind, match, word["list"] and word["list"].pk))
        warning = word_warning(text, kind, match, word["homophones"])
        return JsonResponse({"warning": warning, "hints": list(filter(None, hints))})

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        super().save_model(request, obj, form, change)
        is_new = not change or "text" in form.changed_data
        notice = is_new and other_lists_notice(obj.text, obj.kind, obj.match, obj.list_id)
        if notice and self.has_view_permission(request):
            messages.info(request, notice)

    def get_queryset(self, request: HttpRequest) -> QuerySet[Word]:
        # Not a join, which would be made for every word before they are sorted.
        return super().get_queryset(request).prefetch_related("list", "category")

    def get_search_results(
        self, request: HttpRequest, queryset: QuerySet[Word], search_term: str
    ) -> tuple[QuerySet[Word], bool]:
        return words_search(queryset, search_term), False

    @admin.display(description=_("word"), ordering="text")
    def entry(self, word: Word) -> str:
        how = "" if word.match == Match.AUTO else badge("", word.get_match_display())
        note = Truncator(word.description).chars(60)
        replaced = f" → {word.replacement}" if word.replacement and word.kind == Kind.BLOCK else ""
        html = '<span class="user-text">{}</span><span class="muted">{}</span> {}<small>{}</small>'
        return format_html(html, word.text, replaced, how, note)

    @admin.display(description=_("word list"))
    def in_list(self, word: Word) -> str:
        return word.list.name

    @admin.display(description=_("category"))
    def in_category(self, word: Word) -> str:
        return word.category.label

    @admin.display(description=_("rank"))
    def effect(self, word: Word) -> str:
        if word.kind == Kind.ALLOW:
            return badge("allow", word.get_kind_display())
        return badge(word.rank, word.get_rank_display())

    @admin.display(description=_("status"), ordering="expires_at")
    def status(self, word: Word) -> str:
        expiry = local_time(word.expires_at) if word.expires_at else ""
        until = expiry and gettext("until %(time)s") % {"time": expiry}
        return format_html("{}<small>{}</small>", _status_badge(word), until)


def _status_badge(word: Word) -> str:
    if not word.enabled:
        return badge("", gettext("Disabled"))
    if not word.list.enabled:
        return badge("", gettext("List disabled"))
    if word.expires_at and word.expires_at <= timezone.now():
        return badge("warn", gettext("Expired"))
    if word.list.trial:
        return badge("warn", gettext("On trial"))
    return badge("good", gettext("In use"))
