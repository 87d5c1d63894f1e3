"""Counts a policy's verdicts on labelled texts."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from typing import Any

from detection.checking import JudgedHit, Verdict
from detection.evaluation.samples import Sample

_CONTEXT = 15


@dataclass
class Tally:
    """Counts the texts of one group. A text counts once, however many hits it has."""

    texts: int = 0
    flagged: int = 0
    actions: Counter[str] = field(default_factory=Counter)
    via: Counter[str] = field(default_factory=Counter)
    via_alone: Counter[str] = field(default_factory=Counter)

    def add(self, verdict: Verdict, hits: list[JudgedHit]) -> None:
        self.texts += 1
        if verdict.action != "pass":
            self.flagged += 1
            self.actions[verdict.action] += 1
            ways = {hit.via for hit in hits}
            if verdict.score_effect == "high":
                ways.add("score")
            self.via.update(ways)
            if len(ways) == 1:
                self.via_alone.update(ways)

    def as_dict(self) -> dict[str, Any]:
        return {
            "texts": self.texts,
            "flagged": self.flagged,
            "actions": dict(self.actions.most_common()),
            "via": {
                way: {"texts": count, "alone": self.via_alone[way]}
                for way, count in self.via.most_common()
            },
        }


class Score:
    def __init__(self) -> None:
        self.left_out = 0
        self._harmful, self._clean = Tally(), Tally()
        self._labels: dict[str, Tally] = defaultdict(Tally)
        self._spans = self._spans_found = 0
        self._false_hits: Counter[str] = Counter()
        self._true_hits: Counter[str] = Counter()
        self._examples: dict[str, str] = {}

    def add(self, sample: Sample, verdict: Verdict) -> None:
        hits = [hit for hit in verdict.hits if hit.action != "pass"]
        (self._harmful if sample.harmful else self._clean).add(verdict, hits)
        if sample.label:
            self._labels[sample.label].add(verdict, hits)
        first_hits = {hit.word: hit for hit in reversed(hits)}
        if sample.harmful:
            self._true_hits.update(first_hits.keys())
            if sample.span:
                self._spans += 1
                self._spans_found += any((hit.start, hit.end) == sample.span for hit in hits)
            return
        self._false_hits.update(first_hits.keys())
        for word in first_hits.keys() - self._examples.keys():
            self._examples[word] = _in_context(sample.text, first_hits[word])

    def as_dict(self, top: int) -> dict[str, Any]:
        """Return the figures. A rate is None if there are no texts to compute it from."""
        worst = sorted(self._false_hits.items(), key=lambda item: (-item[1], item[0]))[:top]
        return {
            "recall": _rate(self._harmful.flagged, self._harmful.texts),
            "false_hit_rate": _rate(self._clean.flagged, self._clean.texts),
            "span_recall": _rate(self._spans_found, self._spans),
            "harmful": self._harmful.as_dict(),
            "clean": self._clean.as_dict(),
            "spans": {"texts": self._spans, "found": self._spans_found},
            "labels": {label: tally.as_dict() for label, tally in sorted(self._labels.items())},
            "left_out": self.left_out,
            "false_hits": [
                {
                    "word": word,
                    "clean": count,
                    "harmful": self._true_hits[word],
                    "example": self._examples[word],
                }
                for word, count in worst
            ],
        }


def _rate(part: int, whole: int) -> float | None:
    return part / whole if whole else None


def _in_context(text: str, hit: JudgedHit) -> str:
    before, after = text[max(0, hit.start - _CONTEXT) : hit.start], text[hit.end :][:_CONTEXT]
    return f"{before}[{text[hit.start : hit.end][:60]}]{after}"
