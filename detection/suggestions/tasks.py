from django.conf import settings

from detection.suggestions.models import Search
from detection.suggestions.running import suggestions_find
from lexicon.jobs import background_job, periodic


@background_job("searches.run")
def search_run(search_id: int) -> None:
    if search := Search.active().filter(pk=search_id).first():
        search.run(suggestions_find)


@periodic("Look after searches for suggestions", every=300, name="searches.resume_and_prune")
def searches_resume_and_prune() -> None:
    Search.prune(days=settings.WORDGUARD_SUGGEST_DAYS)
    for search in Search.stalled():
        search_run.enqueue(search.pk)
