"""The review queue's pages of cards."""

from datetime import timedelta
from typing import Any

from django import forms
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from detection.console.views.deciding import batch_summary, waiting_counts
from detection.models import Review
from detection.models.review import DECIDED, ReviewDecision
from detection.reviewing.cards import cards_of
from detection.reviewing.claims import CARDS_AT_ONCE, cards_claim, claims_release, holders
from detection.reviewing.filters import TextFilters
from detection.reviewing.floods import Flood
from lexicon.models import Rank
from lexicon.pages import author_of, cleaned, console_view, id_field, render_page

PAGE_SIZE = 25
_UNDO_OFFERED_FOR = timedelta(hours=1)
_TABS = {
    "waiting": (gettext_lazy("Waiting"), [Review.Status.PENDING]),
    "stored": (gettext_lazy("Blocked or logged"), [Review.Status.LOGGED]),
    "decided": (gettext_lazy("Decided"), DECIDED),
}


class QueueFilters(TextFilters):
    tab = forms.ChoiceField(choices=[(name, name) for name in _TABS], required=False)
    order = forms.ChoiceField(choices=[("score", "score")], required=False)
    # Lists every waiting text, whoever has it, and claims none.
    everyone = forms.BooleanField(required=False)
    after = id_field(required=False)


@console_view("GET", "detection.view_review")
def page(request: HttpRequest) -> HttpResponse:
    form = QueueFilters(request.GET)
    filters = cleaned(form)
    is_claiming = _is_claiming(request, filters)
    if is_claiming:
        claims_release(author_of(request))
    return render_page(
        request,
        "console/queue.html",
        title=_("Review queue"),
        tabs=[(name, label) for name, (label, _statuses) in _TABS.items()],
        tab=filters["tab"] or "waiting",
        form=form,
        filters=filters,
        is_filtered=any(filters[name] for name in TextFilters.base_fields),
        ranks=Rank.choices,
        clients=form.clients,
        cards=_cards(request, form),
        is_claiming=is_claiming,
        page_size=CARDS_AT_ONCE if is_claiming else PAGE_SIZE,
        last_decision=_last_decision(author_of(request)),
        **waiting_counts(request),
    )


@console_view("GET", "detection.view_review")
def more(request: HttpRequest) -> HttpResponse:
    form = QueueFilters(request.GET)
    cleaned(form)
    html = render_to_string("console/queue_cards.html", {"cards": _cards(request, form)}, request)
    return JsonResponse({"cards": html, **waiting_counts(request)})


def _is_claiming(request: HttpRequest, filters: dict[str, Any]) -> bool:
    is_own_queue = filters["tab"] in ("", "waiting") and not filters["everyone"]
    return is_own_queue and request.user.has_perm("detection.change_review")


def _cards(request: HttpRequest, form: QueueFilters) -> list[dict[str, Any]]:
    reviews = _reviews(form)
    if _is_claiming(request, form.cleaned_data):
        return cards_of(cards_claim(reviews, author_of(request)))
    ids = list(reviews.values_list("pk", flat=True)[:PAGE_SIZE])
    held = holders(ids, besides=author_of(request))
    cards = cards_of([Flood([pk]) for pk in ids])
    return [card | {"holder": held.get(card["review"].pk)} for card in cards]


def _reviews(form: QueueFilters) -> QuerySet[Review]:
    """Return the filtered texts by score, or else waiting ones oldest first and others newest."""
    tab, after = form.cleaned_data["tab"] or "waiting", form.cleaned_data["after"]
    reviews = form.apply(Review.objects.filter(status__in=_TABS[tab][1]))
    if form.cleaned_data["order"]:
        return reviews.filter(_scored_after(after) if after else Q()).order_by("-score", "pk")
    if tab == "waiting":
        return reviews.filter(pk__gt=after or 0).order_by("pk")
    return reviews.filter(Q(pk__lt=after) if after else Q()).order_by("-pk")


def _scored_after(review_id: int) -> Q:
    """Match the texts that follow one in the order by score, where those with none come last."""
    score = Review.objects.filter(pk=review_id).values_list("score", flat=True).first()
    if score is None:
        return Q(score=None, pk__gt=review_id)
    return Q(score__lt=score) | Q(score=score, pk__gt=review_id) | Q(score=None)


def _last_decision(reviewer: str) -> dict[str, str] | None:
    """Describe the reviewer's latest decision, so that it can be undone after a reload too."""
    own = ReviewDecision.objects.filter(
        decided_by=reviewer, decided_at__gt=timezone.now() - _UNDO_OFFERED_FOR
    )
    last = own.order_by("-decided_at").first()
    if not last or not last.batch or last.is_undo:
        return None
    return batch_summary(last.batch, last.status, own.filter(batch=last.batch).count())
