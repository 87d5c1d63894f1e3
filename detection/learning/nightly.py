"""Decides whether the nightly job may activate the version that it trained."""

from collections.abc import Iterator

from django.utils.translation import gettext_lazy as _

from detection.learning import report
from detection.learning.groups import flagged_groups
from detection.learning.models import LearningState, Scorer
from detection.live.scorers import scorer_for, scorer_loaded

# The first version must send harmful texts to review this many times as often as clean ones.
_LEAST_LIFT = 5

# A version's figures store the keys.
OBSTACLES = {
    "not_better": _("It is not clearly better on held-out texts."),
    "file": _("The active version was trained on a file, which this one knows nothing of."),
    "threshold": _("Too few spot checks were decided to measure its threshold."),
    "groups": _("It flags a group of people that the active version does not."),
}


def obstacles(scorer: Scorer) -> Iterator[str]:
    """Yield the key of each reason to leave a new version inactive."""
    state, comparison = LearningState.load(), scorer.figures.get("comparison")
    more_clean, more_harmful = scorer.figures["sent_by_scorer"]
    if not (comparison["is_better"] if comparison else more_harmful > _LEAST_LIFT * more_clean):
        yield "not_better"
    if state.active and any(state.active.sources):
        yield "file"
    if not report.is_threshold_measured(scorer):
        yield "threshold"
    active = scorer_for(state.snapshot())
    known = {group.name for group in flagged_groups(active)} if active else set()
    groups = flagged_groups(scorer_loaded(scorer, state.barred_terms))
    if any(group.name not in known for group in groups):
        yield "groups"
