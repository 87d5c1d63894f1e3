"""What a stored text's own page shows."""

from typing import Any

from django.db.models.functions import Left
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from detection.checking.conclusions import HIGH_SCORE
from detection.console.labels import Labels
from detection.console.marking import marked_html
from detection.models import Review
from detection.models.review import ReviewDecision
from detection.reviewing.cards import hit_labels, marks_of
from detection.services.decisions import histories, not_undone, without_texts
from detection.services.reviews import SENDER_ID
from lexicon.pages import local_time

_MAX_HITS = 100
_OTHER_TEXTS = 10
_OPENING_LENGTH = 100


def page_context(review: Review) -> dict[str, Any]:
    labels, history = Labels(), histories([review])[review.pk]
    in_force = next(reversed(not_undone(history)), None)
    undoable = in_force if in_force and in_force.batch else None
    return {
        "review": review,
        "seen": review.decided_at.isoformat() if review.decided_at else "",
        "why": _why(review, labels),
        "marked": marked_html(review.text, marks_of(review)),
        "card": hit_labels(review, review.text, labels),
        "hits": labels.hits(review.hits[:_MAX_HITS], review.text),
        "unlisted": max(0, len(review.hits) - _MAX_HITS),
        "history": history[::-1],
        "undoable": undoable,
        "batch_size": undoable and ReviewDecision.objects.filter(batch=undoable.batch).count(),
        "details": _details(review),
        "others": _other_texts(review) if review.user else [],
        "others_query": urlencode({"user": review.user, "client": review.client_id or ""}),
    }


def _why(review: Review, labels: Labels) -> str:
    """Say in the reader's language what led to the action. `Review.reason` is in English."""
    if review.reason.startswith(HIGH_SCORE):
        return _("The high score decided this action.")
    if not review.hits:
        return _("No hits")
    sentence = _("Policy “%(policy)s” chose this for hits in %(categories)s. Top rank: %(rank)s.")
    return sentence % {
        "policy": review.policy,
        "categories": ", ".join(map(labels.category, review.categories)),
        "rank": review.get_rank_display(),
    }


def _details(review: Review) -> list[tuple[str, Any]]:
    # A client may be deleted a moment before its last text is stored.
    client = Review.objects.filter(pk=review.pk).values_list("client__name", flat=True).first()
    rows = [
        (_("received at"), local_time(review.created_at)),
        (_("The application's id"), review.request_id),
        (_("API client"), client or review.deleted_client_name),
        (_("user"), review.user),
        (_("IP address"), review.ip),
        (_("policy"), review.policy),
        (_("format"), review.get_text_format_display()),
        (_("Reason given to the application"), review.reason),
    ]
    return [(label, value) for label, value in rows if value not in (None, "")]


def _other_texts(review: Review) -> list[Review]:
    # The same name at another client may be another person.
    others = Review.objects.alias(sender_id=SENDER_ID).filter(
        user=review.user, sender_id=review.client_id or review.deleted_client_id
    )
    ids = others.exclude(pk=review.pk).order_by("-pk").values_list("pk", flat=True)[:_OTHER_TEXTS]
    texts = without_texts(Review.objects.filter(pk__in=list(ids))).reverse()
    return list(texts.annotate(opening=Left("text", _OPENING_LENGTH)))
