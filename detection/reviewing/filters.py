"""The filters that the review queue and the list of stored texts share."""

import json
import re
from datetime import date, datetime, time, timedelta
from typing import Any

from django import forms
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db.models import Exists, OuterRef, Q, QuerySet, TextField
from django.db.models.functions import Cast
from django.db.models.lookups import Contains, IContains
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from detection.checking.conclusions import HIGH_SCORE
from detection.console.labels import detector_label
from detection.detectors import DETECTORS
from detection.models import Action, Client, Policy, Review
from detection.models.json_index import json_is_one_of
from detection.models.review import MAX_LABEL_LENGTH, ReviewDecision
from lexicon.models import Category, Match, Rank, Word
from lexicon.pages import id_field
from lexicon.selectors import search_form

_MAX_WORDS = 20
_INTEGER = re.compile(r"0|-?[1-9][0-9]*")
_CAUSES = {
    "word": _("A listed word"),
    "detector": _("A detector"),
    "score": _("A high score"),
    "spot-check": _("Spot check"),
}


def _text_field(label: Any) -> forms.CharField:
    return forms.CharField(label=label, max_length=MAX_LABEL_LENGTH, required=False)


def _day_field(label: Any) -> forms.DateField:
    return forms.DateField(
        label=label,
        required=False,
        widget=forms.DateInput({"type": "date"}),
        validators=[MinValueValidator(date(2000, 1, 1)), MaxValueValidator(date(2999, 12, 31))],
    )


class TextFilters(forms.Form):
    category = forms.CharField(
        label=_("category"), max_length=MAX_LABEL_LENGTH, required=False, widget=forms.Select
    )
    word = _text_field(_("word"))
    policy = forms.CharField(
        label=_("policy"), max_length=MAX_LABEL_LENGTH, required=False, widget=forms.Select
    )
    user = forms.CharField(
        label=_("user"), max_length=MAX_LABEL_LENGTH, required=False, strip=False
    )
    rank = forms.ChoiceField(
        label=_("rank"), choices=[("", _("Any rank")), *Rank.choices], required=False
    )
    client = id_field(label=_("API client"), required=False, widget=forms.Select)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        categories = [(each.slug, each.label) for each in Category.objects.all()]
        policies = Policy.objects.order_by("pk").values_list("name", "name")
        # A reviewer may not list the clients, and knows only those that sent a stored text.
        senders = Client.objects.filter(Exists(Review.objects.filter(client=OuterRef("pk"))))
        self.clients = list(senders.order_by("name").values("pk", "name"))
        clients = [(client["pk"], client["name"]) for client in self.clients]
        self.fields["category"].widget.choices = [("", _("Any category")), *categories]
        self.fields["policy"].widget.choices = [("", _("Any policy")), *policies]
        self.fields["client"].widget.choices = [("", _("Any client")), *clients]

    def apply(self, reviews: QuerySet[Review]) -> QuerySet[Review]:
        """Narrow the texts down. The form must be valid."""
        chosen = {name: value for name, value in self.cleaned_data.items() if value}
        return reviews.filter(
            *(_CONDITIONS[name](value) for name, value in chosen.items() if name in _CONDITIONS)
        )


class StoredTextFilters(TextFilters):
    request = _text_field(_("The application's id"))
    since = _day_field(_("Received from"))
    until = _day_field(_("Received until"))
    reviewer = _text_field(_("decided by"))
    cause = forms.ChoiceField(
        label=_("Flagged by"), choices=[("", _("Anything")), *_CAUSES.items()], required=False
    )
    reason = _text_field(_("Reason or note contains"))

    status = forms.ChoiceField(
        label=_("status"), choices=[("", _("Any status")), *Review.Status.choices], required=False
    )
    action = forms.ChoiceField(
        label=_("action"), choices=[("", _("Any action")), *Action.choices], required=False
    )

    field_order = ("request", "since", "until", "action", "status", "reviewer", "cause", "reason")


def has_request_id(typed: str) -> Q:
    """Match the application's id, whether it was sent as a string or as an integer."""
    is_integer = len(typed) <= MAX_LABEL_LENGTH and _INTEGER.fullmatch(typed)
    return json_is_one_of("request_id", [typed, int(typed)] if is_integer else [typed])


def has_hit_of(word_id: int) -> Q:
    return Q(Contains(Cast("hits", TextField()), f'"word_id": {word_id},'))


def _json_has(column: str, value: str, key: str = "") -> Q:
    # Oracle's MySQL does not keep the escapes that Django writes.
    spellings = {json.dumps(value), json.dumps(value, ensure_ascii=False)}
    text = Cast(column, TextField())
    return Q(*(IContains(text, key + spelling) for spelling in spellings), _connector=Q.OR)


def _has_word(typed: str) -> Q:
    """Match a word in any spelling, a part of a combination, or a detector by its label."""
    names = [name for name in DETECTORS if detector_label(name).casefold() == typed.casefold()]
    condition = _json_has("hits", names[0] if names else typed, key='"word": ')
    if folded := search_form(typed):
        words = Word.objects.filter(
            Q(folded=folded) | Q(match=Match.COMBO, folded__contains=folded)
        )
        for word_id in words.values_list("pk", flat=True)[:_MAX_WORDS]:
            condition |= has_hit_of(word_id)
    return condition


def _has_cause(cause: str) -> Q:
    hits = Cast("hits", TextField())
    starts = (Contains(hits, f'"word_id": {digit}') for digit in "123456789")
    return {
        "word": Q(*starts, _connector=Q.OR),
        "detector": Q(Contains(hits, '"word_id": null')),
        "score": Q(reason__startswith=HIGH_SCORE),
        "spot-check": Q(spot_check_rate__isnull=False),
    }[cause]


def _in_any_decision(**lookup: str) -> Q:
    return Q(**lookup) | Q(pk__in=ReviewDecision.objects.filter(**lookup).values("review"))


def _midnight(day: date) -> datetime:
    return timezone.make_aware(datetime.combine(day, time.min))


_CONDITIONS: dict[str, Any] = {
    "category": lambda slug: _json_has("categories", slug),
    "word": _has_word,
    "policy": lambda name: Q(policy=name),
    "user": lambda user: Q(user=user),
    "rank": lambda rank: Q(rank=rank),
    "client": lambda client_id: Q(client=client_id),
    "status": lambda status: Q(status=status),
    "action": lambda action: Q(action=action),
    "request": has_request_id,
    "since": lambda day: Q(created_at__gte=_midnight(day)),
    "until": lambda day: Q(created_at__lt=_midnight(day + timedelta(days=1))),
    "reviewer": lambda name: _in_any_decision(decided_by=name),
    "cause": _has_cause,
    "reason": lambda part: Q(reason__icontains=part) | _in_any_decision(note__icontains=part),
}
