"""The word form's preview, which finds the recent texts that a word would hit."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from django import forms
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from detection.engine import Hit, Matcher
from detection.sampling import RecentText, recent_texts
from detection.sampling.selectors import allowed_entries, flagged_texts
from detection.sampling.wording import cannot_tell
from lexicon.models import Kind, Match
from lexicon.pages import cleaned, console_view
from lexicon.services.validation import MAX_DISTANCE, NEW_WORD, check_text
from lexicon.text import Entry

_TEXTS_SEARCHED = 5000
_EXAMPLES = 8
_CONTEXT = 20
_MAX_MATCH_LENGTH = 200

_IN_ORDINARY = {
    Kind.BLOCK: _("It would hit %(count)s of the latest %(searched)s texts of ordinary traffic."),
    Kind.ALLOW: _("It occurs in %(count)s of the latest %(searched)s texts of ordinary traffic."),
}
_IN_FLAGGED = {
    Kind.BLOCK: _("It would hit %(count)s of the latest %(searched)s flagged and stored texts."),
    Kind.ALLOW: _("It occurs in %(count)s of the latest %(searched)s flagged and stored texts."),
}


class DraftForm(forms.Form):
    text = forms.CharField(label=_("text"))
    match = forms.ChoiceField(label=_("match"), choices=Match.choices, required=False)
    kind = forms.ChoiceField(label=_("kind"), choices=Kind.choices, required=False)
    homophones = forms.NullBooleanField(required=False)
    initials = forms.BooleanField(required=False)
    distance = forms.IntegerField(
        label=_("distance"), min_value=0, max_value=MAX_DISTANCE, required=False
    )


@dataclass
class _Search:
    searched: int = 0
    count: int = 0
    examples: list[dict[str, str]] = field(default_factory=list)

    @property
    def figures(self) -> dict[str, str]:
        return {"count": f"{self.count:,}", "searched": f"{self.searched:,}"}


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
    allow = allowed_entries() if word["kind"] == Kind.BLOCK else ()
    matcher = Matcher([entry], allow=allow, homophones=True)
    ordinary = _search(matcher, recent_texts(_TEXTS_SEARCHED))
    flagged = _search(matcher, flagged_texts(_TEXTS_SEARCHED))
    # Ordinary texts come first, since false hits show there. Each kind has half of the room.
    room = max(_EXAMPLES // 2, _EXAMPLES - len(flagged.examples))
    return JsonResponse(
        {
            "count": ordinary.count + flagged.count,
            "searched": ordinary.searched + flagged.searched,
            "samples": (ordinary.examples[:room] + flagged.examples)[:_EXAMPLES],
            "summary": _summary(word["kind"], ordinary, flagged),
            "scope": _scope(ordinary, flagged),
        }
    )


def _search(matcher: Matcher, texts: Iterable[RecentText]) -> _Search:
    search = _Search()
    for text, format, *_details in texts:
        search.searched += 1
        if not matcher.contains(text, format=format):
            continue
        search.count += 1
        if len(search.examples) < _EXAMPLES:
            hit = matcher.find(text, select="longest", format=format)[0]
            search.examples.append(_excerpt(text, hit))
    return search


def _excerpt(text: str, hit: Hit) -> dict[str, str]:
    end = min(hit.end, hit.start + _MAX_MATCH_LENGTH)
    return {
        "before": text[max(0, hit.start - _CONTEXT) : hit.start],
        "matched": text[hit.start : end],
        "after": text[end : end + _CONTEXT],
    }


def _summary(kind: Kind, ordinary: _Search, flagged: _Search) -> list[str]:
    """Return the sentences that say what one word hit."""
    first = _IN_ORDINARY[kind] % ordinary.figures if ordinary.searched else cannot_tell()
    return [first, _IN_FLAGGED[kind] % flagged.figures] if flagged.searched else [first]


def _scope(ordinary: _Search, flagged: _Search) -> str:
    """Say what was searched, for a table that shows only a count for each word."""
    searched = gettext(
        "Texts searched: %(ordinary)s of ordinary traffic, and %(flagged)s flagged and stored."
    ) % {"ordinary": f"{ordinary.searched:,}", "flagged": f"{flagged.searched:,}"}
    return searched if ordinary.searched else f"{searched} {cannot_tell()}"
