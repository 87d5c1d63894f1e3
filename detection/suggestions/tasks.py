from detection.jobs import background, periodic

from . import running


@background
def search_run(search_id: int) -> None:
    running.search_run(search_id)


@periodic("Look after searches for suggestions", every=300)
def searches_tend() -> None:
    running.searches_prune()
    for search_id in running.searches_revive():
        search_run.enqueue(search_id)
