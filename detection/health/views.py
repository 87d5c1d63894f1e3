"""The ranking of likely false hits, one word's diagnosis, and applying and undoing remedies."""

from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from detection import live
from detection.health.cards import card, remedy_description
from detection.health.examples import Examples
from detection.health.models import Remedy
from detection.health.phrases import phrase_check
from detection.health.ranking import Diagnosis, candidate, candidates, diagnose, examples_attach
from detection.health.remedies import phrase_allow, remedies_in_force, remedy_apply, remedy_undo
from lexicon.models import Kind, Word
from lexicon.pages import author_of, cleaned, console_view, id_field, render_page, require

PAGE_SIZE = 20
_EXAMPLES_IN_RANKING = 3
_EXAMPLES_OF_ONE_WORD = 20
_REMEDIES_LISTED = 10


class PageForm(forms.Form):
    word = id_field(required=False)
    page = forms.IntegerField(min_value=1, required=False)


class RemedyForm(forms.Form):
    word = id_field()
    remedy = forms.ChoiceField(choices=Remedy.Kind.choices)
    rank = forms.CharField(required=False)
    phrase = forms.CharField(label=gettext_lazy("Allow phrase"), required=False)


class UndoForm(forms.Form):
    remedy = id_field()


@console_view("GET", "detection.view_dailycount")
def ranking(request: HttpRequest) -> HttpResponse:
    """Show the likely false hits, or with `?word=` the diagnosis of that word."""
    require(request.user.has_perm("lexicon.view_word"))
    asked = cleaned(PageForm(request.GET))
    remedies = remedies_in_force()
    word = None
    if asked["word"]:
        word = get_object_or_404(Word, pk=asked["word"], kind=Kind.BLOCK)
        remedies = [remedy for remedy in remedies if remedy.word_id == word.pk]
    diagnoses = candidate(word, remedies) if word else candidates(remedies)
    examples = _examples(request, diagnoses)
    diagnose(diagnoses)
    if not word:
        suspects = (diagnosis for diagnosis in diagnoses if diagnosis.is_suspect)
        diagnoses = sorted(suspects, key=lambda diagnosis: diagnosis.false_hits, reverse=True)
    page = Paginator(diagnoses, PAGE_SIZE).get_page(asked["page"])
    if examples:
        for diagnosis in page:
            if diagnosis.figures.approved:
                examples.search_approved(diagnosis.word.pk)
        examples_attach(page, examples)
        diagnose(page)
    options: dict[str, Any] = {
        "examples_shown": _EXAMPLES_OF_ONE_WORD if word else _EXAMPLES_IN_RANKING,
        "may_change": request.user.has_perm("lexicon.change_word"),
    }
    listed = [(remedy, remedy_description(remedy)) for remedy in remedies[:_REMEDIES_LISTED]]
    return render_page(
        request,
        "health/ranking.html",
        title=_("Word health"),
        one_word=word,
        page=page,
        cards=[card(diagnosis, **options) for diagnosis in page],
        searched=examples and {"stored": examples.stored, "sampled": examples.sampled},
        remedies=listed,
        done=[row for row in listed if str(row[0].pk) == request.GET.get("done")],
        place=urlencode(_place(request)),
    )


def _examples(request: HttpRequest, diagnoses: list[Diagnosis]) -> Examples | None:
    # Even the order would reveal the texts, to an editor who listed a pattern to see it move.
    if not request.user.has_perm("detection.view_review"):
        return None
    examples = Examples({diagnosis.word.pk for diagnosis in diagnoses})
    try:
        examples.search_latest()
    except live.LexiconUnavailable:
        messages.warning(request, _("The words are still loading, so no texts were searched."))
        return None
    examples_attach(diagnoses, examples)
    return examples


@console_view("POST", "lexicon.change_word")
def apply(request: HttpRequest) -> HttpResponse:
    try:
        remedy = _apply(request, cleaned(RemedyForm(request.POST)))
    except ValidationError as error:
        return _refuse(request, error.messages)
    except Word.DoesNotExist:
        return _refuse(request, [_("Someone deleted this meanwhile.")])
    return _back(request, done=remedy.pk)


def _apply(request: HttpRequest, fields: dict[str, Any]) -> Remedy:
    word, author = Word.objects.get(pk=fields["word"], kind=Kind.BLOCK), author_of(request)
    if fields["remedy"] != Remedy.Kind.ALLOW:
        return remedy_apply(word, fields["remedy"], seen_rank=fields["rank"], author=author)
    require(request.user.has_perm("lexicon.add_word"))
    phrase_check(fields["phrase"], word)
    if remedy := phrase_allow(fields["phrase"], word, author=author):
        return remedy
    raise ValidationError(_("“%(phrase)s” is allowed already.") % {"phrase": fields["phrase"]})


@console_view("POST", "lexicon.undo_batch")
def undo(request: HttpRequest) -> HttpResponse:
    try:
        remedy = Remedy.objects.get(pk=cleaned(UndoForm(request.POST))["remedy"])
        is_undone = remedy_undo(remedy, author=author_of(request))
    except ValidationError as error:
        return _refuse(request, error.messages)
    except Remedy.DoesNotExist:
        return _refuse(request, [_("This change is no longer in the history.")])
    if is_undone:
        messages.success(request, _("The remedy was undone."))
    else:
        messages.info(request, _("This has been undone already."))
    return _back(request)


def _place(request: HttpRequest) -> dict[str, int]:
    """Return the word or page that is shown. The forms carry it in their addresses."""
    return {name: value for name, value in cleaned(PageForm(request.GET)).items() if value}


def _back(request: HttpRequest, **query: int) -> HttpResponse:
    place = _place(request)
    if "word" in place and not Word.objects.filter(pk=place["word"], kind=Kind.BLOCK).exists():
        place = {}
    return redirect(reverse("health:ranking", query=place | query))


def _refuse(request: HttpRequest, reasons: list[str]) -> HttpResponse:
    messages.error(request, " ".join([_("Nothing was changed."), *reasons]))
    return _back(request)
