"""Chooses a version's thresholds from its held-out scores, and measures it.

Every share is weighted as real traffic is. A point of a curve is the share of clean texts flagged,
the share of harmful texts found, and the lowest score that is flagged.
"""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from detection.engine.constants import SCORE_STEPS
from detection.learning.fitting.example import Example

Array = Any

CURVE_RATES = (0.001, 0.002, 0.003, 0.005, 0.0075, 0.01, 0.015, 0.02, 0.03, 0.05, 0.075, 0.1, 0.2)
# The share of the harmful texts in the queue that may skip review, and how many must be known.
_SKIPPED_HARMFUL = 0.015
_LEAST_QUEUED = 50
# The scorer has no weight for what it met in one text alone.
_LEAST_USES = 2
_LEAST_COMPARED = 20
# Two versions are compared at these multiples of the wanted rate of false hits.
_COMPARED_MULTIPLES = (0.5, 1, 2, 5)
_RESAMPLINGS = 200
_LEAST_WINS = 0.9
_STEP = 1 / SCORE_STEPS


class HeldOut:
    """The examples' labels and weights. Each method takes scores from models that lacked them."""

    def __init__(self, examples: Sequence[Example], shares: Array) -> None:
        self.harmful = np.array([each.harmful for each in examples])
        self.weights = np.array([each.weight for each in examples]) * shares
        self._actions = np.array([each.action for each in examples])
        self._held = np.isin(self._actions, ("review", "block"))
        self._random = np.array([each.is_random for each in examples])
        uses = Counter(word for each in examples for word in each.alarm_words)
        # Only these may skip review. A held-out text does not count towards its own words.
        self.known_words = sorted(word for word in uses if uses[word] >= _LEAST_USES)
        self._may_skip = np.array(
            [all(uses[word] > _LEAST_USES for word in each.alarm_words) for each in examples]
        )

    def ordinary_clean_texts(self) -> int:
        """Count the clean texts that show how traffic scores: Kish's effective sample size."""
        weights = self.weights[~self.harmful & (self._actions == "pass") & self._random]
        return round(weights.sum() ** 2 / (weights**2).sum()) if len(weights) else 0

    def review_score(self, scores: Array, rate: float) -> float:
        """Return the lowest threshold that sends no more than `rate` of the clean texts to review.

        Those that the words hold already are not sent by the scorer.
        """
        clean, open_to = ~self.harmful, ~self.harmful & ~self._held
        allowed = rate * self.weights[clean].sum()
        threshold = _lowest_within(scores[open_to], self.weights[open_to], allowed)
        if self.ordinary_clean_texts() * rate < 1:
            # With too few of those, the approved texts of the queue stand in as the hardest cases.
            evenly = np.ones(clean.sum())
            threshold = max(threshold, _lowest_within(scores[clean], evenly, rate * len(evenly)))
        # If every harmful text is above it, false hits buy nothing: go part of the way up.
        lowest_harmful = float(scores[self.harmful].min())
        return max(threshold, round((threshold * lowest_harmful) ** 0.5, 4))

    def skip_score(self, scores: Array) -> float | None:
        """Return the score below which the words' alarms are nearly all false."""
        true_alarms = self.harmful & (self._actions == "review")
        if true_alarms.sum() < _LEAST_QUEUED:
            return None
        weights = self.weights[true_alarms]
        highest_lost = -_lowest_within(
            -scores[true_alarms], weights, _SKIPPED_HARMFUL * weights.sum(), above=True
        )
        return round(highest_lost + _STEP, 4)

    def figures(
        self, scores: Array, review_score: float, skip_score: float | None
    ) -> dict[str, Any]:
        sent = (scores >= review_score) & ~self._held
        queued = self._actions == "review"
        skipped = self._may_skip & (scores < (skip_score or 0))
        return {
            "harmful": int(self.harmful.sum()),
            "clean": int((~self.harmful).sum()),
            "ordinary_clean": self.ordinary_clean_texts(),
            "accuracy": self._share((scores >= 0.5) == self.harmful, self.weights > 0),
            "curve": self._curve(scores, self.weights > 0, CURVE_RATES),
            # The words alone, from their strictest action to their mildest.
            "words": [
                self._point(np.isin(self._actions, ("block", "review", "mask")[:count]))
                for count in (1, 2, 3)
            ],
            "held_by_words": self._point(self._held),
            "sent_by_scorer": self._point(sent),
            "skipping": None
            if skip_score is None
            else {
                "cleared": self._share(skipped, queued & ~self.harmful),
                "kept": self._share(~skipped, queued & self.harmful),
            },
        }

    def comparison(
        self, scores: Array, active_scores: Array, unseen: Array, rate: float
    ) -> dict[str, Any]:
        """Compare two versions on the texts that the active one was not trained on."""
        counts = {
            "harmful": int((unseen & self.harmful).sum()),
            "clean": int((unseen & ~self.harmful).sum()),
        }
        if min(counts.values()) < _LEAST_COMPARED:
            return counts | {"is_better": None}
        rates = rate * np.array(_COMPARED_MULTIPLES)
        rivals = [scores[unseen], active_scores[unseen]]
        wins = _share_of_wins(rivals, self.harmful[unseen], self.weights[unseen], rates)
        return counts | {
            "is_better": wins >= _LEAST_WINS,
            "curve": self._curve(scores, unseen, CURVE_RATES),
            "active_curve": self._curve(active_scores, unseen, CURVE_RATES),
        }

    def _curve(self, scores: Array, among: Array, rates: Sequence[float]) -> list[list[float]]:
        clean = among & ~self.harmful
        weights = self.weights[clean]
        points = []
        for rate in rates:
            threshold = _lowest_within(scores[clean], weights, rate * weights.sum(), above=True)
            points.append([rate, self._share(scores >= threshold, among & self.harmful), threshold])
        return points

    def _point(self, flagged: Array) -> list[float]:
        return [self._share(flagged, ~self.harmful), self._share(flagged, self.harmful)]

    def _share(self, part: Array, whole: Array) -> float:
        return round(float(self.weights[part & whole].sum() / (self.weights[whole].sum() or 1)), 6)


