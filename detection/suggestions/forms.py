import re
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext_lazy as _

from detection.suggestions.errors import SuggestionError
from detection.suggestions.finding import clean_seeds
from detection.suggestions.models import Corpus
from lexicon.files import FileError, open_texts
from lexicon.files.forms import ReadingForm, UploadField
from lexicon.files.uploads import upload_name
from lexicon.models import Category, Rank, WordList
from lexicon.pages import local_time

UPLOAD, REVIEWS = "upload", "reviews"


class SearchForm(forms.Form):
    seeds = forms.CharField(
        label=_("Listed words"),
        widget=forms.Textarea({"rows": 3}),
        help_text=_("Three to ten words on one subject, separated by commas or line breaks."),
    )
    source = forms.ChoiceField(label=_("Look in"))
    file = UploadField(
        required=False, help_text=_("One post a line or row. A few thousand posts work best.")
    )
    column = ReadingForm.base_fields["text_column"]
    encoding = ReadingForm.base_fields["encoding"]
    top = forms.IntegerField(label=_("How many"), min_value=1, max_value=200, initial=20)

    def __init__(self, *args: Any, may_read_reviews: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.label_suffix = ""
        choices: list[tuple[str, Any]] = [(UPLOAD, _("A new file"))]
        if may_read_reviews:
            choices.append((REVIEWS, _("The stored texts")))
        for corpus in Corpus.objects.order_by("-id")[:20]:
            choices.append((str(corpus.pk), f"{corpus.name} ({local_time(corpus.created_at)})"))
        self.fields["source"].choices = choices  # type: ignore[attr-defined]

    def clean_seeds(self) -> list[str]:
        # Spaces separate Chinese words, but may lie inside an English entry.
        pieces = re.split(
            r"[\n,，、;；]|(?<=[\u3400-\u9fff])\s|\s(?=[\u3400-\u9fff])", self["seeds"].data
        )
        try:
            return clean_seeds(pieces)
        except SuggestionError as error:
            raise ValidationError(str(error)) from error

    def clean(self) -> dict[str, Any]:
        """Add `corpus`: a new one that is not saved yet, an earlier one, or None."""
        data = self.cleaned_data
        if self.errors:
            return data
        if data["source"] == UPLOAD:
            data["corpus"] = self._new_corpus(data["file"])
        elif data["source"] == REVIEWS:
            data["corpus"] = None
        else:
            data["corpus"] = Corpus.objects.get(pk=data["source"])
        return data

    def _new_corpus(self, upload: UploadedFile | None) -> Corpus:
        if upload is None:
            raise ValidationError({"file": _("Choose a file.")})
        options = {name: self.cleaned_data[name] for name in ("column", "encoding")}
        corpus = Corpus(name=upload_name(upload), file=upload, **options)
        try:
            with open_texts(upload, corpus.read_options, name=corpus.name) as table:
                next(iter(table), None)
        except FileError as error:
            raise ValidationError({"file": str(error)}) from error
        upload.seek(0)
        return corpus


class AcceptForm(forms.Form):
    word_list = forms.ModelChoiceField(WordList.objects, label=_("Word list"), empty_label=None)
    category = forms.ModelChoiceField(Category.objects, label=_("Category"), empty_label=None)
    rank = forms.ChoiceField(label=_("Rank"), choices=Rank.choices, initial=Rank.MEDIUM)
