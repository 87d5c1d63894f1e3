"""Says in sentences how good a version is, for the command and the console."""

import math
from collections.abc import Iterator

from django.utils.translation import gettext as _

from detection.learning.models import Scorer

TABLE_RATES = (0.001, 0.005, 0.01, 0.02, 0.05, 0.1)
# A rate of false hits is measured well once so many clean texts should pass the threshold.
_TEXTS_PAST_THRESHOLD = 3


def percent(share: float) -> str:
    return f"{share:.2%}" if 0 < share < 0.01 else f"{share:.1%}"


def summary(scorer: Scorer) -> Iterator[str]:
    figures = scorer.figures
    yield _(
        "Trained on %(harmful)s harmful and %(clean)s clean texts. Copies left out: %(copies)s."
    ) % {name: f"{figures[name]:,}" for name in ("harmful", "clean", "copies")}
    (clean, harmful), (more_clean, more) = figures["held_by_words"], figures["sent_by_scorer"]
    yield _(
        "The words alone review or block %(harmful)s of the harmful texts and %(clean)s of the"
        " clean ones."
    ) % {"harmful": percent(harmful), "clean": percent(clean)}
    yield _(
        "From a score of %(score)s, the scorer sends a further %(harmful)s of the harmful texts"
        " and %(clean)s of the clean ones to review."
    ) % {"score": scorer.review_score, "harmful": percent(more), "clean": percent(more_clean)}
    if skipping := figures["skipping"]:
        yield _(
            "If a policy lets scores below %(score)s skip review, %(cleared)s of the words' false"
            " alarms are cleared, and %(kept)s of the true ones are kept."
        ) % (
            {name: percent(share) for name, share in skipping.items()}
            | {"score": scorer.skip_score}
        )
    if comparison := figures.get("comparison"):
        yield _comparison(comparison) % comparison


def _comparison(comparison: dict[str, int | None]) -> str:
    if comparison["is_better"] is None:
        return _(
            "It cannot be compared with version %(version)d, which was trained on all but"
            " %(harmful)d harmful and %(clean)d clean texts of these."
        )
    if comparison["is_better"]:
        return _(
            "It does better than version %(version)d on the %(harmful)d harmful and %(clean)d clean"
            " texts that are new to both."
        )
    return _(
        "It does no better than version %(version)d on the %(harmful)d harmful and %(clean)d clean"
        " texts that are new to both."
    )


def is_threshold_measured(scorer: Scorer) -> bool:
    """Say whether enough ordinary texts were held out for one to pass the threshold."""
    return bool(scorer.figures["ordinary_clean"] * scorer.false_hits >= 100)


def cautions(scorer: Scorer) -> Iterator[str]:
    wanted = math.ceil(_TEXTS_PAST_THRESHOLD * 100 / scorer.false_hits)
    if (known := scorer.figures["ordinary_clean"]) < wanted:
        yield _(
            "The rate of false hits is uncertain. It rests on %(known)s clean texts that the words"
            " let through, and needs about %(wanted)s. Decide more spot checks, or add a file of"
            " ordinary texts."
        ) % {"known": f"{known:,}", "wanted": f"{wanted:,}"}
    if scorer.figures["is_cut"]:
        yield _("There were more decisions than a training takes, so the oldest were left out.")
