"""Runs a search that was started in the console, and stores its suggestions."""

from django.db import transaction
from django.utils.translation import gettext as _

from lexicon.files import open_texts
from lexicon.files.terminal import Progress

from .errors import SuggestionError
from .finding import find_terms, require_extra
from .models import Corpus, Search, Suggestion
from .posts import Gathered, posts_of_file, posts_of_reviews


def suggestions_find(search: Search) -> None:
    search.current().update(status=Search.Status.RUNNING)
    require_extra()
    gathered = _gather(search.corpus, search.report_progress)
    terms = find_terms(search.seeds, gathered.posts, search.top, search.report_progress)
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
