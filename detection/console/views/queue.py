"""The review queue: stored texts as cards, and moderators' decisions on them."""

from collections.abc import Iterable
from typing import Any

from django import forms
from django.db.models import Case, Exists, OuterRef, QuerySet, When
from django.db.models.functions import Length
from django.db.models.lookups import LessThanOrEqual, Lookup
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from detection.console.labels import MAX_MATCHED_LENGTH, Labels
from detection.console.marking import Mark, marked_excerpts, marked_html
from detection.engine.markup import BOUNDARY, Page
from detection.models import Client, Review, TextFormat
from detection.services.reviews import reviews_decide
from lexicon.models import Rank
from lexicon.pages import cleaned, console_view, id_field, render_page

PAGE_SIZE = 25
_MAX_IDS = 500
_MAX_FULL_TEXT_LENGTH = 1500
_MAX_HITS = 12
_PHRASE_CONTEXT = 15
# Reading HTML takes time, and a page has many cards.
_MAX_HTML_READ = 50_000
_DECISIONS = (Review.Status.APPROVED, Review.Status.REJECTED)
_TABS = {
    "waiting": (gettext_lazy("Waiting"), [Review.Status.PENDING]),
    "stored": (gettext_lazy("Blocked or logged"), [Review.Status.LOGGED]),
    "decided": (gettext_lazy("Decided"), _DECISIONS),
}


class FilterForm(forms.Form):
    tab = forms.ChoiceField(choices=[(name, name) for name in _TABS], required=False)
    rank = forms.ChoiceField(choices=Rank.choices, required=False)
    client = id_field(required=False)
    after = id_field(required=False)


class IdsField(forms.Field):
    def to_python(self, value: Any) -> list[int]:
        ids = value.split(",") if value else []
        if len(ids) > _MAX_IDS:
            message = _("Decide on at most %(limit)d texts at once.")
            raise forms.ValidationError(message % {"limit": _MAX_IDS})
        return [id_field().clean(each) for each in ids]


class DecisionForm(forms.Form):
    ids = IdsField()
    status = forms.ChoiceField(choices=[(status, status) for status in _DECISIONS])
    # When the decision that is being changed was made.
    seen = forms.DateTimeField(required=False)


@console_view("GET", "detection.view_review")
def page(request: HttpRequest) -> HttpResponse:
    filters = cleaned(FilterForm(request.GET))
    # A reviewer may not list the clients, and knows only those that sent a stored text.
    senders = Client.objects.filter(Exists(Review.objects.filter(client=OuterRef("pk"))))
    return render_page(
        request,
        "console/queue.html",
        title=_("Review queue"),
        tabs=[(name, label) for name, (label, _statuses) in _TABS.items()],
        tab=filters["tab"] or "waiting",
        filters=filters,
        ranks=Rank.choices,
        clients=senders.order_by("name").values("pk", "name"),
        cards=_cards(filters),
        page_size=PAGE_SIZE,
        waiting=_waiting_count(),
    )


@console_view("GET", "detection.view_review")
def more(request: HttpRequest) -> HttpResponse:
    cards = _cards(cleaned(FilterForm(request.GET)))
    html = render_to_string("console/queue_cards.html", {"cards": cards}, request)
    return JsonResponse({"cards": html, "waiting": _waiting_count()})


@console_view("POST", "detection.change_review")
def decide(request: HttpRequest) -> HttpResponse:
    decision = cleaned(DecisionForm(request.POST))
    decided = reviews_decide(
        decision["ids"],
        status=decision["status"],
        moderator=request.user.get_username(),
        seen_decided_at=decision["seen"],
    )
    return JsonResponse(decision_states(request, decision["ids"], decided.conflicts))


def decision_states(
    request: HttpRequest, ids: list[int], conflicts: Iterable[Review]
) -> dict[str, Any]:
    """Return the current decision on each text. One that was erased meanwhile is left out."""
    conflict_ids = {review.pk for review in conflicts}
    return {
        "waiting": _waiting_count(),
        "reviews": {
            review.pk: {
                "status": review.status,
                "seen": review.decided_at and review.decided_at.isoformat(),
                "mine": review.decided_by == request.user.get_username(),
                "conflict": review.pk in conflict_ids,
                "html": render_to_string("console/queue_decision.html", {"review": review}),
            }
            for review in Review.objects.filter(pk__in=ids).defer("text", "hits")
        },
    }


def _waiting_count() -> int:
    return Review.objects.filter(status=Review.Status.PENDING).count()


def _reviews(filters: dict[str, Any]) -> QuerySet[Review]:
    """Return the filtered reviews: pending ones oldest first, the others newest first."""
    tab = filters["tab"] or "waiting"
    chosen = {name: filters[name] for name in ("rank", "client") if filters[name]}
    if filters["after"]:
        chosen["pk__gt" if tab == "waiting" else "pk__lt"] = filters["after"]
    reviews = Review.objects.filter(status__in=_TABS[tab][1], **chosen)
    return reviews.order_by("pk" if tab == "waiting" else "-pk")


def _cards(filters: dict[str, Any]) -> list[dict[str, Any]]:
    # By id first, so that only a page of texts is read however many rows must be sorted.
    ids = list(_reviews(filters).values_list("pk", flat=True)[:PAGE_SIZE])
    is_short: Lookup[int] = LessThanOrEqual(Length("text"), _MAX_FULL_TEXT_LENGTH)
    reviews = (
        Review.objects.select_related("client")
        .defer("text")
        .annotate(short_text=Case(When(is_short, then="text")))
        .in_bulk(ids)
    )
    labels = Labels()
    return [_card(reviews[pk], labels) for pk in ids if pk in reviews]


def _card(review: Any, labels: Labels) -> dict[str, Any]:
    text = review.short_text
    if text is None:
        # One at a time: a page of the largest texts would take hundreds of megabytes.
        text = Review.objects.filter(pk=review.pk).values_list("text", flat=True).first() or ""
    marks = [Mark(hit["start"], hit["end"], hit["rank"]) for hit in review.hits]
    marks += [Mark(start, end, "scored") for start, end in review.score_spans or ()]
    is_long = len(text) > _MAX_FULL_TEXT_LENGTH
    first_hits = list({hit["word"]: hit for hit in reversed(review.hits)}.values())
    first_hits.sort(key=lambda hit: (-Rank.values.index(hit["rank"]), hit["start"]))
    page = Page(text[:_MAX_HTML_READ]) if review.text_format == TextFormat.HTML else None
    return {
        "review": review,
        "length": len(text),
        "is_long": is_long,
        "passages": marked_excerpts(text, marks) if is_long else [marked_html(text, marks)],
        "hits": [
            labels.hit(hit, text) | _context(hit, text, page) for hit in first_hits[:_MAX_HITS]
        ],
        "unlisted": max(0, len(first_hits) - _MAX_HITS),
        "has_words": any(hit["word_id"] for hit in first_hits[:_MAX_HITS]),
    }


def _context(hit: dict[str, Any], text: str, page: Page | None) -> dict[str, str]:
    """Return what an allow phrase for the hit is made from. For HTML, that is the text shown."""
    start, end = hit["start"], hit["end"]
    if page and end <= len(page.html):
        shown = page.text_at(start)
        text, start, end = shown.text, *shown.shown_span(start, end)
    return {
        "before": text[max(0, start - _PHRASE_CONTEXT) : start].rpartition(BOUNDARY)[2],
        "matched": text[start : min(end, start + MAX_MATCHED_LENGTH)],
        "after": text[end : end + _PHRASE_CONTEXT].partition(BOUNDARY)[0],
    }
