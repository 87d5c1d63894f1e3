"""Adds hits and approvals to the lexicon's pages for words, which may not import `detection`."""

from typing import Any

from django.contrib import admin
from django.contrib.admin.views.main import ChangeList
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from detection.health.figures import has_hits, hits_by_day, hits_expression, word_figures
from detection.health.remedies import edit_record
from lexicon import services
from lexicon.admin.words import WordAdmin
from lexicon.models import Kind, Word
from lexicon.pages import author_of


class HitsFilter(admin.SimpleListFilter):
    title = _("hits")
    parameter_name = "hits"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        return [
            ("recent", _("Hit in 30 days")),
            ("none", _("No hit in 30 days")),
            ("never", _("Never hit")),
        ]

    def queryset(self, request: HttpRequest, words: Any) -> Any:
        if self.value() == "recent":
            return words.filter(has_hits())
        if self.value() in ("none", "never"):
            # Allow phrases have no hits, and must not be cleared out with the unused words.
            return words.filter(~has_hits(ever=self.value() == "never"), kind=Kind.BLOCK)
        return words


class _WordsWithFigures(ChangeList):
    def get_results(self, request: HttpRequest) -> None:
        super().get_results(request)
        figures = word_figures([word.pk for word in self.result_list])
        for word in self.result_list:
            word.figures = figures[word.pk]


class WordHealthAdmin(WordAdmin):
    # Other apps have added theirs to the admin that this one replaces.
    actions = admin.site.get_model_admin(Word).actions  # type: ignore[assignment]
    change_form_template = "health/word_form.html"

    def get_queryset(self, request: HttpRequest) -> QuerySet[Word]:
        return super().get_queryset(request).alias(recent_hits=hits_expression())

    def get_list_display(self, request: HttpRequest) -> Any:
        columns = super().get_list_display(request)
        return (*columns, "hits", "approved") if _may_see_counts(request) else columns

    def get_list_filter(self, request: HttpRequest) -> Any:
        first, *others = super().get_list_filter(request)
        return (first, HitsFilter, *others) if _may_see_counts(request) else (first, *others)

    def get_changelist(self, request: HttpRequest, **kwargs: Any) -> type[ChangeList]:
        return _WordsWithFigures

    def render_change_form(
        self, request: HttpRequest, context: dict[str, Any], *args: Any, **kwargs: Any
    ) -> HttpResponse:
        word = context["original"]
        if word and word.kind == Kind.BLOCK and _may_see_counts(request):
            by_day = hits_by_day(word.pk)
            context["health"] = {
                "figures": word_figures([word.pk])[word.pk],
                "days": by_day,
                "peak": max(hits for _day, hits in by_day),
            }
        return super().render_change_form(request, context, *args, **kwargs)

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        with services.journal(author_of(request)) as log:
            before = Word.objects.get(pk=obj.pk) if change else None
            super().save_model(request, obj, form, change)
            if before:
                edit_record(before, obj, log.counter.revision)

    @admin.display(description=_("hits in 30 days"), ordering="recent_hits")
    def hits(self, word: Any) -> str:
        if word.kind == Kind.ALLOW:
            return ""
        if not word.figures.hits:
            return format_html('<span class="muted">{}</span>', 0)
        url = reverse("health:ranking", query={"word": word.pk})
        return format_html('<a href="{}">{}</a>', url, f"{word.figures.hits:,}")

    @admin.display(description=_("approved by reviewers"))
    def approved(self, word: Any) -> str:
        figures = word.figures
        if not figures.decided:
            return ""
        numbers = {"approved": f"{figures.approved:,}", "decided": f"{figures.decided:,}"}
        detail = gettext("%(approved)s of %(decided)s decided") % numbers
        return format_html("{}<small>{}</small>", figures.approved_share, detail)


def _may_see_counts(request: HttpRequest) -> bool:
    return request.user.has_perm("detection.view_dailycount")


admin.site.unregister(Word)
admin.site.register(Word, WordHealthAdmin)
