"""Views that decide and undo, and that keep an open queue up to date."""

from collections.abc import Iterable
from typing import Any
from uuid import UUID, uuid4

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from detection.models import Review
from detection.models.review import DECIDED, MAX_LABEL_LENGTH
from detection.reviewing.claims import claims_release, claims_renew, holders, live_claims
from detection.services.decisions import Undone, decisions_undo, without_texts
from detection.services.reviews import Decided, reviews_decide
from lexicon.pages import author_of, cleaned, console_view, id_field, local_time

MAX_IDS = 5000
_ID = id_field()


class CardsField(forms.Field):
    """Ids with a comma between those of one card, and a semicolon between cards."""

    def to_python(self, value: Any) -> list[list[int]]:
        cards = [card.split(",") for card in value.split(";")] if value else []
        if sum(map(len, cards)) > MAX_IDS:
            message = _("Decide on at most %(limit)d texts at once.")
            raise ValidationError(message % {"limit": MAX_IDS})
        return [[_ID.clean(each) for each in card] for card in cards]


class IdsField(CardsField):
    def clean(self, value: Any) -> list[int]:
        return [pk for card in super().clean(value) for pk in card]


class DecisionForm(forms.Form):
    ids = IdsField()
    status = forms.ChoiceField(choices=[(status, status) for status in DECIDED])
    note = forms.CharField(label=gettext_lazy("note"), max_length=MAX_LABEL_LENGTH, required=False)
    # When the decision that is being changed was made. For a flood, the last of its texts'.
    seen = forms.DateTimeField(required=False)
    # Other texts whose state the answer should give.
    shown = IdsField(required=False)


class UndoForm(forms.Form):
    batch = forms.UUIDField()


class SyncForm(forms.Form):
    shown = IdsField(required=False)
    claim = CardsField(required=False)
    in_use = IdsField(required=False)
    release = IdsField(required=False)
    as_of = forms.DateTimeField(required=False)


class TextForm(forms.Form):
    ids = id_field()


@console_view("POST", "detection.change_review")
def decide(request: HttpRequest) -> HttpResponse:
    decision, batch = cleaned(DecisionForm(request.POST)), uuid4()
    decided = _decide(request, decision, batch)
    # A colleague who was quicker and agrees is no conflict.
    conflicts = [review for review in decided.conflicts if review.status != decision["status"]]
    answer = decision_states(request, decision["ids"] + decision["shown"], conflicts)
    if decided.done:
        answer["undo"] = batch_summary(batch, decision["status"], len(decided.done))
    return JsonResponse(answer)


@console_view("POST", "detection.change_review")
def undo(request: HttpRequest) -> HttpResponse:
    undone = decisions_undo(cleaned(UndoForm(request.POST))["batch"], moderator=author_of(request))
    return JsonResponse(decision_states(request, undone.done) | {"message": _undo_message(undone)})


@console_view("POST", "detection.view_review")
def sync(request: HttpRequest) -> HttpResponse:
    """Renew or give up the page's claims, and say what has become of the texts that it shows."""
    fields, reviewer = cleaned(SyncForm(request.POST)), author_of(request)
    if fields["release"]:
        claims_release(reviewer, fields["release"], as_of=fields["as_of"])
    if fields["claim"] and request.user.has_perm("detection.change_review"):
        claims_renew(fields["claim"], reviewer, in_use=fields["in_use"])
    return JsonResponse(decision_states(request, fields["shown"]))


@console_view("POST", "detection.change_review")
def decide_on_page(request: HttpRequest) -> HttpResponse:
    """Decide or undo from a stored text's page, and go back to it."""
    review_id = cleaned(TextForm(request.POST))["ids"]
    try:
        if "batch" in request.POST:
            batch = cleaned(UndoForm(request.POST))["batch"]
            undone = decisions_undo(batch, moderator=author_of(request))
            messages.success(request, _undo_message(undone))
        elif (decided := _decide(request, cleaned(DecisionForm(request.POST)))).done:
            messages.success(request, _("The decision was saved."))
        elif decided.conflicts:
            message = _("Someone else decided first. Their decision stands unless you overrule it.")
            messages.warning(request, message)
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
    return redirect("admin:detection_review_change", review_id)


def _decide(request: HttpRequest, decision: dict[str, Any], batch: UUID | None = None) -> Decided:
    return reviews_decide(
        decision["ids"],
        status=decision["status"],
        moderator=author_of(request),
        note=decision["note"],
        seen_decided_at=decision["seen"],
        batch=batch,
    )


def _undo_message(undone: Undone) -> str:
    message = _("Decisions undone: %(count)d.") % {"count": len(undone.done)}
    if not undone.skipped:
        return message
    skipped = _("Left alone, because they have changed since: %(count)d.")
    return f"{message} {skipped % {'count': undone.skipped}}"


def batch_summary(batch: UUID, status: str, count: int) -> dict[str, str]:
    is_approval = status == Review.Status.APPROVED
    label = _("Texts approved: %(count)d.") if is_approval else _("Texts rejected: %(count)d.")
    return {"batch": str(batch), "label": label % {"count": count}}


def decision_states(
    request: HttpRequest, ids: list[int], conflicts: Iterable[Review] = ()
) -> dict[str, Any]:
    """Return the current decision on each text. One that was erased meanwhile is left out."""
    conflict_ids, reviewer = {review.pk for review in conflicts}, author_of(request)
    held = holders(ids, besides=reviewer)
    rendered: dict[tuple[object, ...], str] = {}

    def state(review: Review) -> dict[str, Any]:
        moment, holder = review.decided_at if review.is_decided else None, held.get(review.pk)
        key = review.status, review.decided_by, review.note, moment and local_time(moment), holder
        if key not in rendered:
            context = {"review": review, "holder": holder}
            rendered[key] = render_to_string("console/queue_decision.html", context).strip()
        return {
            "status": review.status,
            "seen": moment and moment.isoformat(timespec="microseconds"),
            "mine": review.decided_by == reviewer,
            "held": bool(holder),
            "conflict": review.pk in conflict_ids,
            "html": rendered[key],
        }

    reviews = without_texts(Review.objects.filter(pk__in=ids))
    return waiting_counts(request) | {"reviews": {review.pk: state(review) for review in reviews}}


def waiting_counts(request: HttpRequest) -> dict[str, Any]:
    return {
        "as_of": timezone.now().isoformat(),
        "waiting": Review.objects.filter(status=Review.Status.PENDING).count(),
        "with_colleagues": live_claims().exclude(reviewer=author_of(request)).count(),
    }
