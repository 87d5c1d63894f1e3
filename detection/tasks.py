from detection.counts import counts_prune
from detection.jobs import periodic
from detection.reviews import reviews_prune


@periodic("Prune old stored texts and counts", every=3600)
def logs_prune() -> None:
    reviews_prune()
    counts_prune()
