from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from detection.learning.models import LEAST_FALSE_HITS, MOST_FALSE_HITS
from detection.learning.spot_checks import MAX_DRAWN
from lexicon.files.forms import ReadingForm, UploadField


class TrainingForm(ReadingForm):
    READING_FIELDS = ("encoding", "text_column", "label_column", "all", "clean_label", "sheet")

    decisions = forms.BooleanField(
        label=_("Use the reviewers' decisions"), initial=True, required=False
    )
    file = UploadField(
        required=False,
        help_text=_("Optional: texts with a column “label”, 1 for harmful and 0 for clean."),
    )
    false_hits = forms.FloatField(
        label=_("Percentage of clean texts to send to review"),
        min_value=LEAST_FALSE_HITS,
        max_value=MOST_FALSE_HITS,
    )
    label_column = forms.CharField(label=_("Label column"), max_length=100, required=False)
    all = forms.ChoiceField(
        label=_("Label every text as"),
        choices=[("", _("The file says")), ("harmful", _("Harmful")), ("clean", _("Clean"))],
        required=False,
    )
    clean_label = forms.CharField(
        label=_("Label of clean texts"),
        help_text=_("Every other label then counts as harmful."),
        max_length=100,
        required=False,
    )

    def clean(self) -> dict[str, Any] | None:
        if not (self.errors or self.cleaned_data["decisions"] or self.cleaned_data["file"]):
            raise forms.ValidationError(_("Use the decisions, a file, or both."))
        return super().clean()


class SettingsForm(forms.Form):
    trains_nightly = forms.BooleanField(label=_("Train every night"), required=False)
    false_hits = TrainingForm.base_fields["false_hits"]
    daily_spot_checks = forms.IntegerField(
        label=_("Spot checks a day"), min_value=0, max_value=MAX_DRAWN
    )


class DrawForm(forms.Form):
    count = forms.IntegerField(label=_("How many"), min_value=1, max_value=MAX_DRAWN, initial=100)
