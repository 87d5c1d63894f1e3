import re
from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from detection.detectors import DETECTORS, clean_domain
from detection.models import Action, Policy, PolicyRule
from detection.services.policies import (
    BUILT_IN_POLICIES,
    policy_delete,
    policy_record,
    policy_snapshot,
)

DETECTOR_LABELS = {
    "phone": _("Phone numbers"),
    "wechat": _("WeChat ids"),
    "qq": _("QQ numbers"),
    "email": _("E-mail addresses"),
    "link": _("Links"),
    "repetition": _("One thing repeated to fill a post"),
    "mashing": _("Keyboard mashing"),
    "duplicate": _("The same user posting the same text again and again"),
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


class PolicyForm(forms.ModelForm[Policy]):
    detectors = forms.MultipleChoiceField(
        label=_("Detectors"),
        choices=[(name, DETECTOR_LABELS[name]) for name in DETECTORS],
        initial=list(DETECTORS),
        required=False,
        widget=forms.CheckboxSelectMultiple,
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

    class Meta:
        widgets = {"lists": forms.CheckboxSelectMultiple}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        # A page that an earlier release served has no such field.
        if self.is_bound and "text_format" not in self.data:
            self.fields["text_format"].required = False

    def clean(self) -> dict[str, Any] | None:
        if self.cleaned_data.get("all_lists") and self.cleaned_data.get("lists"):
            self.add_error("lists", _("Either use every enabled list or choose some, not both."))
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
        (None, {"fields": ("name", "description", "text_format")}),
        (_("Words"), {"fields": ("all_lists", "lists", "inside_words", "chinese_as_words")}),
        (_("Adverts and spam"), {"fields": ("detectors", "allowed_domains")}),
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
        (
            _("Actions"),
            {
                "fields": (
                    "low_action",
                    "medium_action",
                    "high_action",
                    "sound_ceiling",
                    "logged_actions",
                )
            },
        ),
    )

    def get_readonly_fields(self, request: HttpRequest, obj: Policy | None = None) -> list[str]:
        return ["name"] if obj else []

    def has_delete_permission(self, request: HttpRequest, obj: Policy | None = None) -> bool:
        built_in = obj is not None and obj.name in BUILT_IN_POLICIES
        return not built_in and super().has_delete_permission(request, obj)

    def save_model(self, request: HttpRequest, obj: Policy, form: Any, change: bool) -> None:
        form.before = policy_snapshot(obj.pk)
        obj.save()

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        super().save_related(request, form, formsets, change)
        policy_record(form.instance, before=form.before, author=request.user.get_username())

    def delete_model(self, request: HttpRequest, obj: Policy) -> None:
        policy_delete(obj, author=request.user.get_username())

    def delete_queryset(self, request: HttpRequest, queryset: QuerySet[Policy]) -> None:
        for policy in queryset:
            self.delete_model(request, policy)
