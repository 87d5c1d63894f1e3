"""Adding many words by pasting them: a preview first, then one batch."""

from collections import Counter
from collections.abc import Iterator, Mapping
from datetime import datetime
from itertools import islice
from typing import Any, NamedTuple

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

from lexicon import services
from lexicon.admin.word_forms import ExpiryField, NewWordsForm
from lexicon.files import FileError, Row
from lexicon.imports import notices, syntax
from lexicon.imports.parsing import WordParser
from lexicon.imports.pasted import read_pasted
from lexicon.models import BUILT_IN_CATEGORIES, Kind, Match, Rank, Word
from lexicon.pages import author_of, local_time, render_page, require
from lexicon.risk import Estimate, Risk, percent
from lexicon.warnings import expiry_warning

MAX_PASTED_WORDS = 10_000
_SHOWN_ROWS = 200


class PasteForm(NewWordsForm, forms.ModelForm[Word]):
    words = forms.CharField(
        label=gettext_lazy("Words"),
        widget=forms.Textarea({"rows": 12, "cols": 60, "autofocus": True}),
        help_text=gettext_lazy(
            "One on each line, a single line with commas between them, or rows from a spreadsheet."
        ),
        strip=False,
    )
    convert = forms.BooleanField(
        label=gettext_lazy("Convert another filter's syntax"), required=False
    )
    cells_are_words = forms.BooleanField(label=gettext_lazy("Every cell is a word"), required=False)
    expires_at = ExpiryField()

    class Meta:
        model = Word
        fields = ("kind", "list", "category", "rank", "match", "description", "expires_at")

    field_order = ("words", "convert", "cells_are_words")

    def clean(self) -> None:
        """Turn `words` into rows."""
        self.notes: list[str] = []
        if self.errors:
            return
        fields, self.parser = self.cleaned_data, WordParser()
        pasted = fields["words"], fields["match"], self.parser, self.notes
        try:
            rows = read_pasted(*pasted, cells_are_words=fields["cells_are_words"])
        except FileError as error:
            raise ValidationError({"words": str(error)}) from None
        fields["words"] = list(islice(rows, MAX_PASTED_WORDS + 1))
        if len(fields["words"]) > MAX_PASTED_WORDS:
            message = _("Paste at most %(limit)s words. For more, import a file.")
            self.add_error("words", message % {"limit": f"{MAX_PASTED_WORDS:,}"})


class _JudgedRow(NamedTuple):
    outcome: services.RowOutcome
    risk: Risk | None = None

    @property
    def share(self) -> str:
        return percent(self.risk.share) if self.risk else ""

    @property
    def details(self) -> str:
        """A new word's rank or kind and its category, and any other match or expiry."""
        if not (word := self.outcome.after):
            return ""
        parts = [
            Kind.ALLOW.label if word["kind"] == Kind.ALLOW else Rank(word["rank"]).label,
            BUILT_IN_CATEGORIES.get(word["category"], word["category"]),
            "" if word["match"] == Match.AUTO else Match(word["match"]).label,
            self.expiry and _("until %(time)s") % {"time": local_time(self.expiry)},
        ]
        return " · ".join(str(part) for part in parts if part)

    @property
    def expiry(self) -> datetime | None:
        moment = self.outcome.after and self.outcome.after["expires_at"]
        return datetime.fromisoformat(moment) if moment else None

    @property
    def remark(self) -> str:
        return self.outcome.error or expiry_warning(self.expiry)


class _Paste:
    """Previews or saves the words of a valid form. Risky ones are saved as disabled if `hold`."""

    def __init__(self, form: PasteForm, *, hold: bool) -> None:
        self._form, self._hold = form, hold
        self.rows: list[_JudgedRow] = []
        self.estimate = Estimate()
        self.syntaxes: Counter[str] = Counter()

    def run(self, author: str, *, dry_run: bool) -> services.ImportResult:
        defaults = {name: self._form.cleaned_data[name] for name in PasteForm.Meta.fields}
        result = services.words_import(
            (entry for row in self._form.cleaned_data["words"] for entry in self._entries(row)),
            list_name=defaults.pop("list").name,
            defaults=defaults,
            update=False,
            skip_bad=True,
            author=author,
            dry_run=dry_run,
            amend=self._judge,
        )
        result.bad = sum(row.outcome.status == "bad" for row in self.rows)
        return result

    def _entries(self, row: Row) -> Iterator[tuple[int, dict[str, Any]]]:
        text = row.values.get("text", "")
        try:
            if row.error:
                raise ValueError(row.error)
            fields = self._form.parser.fields(row.values)
        except ValueError as error:
            bad = services.RowOutcome(row.line, "bad", text, error=str(error))
            self.rows.append(_JudgedRow(bad))
            return
        # An empty cell leaves the form's value.
        fields = {name: value for name, value in fields.items() if value not in (None, "")}
        match = self._form.cleaned_data["match"]
        noticed = None if "match" in fields else syntax.convert(text, match)
        self.syntaxes.update(noticed.syntaxes if noticed else ())
        if noticed and self._form.cleaned_data["convert"]:
            for entry, entry_match in noticed.entries:
                yield row.line, fields | {"text": entry, "match": entry_match}
        else:
            yield row.line, fields | {"text": text}

    def _judge(
        self, outcome: services.RowOutcome, fields: Mapping[str, Any]
    ) -> services.RowOutcome:
        risk, word = None, outcome.after
        if word and word["enabled"]:
            risk = self.estimate.add(word["text"], word["kind"], word["match"], word["homophones"])
            if risk and self._hold:
                outcome = outcome._replace(after=word | {"enabled": False})
        self.rows.append(_JudgedRow(outcome, risk))
        return outcome

    @property
    def risky(self) -> int:
        return sum(row.risk is not None for row in self.rows)


def paste_view(model_admin: Any, request: HttpRequest) -> HttpResponse:
    require(model_admin.has_add_permission(request))
    form = PasteForm(request.POST or None)
    preview: dict[str, Any] = {}
    if form.is_valid():
        try:
            if "confirm" in request.POST:
                _save(request, form)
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


def _save(request: HttpRequest, form: PasteForm) -> None:
    hold = "enable_risky" not in request.POST
    paste = _Paste(form, hold=hold)
    count = paste.run(author_of(request), dry_run=False).new
    message = ngettext("%(count)d word was added.", "%(count)d words were added.", count)
    messages.success(request, message % {"count": count})
    if hold and paste.risky:
        messages.warning(request, _("Held back as disabled: %(count)s.") % {"count": paste.risky})


def _preview(request: HttpRequest, form: PasteForm) -> dict[str, Any]:
    paste = _Paste(form, hold=False)
    result = paste.run(author_of(request), dry_run=True)
    rows = sorted(
        paste.rows,
        key=lambda row: (not row.outcome.error, -row.risk.share if row.risk else 0, not row.remark),
    )
    converted = form.cleaned_data["convert"]
    return {
        "result": result,
        "rows": rows[:_SHOWN_ROWS],
        "more": len(rows[_SHOWN_ROWS:]),
        "notes": form.notes,
        "syntax": [
            notices.syntax_notice(name, {"count": count, "converted": converted})
            for name, count in paste.syntaxes.items()
        ],
        "risky": paste.risky,
        "share": percent(paste.estimate.share),
        "share_without_risky": percent(paste.estimate.share_without_risky),
    }
