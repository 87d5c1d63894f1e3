"""The background jobs that run a search from the console and store its suggestions."""

from django.conf import settings
from django.contrib.auth.models import User
from django.db import transaction
from django.utils.translation import gettext as _

from detection.suggestions.errors import SuggestionError
from detection.suggestions.finding import find_terms, require_extra
from detection.suggestions.models import Corpus, Search, Suggestion
from detection.suggestions.posts import Gathered, posts_of_file, posts_of_reviews
from lexicon.files import open_texts
from lexicon.files.terminal import Progress
from lexicon.jobs import background_job, periodic


@background_job("searches.run")
def search_run(search_id: int) -> None:
    if search := Search.active().filter(pk=search_id).first():
        search.run(_find_and_store)


@periodic("Look after searches for suggestions", every=300, name="searches.resume_and_prune")
def searches_resume_and_prune() -> None:
    Search.prune(days=settings.WORDGUARD_SUGGEST_DAYS)
    for search in Search.stalled():
        search_run.enqueue(search.pk)


def _find_and_store(search: Search) -> None:
    search.current().update(status=Search.Status.RUNNING)
    require_extra()
    gathered = _gather(search.corpus, search.report_progress)
    # An uploaded corpus could otherwise ask whether any stored text holds a chosen term.
    author = User.objects.filter(username=search.author).first()
    may_read_texts = author is not None and author.has_perm("detection.view_review")
    terms = find_terms(
        search.seeds, gathered.posts, search.top, search.report_progress, None, may_read_texts
    )
    with transaction.atomic():
        search.finish(Search.Status.DONE, post_count=len(gathered.posts), notes=gathered.notes)
        Suggestion.objects.bulk_create(
            Suggestion(
                search=search,
                text=term.text,
                score=term.score,
                near=term.near,
                post_count=term.post_count,
                examples=[post.review_id or post.text for post in term.examples],
            )
            for term in terms
        )


def _gather(corpus: Corpus | None, progress: Progress) -> Gathered:
    if corpus is None:
        return posts_of_reviews(progress)
    try:
        stream = corpus.file.storage.open(str(corpus.file))
    except FileNotFoundError:
        message = _("The uploaded file is not on the worker's host. Hosts must share the storage.")
        raise SuggestionError(message) from None
    with stream, open_texts(stream, corpus.read_options, name=corpus.name) as table:
        return posts_of_file(table, progress)
