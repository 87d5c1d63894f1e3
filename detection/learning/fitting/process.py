"""Trains one version: cross-validation for its figures and thresholds, then a fit to all texts."""

from base64 import b64decode, b64encode
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from sklearn.linear_model import LogisticRegression

from detection.children import answer_parent
from detection.engine.constants import SCORE_STEPS
from detection.engine.scoring import Model
from detection.engine.weights import Weights
from detection.learning.fitting.example import Example
from detection.learning.fitting.figures import HeldOut
from detection.learning.fitting.regression import Array, Regression
from detection.learning.fitting.terms import strongest_terms

FOLDS = 5
# The features, each fold, and the last fit.
_STEPS = FOLDS + 2
# A model that is no better than chance must still score in the order of its margins.
_LEAST_SLOPE = 0.05


def main() -> None:
    steps: list[None] = []

    def work(request: dict[str, Any]) -> dict[str, Any]:
        rows = request.pop("examples")
        for at, (text, hits, *rest) in enumerate(rows):
            rows[at] = Example(text, list(map(tuple, hits)), *rest)
        return trained(rows, on_step=lambda: steps.append(None), **request)

    answer_parent(work, lambda: (len(steps), _STEPS))


def trained(
    examples: Sequence[Example],
    barred: list[str],
    false_hits: float,
    active: dict[str, Any] | None,
    on_step: Callable[[], object],
) -> dict[str, Any]:
    """Return the fields of a new `Scorer`. `active` has those of the version to compare it with."""
    groups = np.array([each.group for each in examples])
    shares = 1 / np.bincount(groups)[groups]
    held_out = HeldOut(examples, shares)
    regression = Regression(examples, barred)
    on_step()
    margins, folds = np.zeros(len(examples)), folds_of(examples)
    for fold in range(FOLDS):
        model = Model(regression.fit(shares * (folds != fold)), barred)
        for at in np.flatnonzero(folds == fold).tolist():
            margins[at] = model.margin(*examples[at][:2])
        on_step()
    weights = _calibrated(regression.fit(shares), margins, held_out)
    del regression
    on_step()
    model, rate = Model(weights, barred), false_hits / 100
    scores = np.array([model.score_of(margin) for margin in margins])
    # A text in which the scorer knows nothing is never sent to review.
    least = round(model.score("", []) + 1 / SCORE_STEPS, 4)
    review_score = max(held_out.review_score(scores, rate), least)
    skip_score = held_out.skip_score(scores)
    skip_score = skip_score and min(skip_score, review_score)
    figures = held_out.figures(scores, review_score, skip_score)
    if active:
        figures["comparison"] = _comparison(examples, scores, held_out, active, barred, rate)
    return {
        "table": b64encode(weights.table()).decode(),
        "numbers": weights.numbers(),
        "review_score": review_score,
        "skip_score": skip_score,
        "alarm_words": held_out.known_words,
        "figures": figures,
        "terms": strongest_terms(model, examples),
    }


def folds_of(examples: Sequence[Example]) -> Array:
    """Deal the groups of copies out in turn, so that each fold gets its share of every kind."""
    firsts = {each.group: each for each in reversed(examples)}
    in_turn = sorted(
        firsts.values(), key=lambda each: (each.harmful, each.is_random, each.checksum)
    )
    folds = {each.group: turn % FOLDS for turn, each in enumerate(in_turn)}
    return np.array([folds[each.group] for each in examples])


def _calibrated(weights: Weights, margins: Array, held_out: HeldOut) -> Weights:
    """Make the score the probability that a text of real traffic is harmful (Platt scaling)."""
    curve = LogisticRegression().fit(
        margins[:, None], held_out.harmful, held_out.weights / held_out.weights.mean()
    )
    slope = max(float(curve.coef_[0, 0]), _LEAST_SLOPE)
    return weights._replace(slope=slope, offset=float(curve.intercept_[0]))


def _comparison(
    examples: Sequence[Example],
    scores: Array,
    held_out: HeldOut,
    active: dict[str, Any],
    barred: list[str],
    rate: float,
) -> dict[str, Any]:
    weights = Weights.read(active["format"], b64decode(active["table"]), active["numbers"])
    model = Model(weights, barred)
    groups = np.array([each.group for each in examples])
    checksums = [each.checksum for each in examples]
    seen = np.isin(checksums, np.frombuffer(b64decode(active["seen"]), "<u4"))
    active_scores = np.array([model.score(*each[:2]) for each in examples])
    unseen = ~np.isin(groups, groups[seen])
    return {
        "version": active["version"],
        **held_out.comparison(scores, active_scores, unseen, rate),
    }
