"""Translated labels for permissions. Django stores their names in English."""

from django import forms
from django.contrib.auth.models import Permission
from django.utils.text import capfirst
from django.utils.translation import gettext, gettext_noop
from django.utils.translation import gettext_lazy as _

_VERBS = {
    "view": _("may view"),
    "add": _("may add"),
    "change": _("may change"),
    "delete": _("may delete"),
    "undo": _("may undo"),
}
# Models that have no page, and so no translated name of their own.
gettext_noop("daily count")
gettext_noop("access log")
gettext_noop("access failure")
gettext_noop("access attempt expiration")


class PermissionsField(forms.ModelMultipleChoiceField):
    def label_from_instance(self, obj: Permission) -> str:
        verb = _VERBS.get(obj.codename.partition("_")[0], obj.name)
        return f"{capfirst(gettext(obj.content_type.name))} | {verb}"
