"""Refusing any edit in the console that would leave it with no administrator."""

from collections.abc import Callable
from typing import Any

from django.contrib import admin, messages
from django.contrib.auth.models import Permission, User
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

_BEFORE = "wordguard.administrators"


class LastAdministratorError(Exception):
    pass


def _administrators() -> list[User]:
    """List the active staff who may change users, and so can give any other permission back."""
    backend = "django.contrib.auth.backends.ModelBackend"
    return list(User.objects.with_perm("auth.change_user", backend=backend).filter(is_staff=True))


def _can_log_in(users: list[User]) -> bool:
    return any(user.has_usable_password() for user in users)


def _check_one_remains(request: HttpRequest) -> None:
    before, after = request.META[_BEFORE], _administrators()
    if (before and not after) or (_can_log_in(before) and not _can_log_in(after)):
        raise LastAdministratorError


def guarded(view: Callable[..., Any], request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
    """Call a view of a `KeepsAdministrator`, and roll back if it removes the last administrator."""
    if request.method != "POST":
        return view(request, *args, **kwargs)
    try:
        with transaction.atomic():
            # All these edits lock one row, so two administrators cannot remove each other at once.
            list(Permission.objects.select_for_update().filter(codename="change_user").order_by())
            if not User.objects.filter(pk__in=[request.user.pk]).exists():  # deleted meanwhile
                return redirect("admin:login")
            request.META[_BEFORE] = _administrators()
            return view(request, *args, **kwargs)
    except LastAdministratorError:
        refusal = _(
            "Nothing was changed, because no administrator would be left who can log in. "
            "Make another user an administrator first."
        )
        messages.error(request, refusal)
        return redirect(request.get_full_path())


class KeepsAdministrator(admin.ModelAdmin[Any]):
    """Checks each edit after it is written, and before it is committed or reported."""

    def changeform_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return guarded(super().changeform_view, request, *args, **kwargs)

    def changelist_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return guarded(super().changelist_view, request, *args, **kwargs)

    def delete_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return guarded(super().delete_view, request, *args, **kwargs)

    def log_change(self, request: HttpRequest, obj: Any, message: Any) -> Any:
        # The one method that both the change page and the password page call after saving.
        _check_one_remains(request)
        return super().log_change(request, obj, message)

    def delete_model(self, request: HttpRequest, obj: Any) -> None:
        super().delete_model(request, obj)
        _check_one_remains(request)

    def delete_queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> None:
        super().delete_queryset(request, queryset)
        _check_one_remains(request)
