from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from lexicon import services
from lexicon.models import (
    DEFAULT_CATEGORY,
    DEFAULT_LIST,
    Category,
    Kind,
    Match,
    Rank,
    Word,
    WordList,
)
from lexicon.selectors import list_named, timestamp
from lexicon.warnings import expiry_warning, syntax_warning, word_warning


class ExpiryField(forms.DateTimeField):
    def __init__(self, **options: Any) -> None:
        widget = forms.DateTimeInput({"type": "datetime-local"}, "%Y-%m-%dT%H:%M")
        super().__init__(label=_("Expires at"), required=False, widget=widget, **options)

    def get_bound_field(self, form: forms.BaseForm, field_name: str) -> forms.BoundField:
        self.help_text = gettext("In %(zone)s time. Leave it empty for no expiry.") % {
            "zone": timezone.get_current_timezone_name()
        }
        return super().get_bound_field(form, field_name)

    def has_changed(self, initial: Any, data: Any) -> bool:
        # The input shows minutes: an untouched one must not cut the seconds off.
        shown = initial and initial.replace(second=0, microsecond=0)
        return super().has_changed(shown, data)


class NewWordsForm(forms.BaseForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if "list" in self.fields and not self.initial.get("list"):
            self.initial["list"] = list_named(DEFAULT_LIST)
        if "category" in self.fields and not self.initial.get("category"):
            self.initial["category"] = Category.objects.get(slug=DEFAULT_CATEGORY)


class WordForm(NewWordsForm, forms.ModelForm[Word]):
    expires_at = ExpiryField()
    homophones = forms.NullBooleanField(
        label=_("Homophones"),
        help_text=Word._meta.get_field("homophones").help_text,
        widget=forms.Select(
            choices=[("unknown", _("Automatic")), ("true", _("Yes")), ("false", _("No"))]
        ),
    )
    # What the moderator has been shown. A second save after a warning is accepted.
    seen_version = forms.CharField(required=False, widget=forms.HiddenInput)
    warned_text = forms.CharField(required=False, widget=forms.HiddenInput)

    class Meta:
        model = Word
        fields = Word.WRITABLE

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            self.initial["seen_version"] = timestamp(self.instance.updated_at)
        self.initial["homophones"] = {None: "unknown", True: "true", False: "false"}[
            self.instance.homophones
        ]
        if "distance" in self.fields:
            self.fields["distance"].required = False

    def clean_distance(self) -> int:
        distance = self.cleaned_data["distance"]
        return int(self.instance.distance if distance is None else distance)

    def clean(self) -> None:
        if self.errors:
            return
        word = self.cleaned_data
        services.word_check(self.instance.pk, **{name: word[name] for name in self.Meta.fields})
        version = self.initial.get("seen_version")
        if word["seen_version"] not in ("", version):
            message = gettext("Someone changed this word while you were editing it.")
            self._warn(None, message, seen_version=version)
        text = word["text"]
        if word["warned_text"] != text:
            for field, warning in self._warnings().items():
                if warning:
                    self._warn(field, warning, warned_text=text)

    def _warnings(self) -> dict[str, str]:
        """Return the warnings by field, for what this save would change."""
        word, warnings = self.cleaned_data, {}
        if not self.instance.pk or {"text", "kind", "match"} & set(self.changed_data):
            risk = word_warning(word["text"], word["kind"], word["match"], word["homophones"])
            warnings["text"] = f"{syntax_warning(word['text'], word['match'])} {risk}".strip()
        if "expires_at" in self.changed_data:
            warnings["expires_at"] = expiry_warning(word["expires_at"])
        return warnings

    def _warn(self, field: str | None, message: str, **seen: Any) -> None:
        self.data = self.data.copy()  # type: ignore[attr-defined]
        self.data.update(seen)  # type: ignore[attr-defined]
        self.add_error(field, f"{message} {gettext('Save again to go ahead anyway.')}")


class DraftWordForm(forms.Form):
    """What the word's form holds while it is being typed. Any field may be invalid."""

    text = forms.CharField(max_length=255)
    kind = forms.ChoiceField(choices=Kind.choices)
    match = forms.ChoiceField(choices=Match.choices)
    homophones = forms.NullBooleanField()
    list = forms.ModelChoiceField(WordList.objects.all())
    expires_at = ExpiryField()


class MoveForm(forms.Form):
    list = forms.ModelChoiceField(WordList.objects.all(), label=_("Word list"))


class CategoryForm(forms.Form):
    category = forms.ModelChoiceField(Category.objects.all(), label=_("Category"))


class RankForm(forms.Form):
    rank = forms.ChoiceField(choices=Rank.choices, label=_("Rank"))


class ReplacementForm(forms.ModelForm[Word]):
    class Meta:
        model = Word
        fields = ("replacement",)


class ExpiryForm(forms.Form):
    expires_at = ExpiryField()
