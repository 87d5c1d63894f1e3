"""The word form's preview, which finds the latest stored texts that a word would hit."""

from django import forms
from django.core.exceptions import PermissionDenied
from django.db.models.functions import Left
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils.translation import gettext_lazy as _

from detection.engine import Matcher
from detection.live.loaded import entry_for
from detection.models import Review
from lexicon.models import Kind, Match, Word
from lexicon.pages import cleaned, console_view
from lexicon.selectors import word_snapshots
from lexicon.services.validation import MAX_DISTANCE, NEW_WORD, check_text
from lexicon.text import Entry

_TEXTS_SEARCHED = 5000
_CHARACTERS_SEARCHED = 5000
_SAMPLES = 8
_CONTEXT = 20
_MAX_MATCH_LENGTH = 200


class DraftForm(forms.Form):
    text = forms.CharField(label=_("text"))
    match = forms.ChoiceField(label=_("match"), choices=Match.choices, required=False)
    kind = forms.ChoiceField(label=_("kind"), choices=Kind.choices, required=False)
    homophones = forms.NullBooleanField(required=False)
    initials = forms.BooleanField(required=False)
    distance = forms.IntegerField(
        label=_("distance"), min_value=0, max_value=MAX_DISTANCE, required=False
    )


@console_view("POST", "lexicon.add_word", "lexicon.change_word")
def stored_hits(request: HttpRequest) -> HttpResponse:
    # Even a count reveals the texts: a regular expression can guess a character at a time.
    if not request.user.has_perm("detection.view_review"):
        raise PermissionDenied
    typed = cleaned(DraftForm(request.POST))
    word = NEW_WORD | {name: value for name, value in typed.items() if value not in ("", None)}
    check_text(word)
    entry = Entry(
        word["text"], word["match"], word["homophones"], word["initials"], word["distance"]
    )
    allowed = word_snapshots(Word.objects.active().filter(kind=Kind.ALLOW))
    allow = map(entry_for, allowed) if word["kind"] == Kind.BLOCK else ()
    matcher = Matcher([entry], allow=allow, homophones=True)
    texts = Review.objects.order_by("-pk").values_list(
        Left("text", _CHARACTERS_SEARCHED), "text_format"
    )
    searched = count = 0
    samples: list[dict[str, str]] = []
    for text, format in texts[:_TEXTS_SEARCHED].iterator():
        searched += 1
        if not matcher.contains(text, format=format):
            continue
        count += 1
        if len(samples) < _SAMPLES:
            hit = matcher.find(text, select="longest", format=format)[0]
            end = min(hit.end, hit.start + _MAX_MATCH_LENGTH)
            samples.append(
                {
                    "before": text[max(0, hit.start - _CONTEXT) : hit.start],
                    "matched": text[hit.start : end],
                    "after": text[end : end + _CONTEXT],
                }
            )
    return JsonResponse({"count": count, "searched": searched, "samples": samples})
