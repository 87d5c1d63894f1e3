"""Creating, updating and deleting word lists and categories."""

from typing import Any, TypeVar

from django.core.exceptions import ValidationError
from django.db.models import ProtectedError
from django.utils.translation import gettext_lazy as _

from lexicon.models import DEFAULT_LIST, Category, Snapshot, WordList
from lexicon.selectors import list_named
from lexicon.services.journal import Edit, journal
from lexicon.services.words import words_delete
from lexicon.signals import list_deleting

Group = TypeVar("Group", WordList, Category)

_SUBJECTS = {WordList: "list", Category: "category"}
_FIELDS = {
    WordList: ("name", "description", "enabled", "trial"),
    Category: ("slug", "name", "description"),
}


def list_create(*, author: str, **fields: Any) -> WordList:
    with journal(author):
        return _save(WordList(**fields), None, author)


def list_ensure(name: str, *, author: str) -> WordList:
    with journal(author):
        return list_named(name) or list_create(name=name.strip(), author=author)


def list_update(word_list: WordList, *, author: str, **fields: Any) -> WordList:
    with journal(author):
        word_list.refresh_from_db()
        if word_list.name == DEFAULT_LIST != fields.get("name", DEFAULT_LIST):
            raise ValidationError({"name": _("The default list cannot be renamed.")})
        return _update(word_list, fields, author)


def list_delete(word_list: WordList, *, author: str) -> None:
    """Delete a list and its words, and record one change for each word."""
    with journal(author):
        word_list.refresh_from_db()
        if word_list.name == DEFAULT_LIST:
            raise ValidationError(_("The default list cannot be deleted."))
        words_delete(word_list.words.all(), author=author)
        list_deleting.send(WordList, word_list=word_list, author=author)
        _delete(word_list, author)


def category_create(*, author: str, **fields: Any) -> Category:
    with journal(author):
        return _save(Category(**fields), None, author)


def category_update(category: Category, *, author: str, **fields: Any) -> Category:
    with journal(author):
        category.refresh_from_db()
        if category.built_in and fields.get("slug", category.slug) != category.slug:
            raise ValidationError({"slug": _("A built-in category keeps its slug.")})
        return _update(category, fields, author)


def category_delete(category: Category, *, author: str) -> None:
    with journal(author):
        category.refresh_from_db()
        if category.built_in:
            raise ValidationError(_("A built-in category cannot be deleted."))
        if category.words.exists():
            raise ValidationError(_("This category still has words. Move or delete them first."))
        _delete(category, author)


def group_snapshot(group: WordList | Category) -> Snapshot:
    return {name: getattr(group, name) for name in ("id", *_FIELDS[type(group)])}


def _update(group: Group, fields: dict[str, Any], author: str) -> Group:
    before = group_snapshot(group)
    for name, value in fields.items():
        if name not in _FIELDS[type(group)]:
            raise TypeError(f"A {_SUBJECTS[type(group)]} has no field {name!r}")
        setattr(group, name, value)
    return _save(group, before, author)


def _save(group: Group, before: Snapshot | None, author: str) -> Group:
    group.full_clean(exclude=["key"])
    if group_snapshot(group) != before:
        group.save()
        _record(group, before, group_snapshot(group), author)
    return group


def _delete(group: WordList | Category, author: str) -> None:
    _record(group, group_snapshot(group), None, author)
    try:
        type(group).objects.filter(pk=group.pk).delete()
    except ProtectedError as error:
        # Editors and manage keys may not read policies, so the message does not quote the rule.
        message = _("A policy has an action for this category. Ask an administrator to remove it.")
        raise ValidationError(message) from error


def _record(
    group: WordList | Category, before: Snapshot | None, after: Snapshot | None, author: str
) -> None:
    label = group.slug if isinstance(group, Category) else group.name
    with journal(author) as log:
        log.record(_SUBJECTS[type(group)], [Edit(group.pk, label, before, after)])
