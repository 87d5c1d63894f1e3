"""Links to the import and export pages, and export actions for the page of words."""

from collections.abc import Callable
from typing import Any

from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

import lexicon.admin  # noqa: F401  # registers the page of words
from lexicon.files import FileError
from lexicon.imports.views import export_download
from lexicon.models import Word
from lexicon.navigation import add_page


def _export_action(format: str, description: StrOrPromise) -> Callable[..., Any]:
    @admin.action(description=description, permissions=["change"])
    def export(_admin: Any, request: HttpRequest, words: QuerySet[Word]) -> HttpResponseBase | None:
        try:
            return export_download(words, format)
        except FileError as error:
            messages.error(request, str(error))
            return None

    export.__name__ = f"export_{format}"
    return export


_words = admin.site.get_model_admin(Word)
_words.actions = [
    *(_words.actions or ()),
    _export_action("xlsx", _("Export to Excel")),
    _export_action("csv", _("Export to CSV")),
    _export_action("json", _("Export to JSON")),
]

add_page(
    section="lexicon",
    title=_("Import"),
    url_name="imports:upload",
    permission="lexicon.add_word",
    order=40,
)
add_page(
    section="lexicon",
    title=_("Export"),
    url_name="imports:export",
    permission="lexicon.change_word",
    order=45,
)
