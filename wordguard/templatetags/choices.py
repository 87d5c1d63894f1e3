from typing import Any

from django import template
from django.db.models import BLANK_CHOICE_DASH
from django.utils.translation import gettext as _

register = template.Library()


@register.filter
def in_words(option: dict[str, Any], select: dict[str, Any]) -> dict[str, Any]:
    """Give a label to an option that stands for no choice, if it has only dashes or nothing."""
    if option["value"] or option["label"] not in ("", BLANK_CHOICE_DASH[0][1]):
        return option
    return option | {"label": _("Choose…") if select["required"] else _("Not set")}
