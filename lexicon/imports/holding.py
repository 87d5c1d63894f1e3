"""Finds an import's risky entries, and holds them back as disabled words."""

import heapq
from collections.abc import Collection
from typing import Any, Literal

from django.utils import timezone

from lexicon.files import Row
from lexicon.imports.traffic import TrafficSearch
from lexicon.risk import Estimate, Risk, assess
from lexicon.selectors import timestamp
from lexicon.services import RowOutcome
from lexicon.services.validation import same_word

# Which risky entries to hold back. "unstated" spares those that the file itself marks as enabled,
# so that an export comes back as it was. A word that is listed and enabled is never held back.
Hold = Literal["none", "unstated", "all"]
_HELD_GROUPS = {"none": (), "unstated": ("unstated",), "all": ("unstated", "stated")}

_KEPT_ROWS = 200


class RiskReview:
    """Judges the words of one import as they will be once it is saved."""

    def __init__(self, hold: Hold, not_held: Collection[str], search: TrafficSearch | None) -> None:
        self._held_groups = _HELD_GROUPS[hold]
        self._not_held = not_held
        self._search = search
        self._now = timestamp(timezone.now())
        self._estimate = Estimate()
        self._counts = dict.fromkeys(
            ("count", "unstated", "stated", "listed", "held", "left_disabled"), 0
        )
        self._worst: list[tuple[float, int, Risk, Row, dict[str, Any]]] = []

    def judge(self, row: Row, outcome: RowOutcome, *, states_enabled: bool) -> RowOutcome:
        """Count a row's word, and return the outcome to save."""
        word = outcome.after or outcome.before
        if word is None or (word["expires_at"] and word["expires_at"] <= self._now):
            return outcome
        entry = word["text"], word["kind"], word["match"], word["homophones"]
        if not word["enabled"]:
            if not states_enabled and assess(*entry):
                self._counts["left_disabled"] += 1
            return outcome
        held = False
        if risk := self._estimate.add(*entry):
            if outcome.before and outcome.before["enabled"]:
                group = "listed"
            else:
                group = "stated" if states_enabled else "unstated"
            held = group in self._held_groups and word["text"] not in self._not_held
            self._keep(risk, row, {"text": word["text"], "group": group, "held": held})
        if self._search:
            self._search.add(word, held)
        return _disabled(outcome) if held else outcome

    def summary(self) -> dict[str, Any]:
        """Return the estimates, the counts and the worst rows, as JSON can store them."""
        return self._counts | {
            "share": self._estimate.share,
            "share_without_risky": self._estimate.share_without_risky,
            "rows": [
                facts | {"place": row.place, "share": share, "reason": str(risk.reason)}
                for share, _order, risk, row, facts in sorted(self._worst, reverse=True)
            ],
        }

    def _keep(self, risk: Risk, row: Row, facts: dict[str, Any]) -> None:
        self._counts["count"] += 1
        self._counts[facts["group"]] += 1
        self._counts["held"] += facts["held"]
        heapq.heappush(self._worst, (risk.share, -self._counts["count"], risk, row, facts))
        if len(self._worst) > _KEPT_ROWS:
            heapq.heappop(self._worst)


def _disabled(outcome: RowOutcome) -> RowOutcome:
    after = (outcome.after or {}) | {"enabled": False}
    if outcome.before and same_word(outcome.before, after):
        return outcome._replace(status="unchanged", after=None)
    return outcome._replace(after=after)
