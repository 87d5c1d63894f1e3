"""Accepts and rejects suggestions. Each function returns how many were still undecided."""

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from detection.suggestions.models import Rejection, Suggestion
from lexicon import services
from lexicon.models import Category, WordList


def suggestions_accept(
    chosen: QuerySet[Suggestion], *, word_list: WordList, category: Category, rank: str, author: str
) -> int:
    """List the terms as one batch, so that one undo takes them all back."""
    with services.journal(author, note=_("Accepted suggestions")):
        suggestions = _decide(chosen, Suggestion.Status.ACCEPTED)
        services.words_import(
            enumerate(({"text": suggestion.text} for suggestion in suggestions), 1),
            list_name=word_list.name,
            defaults={"category": category, "rank": rank},
            update=False,
            author=author,
        )
    return len(suggestions)


@transaction.atomic
def suggestions_reject(chosen: QuerySet[Suggestion], *, author: str) -> int:
    suggestions = _decide(chosen, Suggestion.Status.REJECTED)
    Rejection.objects.bulk_create(
        (
            Rejection(key=Rejection.key_for(suggestion.text), text=suggestion.text, author=author)
            for suggestion in suggestions
        ),
        ignore_conflicts=True,
    )
    return len(suggestions)


def _decide(chosen: QuerySet[Suggestion], status: Suggestion.Status) -> list[Suggestion]:
    """Set the status of the undecided suggestions, and of the same terms in other searches."""
    undecided = Suggestion.objects.filter(status=Suggestion.Status.OPEN)
    suggestions = list((chosen & undecided).select_for_update())
    undecided.filter(text__in=[suggestion.text for suggestion in suggestions]).update(status=status)
    return suggestions
