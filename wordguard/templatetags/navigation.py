from typing import Any

from django import template

from lexicon.navigation import navigation

register = template.Library()


@register.simple_tag(takes_context=True)
def console_navigation(context: template.Context) -> Any:
    return navigation(context["request"], context.get("available_apps") or [])
