import re
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext_lazy as _

from detection.detectors import PRIVACY_DETECTORS, USUAL_DETECTORS, clean_domain
from detection.models import Action, Policy, PolicyRule
from detection.services.policies import policy_delete, policy_record, policy_snapshot
from lexicon.models import WordList

DETECTOR_LABELS = {
    "phone": _("Phone numbers"),
    "wechat": _("WeChat ids"),
    "qq": _("QQ numbers"),
    "email": _("E-mail addresses"),
    "link": _("Links"),
    "repetition": _("One thing repeated to fill a post"),
    "mashing": _("Keyboard mashing"),
    "duplicate": _("The same user posting the same text again and again"),
    "id_number": _("Chinese resident id numbers"),
    "bank_card": _("Bank card numbers"),
}


class DomainsField(forms.CharField):
    widget = forms.Textarea(attrs={"rows": 4})

    def prepare_value(self, value: Any) -> Any:
        return "\n".join(value) if isinstance(value, list) else value

    def clean(self, value: Any) -> list[str]:
        domains = []
        for given in re.findall(r"[^\s,;，；、]+", super().clean(value)):
            try:
                domains.append(clean_domain(given))
            except ValueError as error:
                raise forms.ValidationError(
                    _("“%(domain)s” is not a domain. Write one such as example.com."),
                    params={"domain": given},
                ) from error
        return list(dict.fromkeys(domains))

    def has_changed(self, initial: Any, data: Any) -> bool:
        return bool((initial or []) != (data or "").split())


class ListsField(forms.ModelMultipleChoiceField[WordList]):
    def label_from_instance(self, word_list: WordList) -> str:
        if not word_list.enabled:
            return _("%(list)s (disabled)") % {"list": word_list}
        return _("%(list)s (on trial)") % {"list": word_list} if word_list.trial else str(word_list)


def list_warnings(policy: Policy) -> list[str]:
    """Return a warning for each list that a policy names but whose words change no answer."""
    disabled = _("The list “%(list)s” is disabled, so this policy finds none of its words.")
    on_trial = _("The list “%(list)s” is on trial, so it changes none of this policy's answers.")
    return [
        (on_trial if word_list.enabled else disabled) % {"list": word_list}
        for word_list in policy.lists.all()
        if word_list.trial or not word_list.enabled
    ]


class PolicyForm(forms.ModelForm[Policy]):
    detectors = forms.MultipleChoiceField(
        label=_("Detectors"),
        choices=[(name, DETECTOR_LABELS[name]) for name in USUAL_DETECTORS],
        initial=list(USUAL_DETECTORS),
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )
    privacy_detectors = forms.MultipleChoiceField(
        label=_("Detectors"),
        choices=[(name, DETECTOR_LABELS[name]) for name in PRIVACY_DETECTORS],
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text=_("Their hits have the category privacy and the low rank."),
    )
    allowed_domains = DomainsField(
        label=_("Allowed domains"),
        required=False,
        help_text=_("One a line. Links to these domains and their subdomains are not adverts."),
    )
    logged_actions = forms.MultipleChoiceField(
        label=_("Also store texts with these actions"),
        choices=[choice for choice in Action.choices if choice[0] != Action.REVIEW],
        initial=[Action.BLOCK.value],
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text=_("Texts sent to review are always stored."),
    )

    sample_percent = forms.FloatField(
        label=_("Percentage of other texts to keep"),
        min_value=0,
        max_value=100,
        initial=0,
        required=False,
        help_text=_(
            "A random sample of the texts that this policy does not store, for previews of words"
            " and imports. 0 keeps none; 1 is enough for a busy site. They are users' texts, with"
            " the same retention, erasure and permissions as stored texts."
        ),
    )

    class Meta:
        field_classes = {"lists": ListsField, "excluded_lists": ListsField}
        widgets = dict.fromkeys(field_classes, forms.CheckboxSelectMultiple)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        # A page that an earlier release served has no such field.
        if self.is_bound and "text_format" not in self.data:
            self.fields["text_format"].required = False

    def clean_sample_percent(self) -> float:
        if "sample_percent" not in self.data:
            return self.instance.sample_percent
        return self.cleaned_data["sample_percent"] or 0

    def clean(self) -> dict[str, Any] | None:
        if self.cleaned_data.get("all_lists") and self.cleaned_data.get("lists"):
            self.add_error("lists", _("Either use every enabled list or choose some, not both."))
        if not self.cleaned_data.get("all_lists") and self.cleaned_data.get("excluded_lists"):
            self.add_error(
                "excluded_lists", _("To leave out some lists, also tick “Use every enabled list”.")
            )
        given = map(self.cleaned_data.get, ("skip_score", "review_score", "block_score"))
        if (scores := [score for score in given if score]) != sorted(scores):
            self.add_error(None, _("The scores must rise from skipping to review to blocking."))
        return super().clean()