def _share_of_wins(rivals: list[Array], harmful: Array, weights: Array, rates: Array) -> float:
    """Return how often the first of two rivals finds more, over bootstrap samples of the texts."""
    # From the highest score down, and of equal scores the clean texts first.
    orders = [np.lexsort((harmful, -scores)) for scores in rivals]
    chance, wins = np.random.default_rng(0), 0
    for _ in range(_RESAMPLINGS):
        drawn = weights * chance.exponential(size=len(weights))
        found = []
        for order in orders:
            clean_so_far = np.cumsum((drawn * ~harmful)[order])
            flagged = np.searchsorted(clean_so_far, rates * clean_so_far[-1], "right")
            found.append(np.cumsum(np.append(0, (drawn * harmful)[order]))[flagged].sum())
        wins += bool(found[0] > found[1] * (1 + 1e-9))
    return wins / _RESAMPLINGS


def _lowest_within(scores: Array, weights: Array, allowed: float, above: bool = False) -> float:
    """Return a threshold such that the scores at or above it weigh no more than `allowed`.

    It is the lowest of those scores, which new texts then reach about as often as wanted. With
    `above`, or if there is none, it is one step above the highest score that must stay out.
    """
    order = np.argsort(-scores, kind="stable")
    beyond = order[np.cumsum(weights[order]) > allowed * (1 + 1e-9)]
    if not len(beyond):
        return float(scores.min()) if len(scores) else 0.0
    within = scores[scores > scores[beyond[0]]]
    if above or not len(within):
        return round(float(scores[beyond[0]]) + _STEP, 4)
    return float(within.min())
