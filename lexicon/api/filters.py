from typing import Any

import django_filters as filters
from django import forms
from django.db.models import QuerySet

from lexicon.models import Batch, Change, ChangeAction, Kind, Match, Rank, Word, WordList
from lexicon.selectors import LEXICON_SUBJECTS, words_search


class _RevisionFilter(filters.NumberFilter):
    field_class = forms.IntegerField

    def get_max_validator(self) -> None:
        return None


class _BooleanField(forms.Field):
    def to_python(self, value: Any) -> bool | None:
        if value in self.empty_values:
            return None
        if value.lower() not in ("true", "false"):
            raise forms.ValidationError("Use true or false.")
        return bool(value.lower() == "true")


class _BooleanFilter(filters.BooleanFilter):
    field_class = _BooleanField


class WordFilter(filters.FilterSet):
    search = filters.CharFilter(
        method="_search", max_length=255, label="Part of the folded text, or of the description."
    )
    list = filters.CharFilter(method="_in_list", label="A list's name.")
    category = filters.CharFilter("category__slug", label="A category's slug.")
    rank = filters.ChoiceFilter(choices=Rank.choices)
    kind = filters.ChoiceFilter(choices=Kind.choices)
    match = filters.ChoiceFilter(choices=Match.choices)
    enabled = _BooleanFilter(widget=forms.TextInput)
    expired = _BooleanFilter(method="_expired", widget=forms.TextInput, label="Past its expiry.")
    ordering = filters.OrderingFilter(
        fields=("id", "text", "expires_at", "updated_at"), method="_ordered"
    )

    def _search(self, words: QuerySet[Word], name: str, query: str) -> QuerySet[Word]:
        return words_search(words, query)

    def _in_list(self, words: QuerySet[Word], name: str, value: str) -> QuerySet[Word]:
        return words.filter(list__key=WordList.key_for(value))

    def _expired(self, words: Any, name: str, expired: bool) -> Any:
        return words.past_expiry() if expired else words.unexpired()

    def _ordered(self, words: QuerySet[Word], name: str, fields: Any) -> QuerySet[Word]:
        return words.order_by(*filter(None, fields), "id")


class ChangeFilter(filters.FilterSet):
    after = _RevisionFilter(method="_after", label="Only later revisions, oldest first.")
    batch = _RevisionFilter(method="_in_batch", label="Only the changes of this batch.")
    subject = filters.ChoiceFilter(choices=[(name, name) for name in LEXICON_SUBJECTS])
    subject_id = filters.CharFilter()
    action = filters.ChoiceFilter(choices=ChangeAction.choices)

    def _after(self, changes: QuerySet[Change], name: str, revision: int) -> QuerySet[Change]:
        return changes.filter(revision__gt=revision).order_by("revision")

    def _in_batch(self, changes: QuerySet[Change], name: str, batch: int) -> QuerySet[Change]:
        found = Batch.objects.filter(pk=batch).first()
        return changes & found.changes if found else changes.none()
