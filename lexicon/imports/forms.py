from typing import Any, get_args

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from lexicon.files.forms import ReadingForm, UploadField
from lexicon.imports.holding import Hold
from lexicon.imports.notices import SYNTAX_TITLES
from lexicon.models import Category, Kind, Rank, WordList
from lexicon.selectors import list_named

_AS_IN_FILE = ("", _("As in the file"))


class ImportOptionsForm(ReadingForm):
    READING_FIELDS = ("encoding", "text_column", "sheet", "split", "date_order")

    list_name = forms.CharField(
        label=_("Word list"),
        help_text=_("Choose a list or type a new name. Empty: the list that each row names."),
        max_length=100,
        required=False,
        widget=forms.TextInput({"list": "list-names", "autocomplete": "off"}),
    )
    category = forms.ChoiceField(
        label=_("Category"), help_text=_("For rows that name none."), required=False
    )
    rank = forms.ChoiceField(
        label=_("Rank"),
        help_text=_("For rows that name none."),
        choices=[_AS_IN_FILE, *Rank.choices],
        required=False,
    )
    kind = forms.ChoiceField(
        label=_("Kind"),
        help_text=_("For rows that name none."),
        choices=[_AS_IN_FILE, *Kind.choices],
        required=False,
    )
    keep_existing = forms.BooleanField(
        label=_("Leave words that are already listed as they are"), required=False
    )
    trial = forms.BooleanField(
        label=_("Put the list on trial: see what it would hit, and change no answer yet"),
        required=False,
    )
    syntax = forms.MultipleChoiceField(
        label=_("Convert another filter's syntax"),
        choices=SYNTAX_TITLES.items(),
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )
    split = forms.NullBooleanField(
        label=_("Commas and bars"),
        required=False,
        widget=forms.Select(
            choices=[
                (None, _("Detect")),
                (True, _("Separate the words")),
                (False, _("Are part of the words")),
            ]
        ),
    )
    date_order = forms.ChoiceField(
        label=_("Date order"),
        choices=[("", _("Detect")), ("dmy", _("Day/month/year")), ("mdy", _("Month/day/year"))],
        required=False,
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        categories = [(category.slug, category.label) for category in Category.objects.all()]
        self.fields["category"].choices = [_AS_IN_FILE, *categories]  # type: ignore[attr-defined]
        self.fields["date_order"].help_text = _("A time with no offset is in %(zone)s time.") % {
            "zone": timezone.get_default_timezone_name()
        }
        self.list_names = WordList.objects.values_list("name", flat=True)

    def clean(self) -> None:
        name = self.cleaned_data.get("list_name")
        word_list = list_named(name) if name and self.cleaned_data["trial"] else None
        if word_list and not word_list.trial:
            message = _(
                "This list is not on trial, and a trial would stop the words that it has from "
                "taking effect. Type a new name for the trial."
            )
            self.add_error("list_name", message)


class UploadForm(ImportOptionsForm):
    field_order = ["file"]

    file = UploadField(help_text=_("xlsx, csv, tsv, txt or json. You will see a preview first."))


class ConfirmForm(forms.Form):
    skip_bad = forms.BooleanField(required=False)
    hold = forms.ChoiceField(choices=[(name, name) for name in get_args(Hold)], required=False)
    # Positions in the preview's table of risky entries. A browser would change a text's line ends.
    not_held = forms.TypedMultipleChoiceField(coerce=int, required=False)

    def __init__(self, data: Any, report: dict[str, Any]) -> None:
        super().__init__(data)
        self._risky = report.get("risk", {}).get("rows", [])
        self.fields["not_held"].choices = [(n, n) for n in range(len(self._risky))]  # type: ignore[attr-defined]

    def clean_hold(self) -> str:
        return self.cleaned_data["hold"] or "unstated"

    def clean_not_held(self) -> list[str]:
        return [self._risky[position]["text"] for position in self.cleaned_data["not_held"]]


class ExportForm(forms.Form):
    list = forms.ModelChoiceField(
        WordList.objects.all(), label=_("Word list"), empty_label=_("All lists"), required=False
    )
    format = forms.ChoiceField(
        label=_("Format"),
        choices=[("xlsx", "Excel (xlsx)"), ("csv", "CSV"), ("json", "JSON")],
        help_text=_("To edit in Excel choose xlsx: from a csv file, Excel turns 007 into 7."),
    )
