"""Bulk actions on the selected words. Each is one batch, so one undo reverts it."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.contrib.admin.helpers import ACTION_CHECKBOX_NAME
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext
from django_stubs_ext import StrOrPromise

from lexicon import services
from lexicon.admin.word_forms import CategoryForm, ExpiryForm, MoveForm, RankForm, ReplacementForm
from lexicon.models import Word
from lexicon.pages import author_of, render_page

Words = QuerySet[Word]
_DELETE = _("Delete")


@admin.action(description=_("Enable"), permissions=["change"])
def enable(model_admin: Any, request: HttpRequest, words: Words) -> None:
    _update(request, words, enabled=True)


@admin.action(description=_("Disable"), permissions=["change"])
def disable(model_admin: Any, request: HttpRequest, words: Words) -> None:
    _update(request, words, enabled=False)


@admin.action(description=_DELETE, permissions=["delete"])
def delete(model_admin: Any, request: HttpRequest, words: Words) -> HttpResponse | None:
    if "apply" not in request.POST:
        return _confirmation_page(model_admin, request, words, _DELETE, form=None)
    count = services.words_delete(words, author=author_of(request))
    message = ngettext("%(count)d word was deleted.", "%(count)d words were deleted.", count)
    messages.success(request, message % {"count": count})
    return None


def _form_action(
    name: str, title: StrOrPromise, form_class: type[forms.BaseForm]
) -> Callable[..., Any]:
    @admin.action(description=title, permissions=["change"])
    def action(model_admin: Any, request: HttpRequest, words: Words) -> HttpResponse | None:
        form = form_class(request.POST if "apply" in request.POST else None)
        if not form.is_valid():
            return _confirmation_page(model_admin, request, words, title, form)
        _update(request, words, **form.cleaned_data)
        return None

    action.__name__ = name
    return action


def _update(request: HttpRequest, words: Words, **fields: Any) -> None:
    count = services.words_update(words, **fields, author=author_of(request))
    message = ngettext("%(count)d word was changed.", "%(count)d words were changed.", count)
    messages.success(request, message % {"count": count})


def _confirmation_page(
    model_admin: Any,
    request: HttpRequest,
    words: Words,
    title: StrOrPromise,
    form: forms.BaseForm | None,
) -> HttpResponse:
    return render_page(
        request,
        "admin/lexicon/word/bulk_action.html",
        opts=model_admin.opts,
        title=title,
        form=form,
        count=words.count(),
        sample=words[:30],
        action=request.POST["action"],
        select_across=request.POST.get("select_across", "0"),
        selected=request.POST.getlist(ACTION_CHECKBOX_NAME),
    )


ACTIONS = (
    enable,
    disable,
    _form_action("move", _("Move to another list"), MoveForm),
    _form_action("set_category", _("Change the category"), CategoryForm),
    _form_action("set_rank", _("Change the rank"), RankForm),
    _form_action("set_replacement", _("Set the replacement"), ReplacementForm),
    _form_action("set_expiry", _("Set the expiry"), ExpiryForm),
    delete,
)
