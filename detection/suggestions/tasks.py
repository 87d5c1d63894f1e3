from django.conf import settings

from detection.jobs import background, periodic
from detection.suggestions.models import Search
from detection.suggestions.running import suggestions_find


@background
def search_run(search_id: int) -> None:
    if search := Search.active().filter(pk=search_id).first():
        search.run(suggestions_find)


@periodic("Look after searches for suggestions", every=300)
def searches_tend() -> None:
    Search.prune(days=settings.WORDGUARD_SUGGEST_DAYS)
    for search in Search.stalled():
        search_run.enqueue(search.pk)
