"""The built-in roles. Each app grants its own permissions, and `migrate` stores them."""

from typing import Any, Literal

from django.apps import apps
from django.contrib.auth.management import create_permissions
from django.contrib.auth.models import Group, Permission
from django.db import connection
from django.utils.translation import gettext_noop

REVIEWER = gettext_noop("Reviewer")
EDITOR = gettext_noop("Lexicon editor")
ADMINISTRATOR = gettext_noop("Administrator")
ROLES = (REVIEWER, EDITOR, ADMINISTRATOR)

_GROUPS = ("word", "wordlist", "category")
_granted = {
    "reviewer": {f"lexicon.view_{model}" for model in _GROUPS},
    "editor": {
        *(f"lexicon.{verb}_{m}" for verb in ("view", "add", "change", "delete") for m in _GROUPS),
        "lexicon.view_batch",
        "lexicon.view_change",
        "lexicon.undo_batch",
    },
}


def grant(role: Literal["reviewer", "editor"], *permissions: str) -> None:
    """Give a role permissions such as "detection.view_review". Call it in `AppConfig.ready()`."""
    _granted[role].update(permissions)


def create_roles(**kwargs: Any) -> None:
    if Group._meta.db_table not in connection.introspection.table_names():
        return
    # Django creates permissions in each app's post_migrate, which may run after this one.
    for app in apps.get_app_configs():
        create_permissions(app, verbosity=0, apps=kwargs.get("apps", apps))
    rows = Permission.objects.values_list("content_type__app_label", "codename", "id")
    known = {f"{app_label}.{codename}": pk for app_label, codename, pk in rows}
    wanted = {REVIEWER: _granted["reviewer"], EDITOR: _granted["editor"], ADMINISTRATOR: set(known)}
    for name, permissions in wanted.items():
        group, _created = Group.objects.get_or_create(name=name)
        group.permissions.add(*(known[name] for name in permissions & known.keys()))
