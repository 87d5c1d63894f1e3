"""The active scorer as a process holds it, and what a policy makes of its scores."""

import logging
from dataclasses import dataclass

from detection.engine.scoring import Model
from detection.engine.weights import UnreadableWeights
from detection.learning.models import Scorer
from detection.live.policies import PolicyRules
from lexicon.models import Snapshot

logger = logging.getLogger(__name__)


@dataclass(frozen=True, slots=True)
class LoadedScorer:
    version: int
    model: Model
    review_score: float
    skip_score: float | None
    alarm_words: frozenset[str]

    def action_for(self, rules: PolicyRules, score: float | None) -> str | None:
        """Return "block", "review", "pass" for a score that skips review, or None."""
        if score is None:
            return None
        if rules.block_score is not None and score >= rules.block_score:
            return "block"
        if rules.reviews_high_scores and score >= (rules.review_score or self.review_score):
            return "review"
        if rules.skips_low_scores and score < (rules.skip_score or self.skip_score or 0):
            return "pass"
        return None


def scorer_loaded(scorer: Scorer, barred: list[str]) -> LoadedScorer:
    """Raises UnreadableWeights."""
    model = Model(scorer.weights(), barred)
    thresholds = scorer.review_score, scorer.skip_score
    return LoadedScorer(scorer.pk, model, *thresholds, frozenset(scorer.alarm_words))


def scorer_for(state: Snapshot | None) -> LoadedScorer | None:
    """Load the scorer that a change names. One that cannot be read must not stop the words."""
    scorer = Scorer.objects.filter(pk=state["version"]).first() if state else None
    if scorer is None or state is None:
        return None
    try:
        return scorer_loaded(scorer, state["barred_terms"])
    except UnreadableWeights as error:
        logger.error("Serving with no scorer: version %d cannot be read. %s", scorer.pk, error)
        return None
