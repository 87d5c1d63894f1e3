"""The form fields that every page which takes a file shares."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext_lazy as _

from lexicon.files.uploads import upload_limit, upload_too_large

_ENCODINGS = [
    ("", _("Detect")),
    *[(name.lower(), name) for name in ("UTF-8", "UTF-16", "GBK", "Big5", "Shift_JIS")],
    ("cp949", "EUC-KR"),
    *[(f"cp{page}", f"Windows-{page}") for page in range(1250, 1257)],
]


class UploadField(forms.FileField):
    def __init__(self, **options: Any) -> None:
        accept = ".txt,.csv,.tsv,.json,.jsonl,.ndjson,.xlsx,.xls"
        super().__init__(label=_("File"), widget=forms.FileInput({"accept": accept}), **options)

    def validate(self, value: UploadedFile | None) -> None:
        super().validate(value)
        if value and (value.size or 0) > upload_limit():
            raise ValidationError(upload_too_large())


class ReadingForm(forms.Form):
    """Asks how to read a file. Its cleaned data suits ``reading_options``."""

    READING_FIELDS: tuple[str, ...] = ("encoding", "text_column", "sheet")

    encoding = forms.ChoiceField(label=_("Encoding"), choices=_ENCODINGS, required=False)
    text_column = forms.CharField(
        label=_("Text column"),
        help_text=_("Its header, or its number from 1."),
        max_length=100,
        required=False,
    )
    sheet = forms.CharField(label=_("Sheet"), max_length=100, required=False)

    def main_fields(self) -> list[forms.BoundField]:
        return [field for field in self if field.name not in self.READING_FIELDS]

    def reading_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.READING_FIELDS]
