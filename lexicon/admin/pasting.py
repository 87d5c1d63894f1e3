"""Adding many words by pasting them: a preview first, then one batch."""

import re
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

from lexicon import services
from lexicon.admin.word_forms import ExpiryField, NewWordsForm
from lexicon.models import Match, Word
from lexicon.pages import author_of, render_page, require
from lexicon.warnings import word_warning

MAX_PASTED_WORDS = 10_000
_SHOWN_ROWS = 200


class PasteForm(NewWordsForm, forms.ModelForm[Word]):
    words = forms.CharField(
        label=gettext_lazy("Words"),
        widget=forms.Textarea({"rows": 12, "cols": 60, "autofocus": True}),
        help_text=gettext_lazy("One on each line, or a single line with commas between them."),
        strip=False,
    )
    expires_at = ExpiryField()

    class Meta:
        model = Word
        fields = ("kind", "list", "category", "rank", "match", "description", "expires_at")

    field_order = ("words",)

    def clean(self) -> None:
        """Turn `words` into pairs of a line number and a word."""
        if self.errors:
            return
        words = _split(self.cleaned_data["words"], self.cleaned_data["match"])
        self.cleaned_data["words"] = words
        if len(words) > MAX_PASTED_WORDS:
            message = _("Paste at most %(limit)s words. For more, import a file.")
            self.add_error("words", message % {"limit": f"{MAX_PASTED_WORDS:,}"})


def paste_view(model_admin: Any, request: HttpRequest) -> HttpResponse:
    require(model_admin.has_add_permission(request))
    form = PasteForm(request.POST or None)
    preview: dict[str, Any] = {}
    if form.is_valid():
        try:
            if "confirm" in request.POST:
                count = _import(request, form).new
                message = ngettext(
                    "%(count)d word was added.", "%(count)d words were added.", count
                )
                messages.success(request, message % {"count": count})
                return redirect("admin:lexicon_word_changelist")
            preview = _preview(request, form)
        except ValidationError as error:
            form.add_error(None, error.messages)  # type: ignore[arg-type]
    return render_page(
        request,
        "admin/lexicon/word/paste.html",
        opts=model_admin.opts,
        title=_("Paste words"),
        form=form,
        **preview,
    )


def _preview(request: HttpRequest, form: PasteForm) -> dict[str, Any]:
    outcomes: list[services.RowOutcome] = []
    result = _import(request, form, dry_run=True, on_row=outcomes.append)
    kind, match = form.cleaned_data["kind"], form.cleaned_data["match"]
    rows = [
        (row, word_warning(row.text, kind, match) if row.status == "new" else row.error)
        for row in outcomes
    ]
    rows.sort(key=lambda row: not row[1])  # warnings and errors come first
    return {"result": result, "rows": rows[:_SHOWN_ROWS], "more": len(rows[_SHOWN_ROWS:])}


def _import(request: HttpRequest, form: PasteForm, **options: Any) -> services.ImportResult:
    fields = dict(form.cleaned_data)
    words = fields.pop("words")
    return services.words_import(
        ((line, {"text": text}) for line, text in words),
        list_name=fields.pop("list").name,
        defaults=fields,
        update=False,
        skip_bad=True,
        author=author_of(request),
        **options,
    )


def _split(pasted: str, match: str) -> list[tuple[int, str]]:
    """Split pasted text at line breaks and tabs. Split a single line at punctuation too."""
    single = len(pasted.strip().splitlines()) == 1 and match not in (Match.COMBO, Match.REGEX)
    separator = "[\t,，、;；|｜]" if single else "\t"
    return [
        (number, text)
        for number, line in enumerate(pasted.splitlines(), 1)
        for text in re.split(separator, line)
        if text.strip()
    ]
