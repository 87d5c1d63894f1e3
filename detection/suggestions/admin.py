from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from detection.suggestions.finding import MAX_SEEDS
from detection.suggestions.models import Rejection
from lexicon.models import Word
from lexicon.navigation import add_page
from lexicon.pages import ReadOnlyMixin

add_page(
    section="lexicon",
    title=_("Suggestions"),
    url_name="suggestions:searches",
    permission="suggestions.view_search",
    order=70,
)


@admin.register(Rejection)
class RejectionAdmin(ReadOnlyMixin, admin.ModelAdmin[Rejection]):
    """Lists the rejected terms. Deleting one lets it be suggested again."""

    list_display = ("text", "author", "created_at")
    search_fields = ("text",)
    ordering = ("-created_at",)


@admin.action(description=_("Suggest words like these"), permissions=["add"])
def suggest_similar(
    model_admin: admin.ModelAdmin[Word], request: HttpRequest, words: QuerySet[Word]
) -> HttpResponse:
    seeds = list(words.values_list("text", flat=True)[:MAX_SEEDS])
    return redirect(reverse("suggestions:searches", query={"word": seeds}))


_word_admin = admin.site.get_model_admin(Word)
_word_admin.actions = (*(_word_admin.actions or ()), suggest_similar)  # type: ignore[misc]
