from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from lexicon.files.forms import ReadingForm, UploadField
from lexicon.models import Category, Kind, Rank, WordList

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
        self.list_names = WordList.objects.values_list("name", flat=True)


class UploadForm(ImportOptionsForm):
    field_order = ["file"]

    file = UploadField(help_text=_("xlsx, csv, tsv, txt or json. You will see a preview first."))


class ExportForm(forms.Form):
    list = forms.ModelChoiceField(
        WordList.objects.all(), label=_("Word list"), empty_label=_("All lists"), required=False
    )
    format = forms.ChoiceField(
        label=_("Format"),
        choices=[("xlsx", "Excel (xlsx)"), ("csv", "CSV"), ("json", "JSON")],
        help_text=_("To edit in Excel choose xlsx: from a csv file, Excel turns 007 into 7."),
    )
