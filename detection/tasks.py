from detection.services.counts import counts_prune
from detection.services.reviews import reviews_prune
from detection.services.samples import samples_trim
from lexicon.jobs import periodic


@periodic("Prune old stored texts and counts", every=3600, name="reviews.prune")
def logs_prune() -> None:
    reviews_prune()
    samples_trim()
    counts_prune()