class RuleInline(admin.TabularInline[PolicyRule, Policy]):
    model = PolicyRule
    extra = 1

    def formfield_for_dbfield(self, db_field: Any, request: Any, **kwargs: Any) -> Any:
        # Without the admin's buttons to add and edit a category, which crowd a table.
        return db_field.formfield(**kwargs)


@admin.register(Policy)
class PolicyAdmin(admin.ModelAdmin[Policy]):
    form = PolicyForm
    inlines = (RuleInline,)
    list_display = ("name", "description", "low_action", "medium_action", "high_action")
    fieldsets = (
        (None, {"fields": ("name", "description")}),
        (
            _("Actions"),
            {
                "fields": (
                    "low_action",
                    "medium_action",
                    "high_action",
                    "sound_ceiling",
                    "logged_actions",
                    "refusal",
                )
            },
        ),
        (
            _("Words"),
            {
                "fields": (
                    "text_format",
                    "all_lists",
                    "excluded_lists",
                    "lists",
                    "inside_words",
                    "chinese_as_words",
                )
            },
        ),
        (_("Adverts and spam"), {"fields": ("detectors", "allowed_domains")}),
        (_("Personal data"), {"fields": ("privacy_detectors",)}),
        (
            _("Masking and highlighting"),
            {
                "fields": (
                    "mask_character",
                    "mask_replacement",
                    "highlight_before",
                    "highlight_after",
                )
            },
        ),
        (_("Scorer"), {"fields": Policy.SCORE_FIELDS}),
        (_("Sample of traffic"), {"fields": ("sample_percent",)}),
    )

    def get_readonly_fields(self, request: HttpRequest, obj: Policy | None = None) -> list[str]:
        return ["name"] if obj else []

    def has_delete_permission(self, request: HttpRequest, obj: Policy | None = None) -> bool:
        return not (obj and obj.built_in) and super().has_delete_permission(request, obj)

    def render_change_form(
        self, request: HttpRequest, context: dict[str, Any], *args: Any, **kwargs: Any
    ) -> HttpResponse:
        if policy := context["original"]:
            context["list_warnings"] = list_warnings(policy)
        return super().render_change_form(request, context, *args, **kwargs)

    def save_model(self, request: HttpRequest, obj: Policy, form: Any, change: bool) -> None:
        form.before = policy_snapshot(obj.pk)
        obj.save()

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        super().save_related(request, form, formsets, change)
        policy_record(form.instance, before=form.before, author=request.user.get_username())
        # Whoever goes on editing sees the warnings on the form.
        if "_continue" not in request.POST:
            for warning in list_warnings(form.instance):
                messages.warning(request, warning)

    def delete_model(self, request: HttpRequest, obj: Policy) -> None:
        policy_delete(obj, author=request.user.get_username())

    def delete_queryset(self, request: HttpRequest, queryset: QuerySet[Policy]) -> None:
        for policy in queryset:
            self.delete_model(request, policy)
