"""The "Try a text" page, which shows a policy's verdict. Nothing is stored or counted."""

from typing import Any

from django import forms
from django.core.exceptions import PermissionDenied, ValidationError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404
from django.template.loader import render_to_string
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from detection import live
from detection.checking import JudgedHit, UnknownPolicy, policy_rules, text_check
from detection.checking.responses import hit_as_dict
from detection.console.inactive_words import MAX_WORDS
from detection.console.labels import Labels, matched_parts
from detection.console.marking import Mark, marked_html
from detection.console.misses import find_misses
from detection.models import Action, Policy, Review, TextFormat
from lexicon import services
from lexicon.models import DEFAULT_CATEGORY, DEFAULT_LIST, Category, Kind, Match, Rank, WordList
from lexicon.pages import cleaned, console_view, id_field, render_page
from lexicon.warnings import word_warning

MAX_TEXT_LENGTH = 20_000
_MAX_ROWS = 100


class PrefillForm(forms.Form):
    review = id_field(required=False)


class CheckForm(forms.Form):
    text = forms.CharField(
        label=gettext_lazy("text"), required=False, strip=False, max_length=MAX_TEXT_LENGTH
    )
    policy = forms.CharField(label=gettext_lazy("policy"))
    format = forms.ChoiceField(
        label=gettext_lazy("format"), choices=TextFormat.choices, required=False
    )


class SelectionForm(forms.Form):
    text = forms.CharField(label=gettext_lazy("text"))
    kind = forms.ChoiceField(label=gettext_lazy("kind"), choices=Kind.choices)
    list = forms.CharField(label=gettext_lazy("word list"))
    category = forms.CharField(label=gettext_lazy("category"))
    rank = forms.ChoiceField(label=gettext_lazy("rank"), choices=Rank.choices)
    confirmed = forms.BooleanField(required=False)


@console_view("GET", "lexicon.view_word")
def page(request: HttpRequest) -> HttpResponse:
    text, policy, format = "", Policy.DEFAULT, ""
    if review_id := cleaned(PrefillForm(request.GET))["review"]:
        if not request.user.has_perm("detection.view_review"):
            raise PermissionDenied
        review = get_object_or_404(Review, pk=review_id)
        text, policy, format = review.text, review.policy, review.text_format
    return render_page(
        request,
        "console/try.html",
        title=_("Try a text"),
        text=text[:MAX_TEXT_LENGTH],
        is_cut=len(text) > MAX_TEXT_LENGTH,
        max_length=MAX_TEXT_LENGTH,
        policy=policy,
        policies=Policy.objects.order_by("pk").values_list("name", flat=True),
        format=format,
        formats=TextFormat.choices,
        lists=WordList.objects.filter(enabled=True),
        categories=Category.objects.all(),
        ranks=Rank.choices,
        defaults={"list": DEFAULT_LIST, "category": DEFAULT_CATEGORY, "rank": Rank.MEDIUM},
    )


@console_view("POST", "lexicon.view_word")
def check(request: HttpRequest) -> HttpResponse:
    fields = cleaned(CheckForm(request.POST))
    text = fields["text"]
    # Another process may have saved the word that the moderator added a moment ago.
    live.catch_up()
    lexicon, labels = live.current(), Labels()
    try:
        rules = policy_rules(fields["policy"]).for_format(fields["format"])
    except UnknownPolicy as error:
        raise ValidationError(_("This policy no longer exists. Reload the page.")) from error
    verdict = text_check(text, rules, lexicon, explain=True)

    parts = matched_parts([hit_as_dict(hit, text) for hit in verdict.hits[:_MAX_ROWS]], text)

    def row(hit: JudgedHit) -> dict[str, Any]:
        labelled = labels.hit(hit_as_dict(hit, text), text)
        return labelled | {
            "entry": parts.get(labelled["word_id"], labelled["entry"]),
            "list": lexicon.lists[hit.list_id].name if hit.list_id else "",
            "action": Action(hit.action),
        }

    marks = [Mark(hit.start, hit.end, hit.rank) for hit in verdict.hits]
    marks += [Mark(phrase.start, phrase.end, "allowed") for _hit, phrase in verdict.cancelled]
    if verdict.has_notable_score:
        marks += [Mark(start, end, "scored") for start, end in verdict.score_spans()]
    context = {
        "verdict": verdict,
        "action": Action(verdict.action),
        "hits": [row(hit) for hit in verdict.hits[:_MAX_ROWS]],
        "unlisted": max(0, len(verdict.hits) - _MAX_ROWS),
        "cancelled": [(row(hit), phrase) for hit, phrase in verdict.cancelled[:_MAX_ROWS]],
        "misses": find_misses(text, rules, lexicon, _MAX_ROWS) if text else None,
        "max_inactive_words": MAX_WORDS,
    }
    result = render_to_string("console/try_result.html", context)
    return JsonResponse({"marked": marked_html(text, marks), "result": result})


@console_view("POST", "lexicon.add_word")
def add_selection(request: HttpRequest) -> HttpResponse:
    fields = cleaned(SelectionForm(request.POST))
    text, is_allowed = fields["text"], fields["kind"] == Kind.ALLOW
    if not fields.pop("confirmed") and (warning := word_warning(text, fields["kind"], Match.AUTO)):
        return JsonResponse({"warning": f"{warning} {_('Click again to list it all the same.')}"})
    word = services.word_create(author=request.user.get_username(), **fields)
    message = _("Allowed “%(text)s”.") if is_allowed else _("Listed “%(text)s”.")
    return JsonResponse({"message": message % {"text": word.text}})
