"""The console's name, and its pages for people and their roles."""

from typing import Any

from django import forms
from django.contrib import admin
from django.contrib.auth import admin as auth_admin
from django.contrib.auth.models import Group, Permission, User
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from detection.console.permissions import PermissionsField
from lexicon.roles import ROLES
from wordguard.administrators import KeepsAdministrator, guarded

admin.site.site_header = admin.site.site_title = "Wordguard"
admin.site.site_url = None
admin.site.enable_nav_sidebar = False
admin.site.unregister([User, Group])


def _role_name(group: Group) -> str:
    return gettext(group.name) if group.name in ROLES else group.name


class _RolesField(forms.ModelMultipleChoiceField):
    def label_from_instance(self, obj: Group) -> str:
        return _role_name(obj)


class _NamedPermissions(admin.ModelAdmin[Any]):
    def formfield_for_manytomany(self, db_field: Any, request: Any, **kwargs: Any) -> Any:
        if db_field.related_model is Permission:
            permissions = Permission.objects.select_related("content_type")
            kwargs |= {"form_class": PermissionsField, "queryset": permissions}
        return super().formfield_for_manytomany(db_field, request, **kwargs)


@admin.register(User)
class UserAdmin(KeepsAdministrator, _NamedPermissions, auth_admin.UserAdmin):
    list_display = ("username", "roles", "is_active", "last_login")
    list_filter = ("is_active",)
    filter_horizontal = ("user_permissions",)
    add_fieldsets = ((None, {"fields": ("username", "password1", "password2", "groups")}),)
    fieldsets = (
        (None, {"fields": ("username", "password", "first_name", "email", "is_active", "groups")}),
        (
            _("Advanced"),
            {"classes": ["collapse"], "fields": ("is_staff", "is_superuser", "user_permissions")},
        ),
    )

    def get_queryset(self, request: HttpRequest) -> QuerySet[User]:
        return super().get_queryset(request).prefetch_related("groups")

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        if db_field.name != "groups":
            return super().formfield_for_dbfield(db_field, request, **kwargs)
        return _RolesField(
            Group.objects.order_by("id"),
            widget=forms.CheckboxSelectMultiple,
            required=False,
            label=_("Roles"),
        )

    def save_model(self, request: HttpRequest, obj: User, form: Any, change: bool) -> None:
        # The console is all that a user is for.
        obj.is_staff = obj.is_staff or not change
        super().save_model(request, obj, form, change)

    def user_change_password(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        return guarded(super().user_change_password, request, *args, **kwargs)

    @admin.display(description=_("Roles"))
    def roles(self, user: User) -> str:
        if user.is_superuser:
            return gettext("Administrator")
        return ", ".join(map(_role_name, user.groups.all()))


@admin.register(Group)
class GroupAdmin(KeepsAdministrator, _NamedPermissions, auth_admin.GroupAdmin):
    list_display = ("role",)

    @admin.display(description=_("name"), ordering="name")
    def role(self, group: Group) -> str:
        return _role_name(group)
