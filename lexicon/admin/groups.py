"""The pages for word lists and categories."""

from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from lexicon.admin.base import ServiceAdmin
from lexicon.models import DEFAULT_LIST, Category, WordList


class _WordListForm(forms.ModelForm[WordList]):
    class Meta:
        model = WordList
        fields = ("name", "description", "enabled", "trial")


class _CategoryForm(forms.ModelForm[Category]):
    class Meta:
        model = Category
        fields = ("slug", "name", "description")


class _GroupAdmin(ServiceAdmin):
    ordering = ("id",)

    @admin.display(description=_("words"))
    def word_count(self, group: WordList | Category) -> str:
        url = f"{reverse('admin:lexicon_word_changelist')}?{self.subject}__id__exact={group.pk}"
        return format_html('<a href="{}">{}</a>', url, f"{group.words.count():,}")


@admin.register(WordList)
class WordListAdmin(_GroupAdmin):
    subject = "list"
    form = _WordListForm
    list_display = ("name", "description", "word_count", "enabled", "trial_results")
    search_fields = ("name", "description")

    @admin.display(description=_("on trial"), ordering="trial")
    def trial_results(self, word_list: WordList) -> str | None:
        if not word_list.trial:
            return None
        url = reverse("trials:trial", args=[word_list.pk])
        return format_html('<a href="{}">{}</a>', url, gettext("Trial results"))

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> tuple[str, ...]:
        return ("name",) if obj and obj.name == DEFAULT_LIST else ()

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return super().has_delete_permission(request) and not (obj and obj.name == DEFAULT_LIST)

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        # The admin would load and name every word, and there may be a million.
        count = objs[0].words.count()
        permissions_needed = set()
        if count and not request.user.has_perm("lexicon.delete_word"):
            permissions_needed.add(gettext("words"))
        return (
            [str(objs[0])],
            {gettext("word lists"): 1, gettext("words"): count},
            permissions_needed,
            [],
        )


@admin.register(Category)
class CategoryAdmin(_GroupAdmin):
    subject = "category"
    form = _CategoryForm
    list_display = ("label", "slug", "description", "word_count")

    @admin.display(description=_("name"))
    def label(self, category: Category) -> str:
        return category.label

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> tuple[str, ...]:
        return ("slug",) if obj and obj.built_in else ()

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return super().has_delete_permission(request) and not (obj and obj.built_in)

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        protected = [word.text for word in objs[0].words.all()[:20]]
        return [str(objs[0])], {gettext("categories"): 1}, set(), protected
