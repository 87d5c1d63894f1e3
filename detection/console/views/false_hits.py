"""Views that report a false hit, and that accept or dismiss a proposed allow phrase."""

from uuid import uuid4

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db import transaction
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from detection.console.models import ProposedPhrase
from detection.console.views.deciding import IdsField, batch_summary, decision_states
from detection.health.phrases import phrase_check
from detection.health.remedies import phrase_allow
from detection.models import Review
from detection.models.review import MAX_LABEL_LENGTH
from detection.services.reviews import reviews_decide
from lexicon.models import Word
from lexicon.pages import cleaned, console_view, id_field


class ReportForm(forms.Form):
    review = id_field()
    word = id_field()
    phrase = forms.CharField(label=gettext_lazy("Allow phrase"))
    seen = forms.DateTimeField(required=False)
    # The texts of its card that are approved with it, and any others whose state is wanted.
    copies = IdsField(required=False)
    shown = IdsField(required=False)


class ProposalForm(forms.Form):
    proposal = id_field()
    accept = forms.BooleanField(required=False)


@console_view("POST", "detection.change_review")
def report(request: HttpRequest) -> HttpResponse:
    """Approve the text and allow the phrase, or propose it if the moderator may not add words."""
    fields = cleaned(ReportForm(request.POST))
    phrase, moderator = fields["phrase"], request.user.get_username()
    review = Review.objects.filter(pk=fields["review"]).first()
    word = Word.objects.filter(pk=fields["word"]).first()
    if not review or not word:
        raise ValidationError(_("This word or text has been deleted meanwhile."))
    phrase_check(phrase, word, review.text, review.text_format)
    ids, batch = [review.pk, *fields["copies"]], uuid4()
    with transaction.atomic():
        decided = reviews_decide(
            ids,
            status=Review.Status.APPROVED,
            moderator=moderator,
            note=(_("False hit: %(phrase)s") % {"phrase": phrase})[:MAX_LABEL_LENGTH],
            seen_decided_at=fields["seen"],
            batch=batch,
        )
        if review.pk not in decided.done:
            message = _("Someone else decided first, so “%(text)s” was not added.")
        elif request.user.has_perm("lexicon.add_word"):
            phrase_allow(phrase, word, author=moderator)
            message = _("Allowed “%(text)s”.")
        else:
            if not ProposedPhrase.objects.filter(text=phrase, word=word).exists():
                ProposedPhrase.objects.create(
                    text=phrase, word=word, review=review, proposed_by=moderator
                )
            message = _("Proposed “%(text)s” to the lexicon editors.")
    answer = decision_states(request, ids + fields["shown"], decided.conflicts)
    if decided.done:
        answer["undo"] = batch_summary(batch, Review.Status.APPROVED, len(decided.done))
    return JsonResponse(answer | {"message": message % {"text": phrase}})


@console_view("POST", "lexicon.add_word")
def resolve_proposal(request: HttpRequest) -> HttpResponse:
    fields = cleaned(ProposalForm(request.POST))
    proposal = ProposedPhrase.objects.select_related("word").filter(pk=fields["proposal"]).first()
    if not proposal:
        messages.warning(request, _("Someone else has already dealt with this phrase."))
        return redirect("admin:index")
    if fields["accept"]:
        phrase_allow(proposal.text, proposal.word, author=request.user.get_username())
        messages.success(request, _("Allowed “%(text)s”.") % {"text": proposal.text})
    proposal.delete()
    return redirect("admin:index")
