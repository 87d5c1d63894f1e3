"""Ranks the candidates again by what the scorer and the reviewers say of each term.

The language model finds the terms of a subject, and ordinary words of the same posts among them.
The scorer gives an ordinary word little weight, and reviewers approve texts that use it.
"""

from collections import Counter
from collections.abc import Sequence
from statistics import pstdev

from detection.engine import Matcher
from detection.live.scorers import LoadedScorer
from detection.models import Review
from detection.suggestions.posts import text_prefixes
from detection.suggestions.ranking import Ranked

# Terms further down than this cannot rise far enough to be shown.
_CANDIDATES = 2000
_DECISIONS_READ = 10_000
# In standard deviations, as the model's scores are. The cap keeps other subjects' terms out.
_LEAST_STRENGTH, _MOST_STRENGTH = -1.0, 2.0
_ALL_APPROVED = -3.0


def reranked(
    terms: Sequence[Ranked], scorer: LoadedScorer | None, uses_decisions: bool
) -> list[Ranked]:
    """Return the terms, best first. With no scorer and no decisions they stay as they are."""
    texts = [term.text for term in terms[:_CANDIDATES]]
    strengths = _strengths(texts, scorer) if scorer and texts else {}
    approved = _approved_shares(texts) if uses_decisions else {}

    def score(term: Ranked) -> float:
        evidence = strengths.get(term.text, 0) + _ALL_APPROVED * approved.get(term.text, 0)
        return round(term.score + evidence, 4)

    return sorted((term._replace(score=score(term)) for term in terms), key=lambda t: -t.score)


def _strengths(texts: list[str], scorer: LoadedScorer) -> dict[str, float]:
    unknown = scorer.model.margin("", [])
    margins = {text: scorer.model.margin(text, []) - unknown for text in texts}
    unit = pstdev(margins.values()) or 1
    return {
        text: min(max(margin / unit, _LEAST_STRENGTH), _MOST_STRENGTH)
        for text, margin in margins.items()
    }


def _approved_shares(texts: list[str]) -> dict[str, float]:
    """Return the share of each term's decided texts that were approved, with one more rejected."""
    matcher = Matcher(texts)
    approved, rejected = (
        Counter(
            term
            for _id, text in text_prefixes(decided.order_by("-id"))[:_DECISIONS_READ].iterator(200)
            for term in {hit.word for hit in matcher.find(text) if hit.via == "text"}
        )
        for decided in (
            Review.objects.filter(status=Review.Status.APPROVED),
            Review.objects.filter(status=Review.Status.REJECTED),
        )
    )
    return {term: count / (count + rejected[term] + 1) for term, count in approved.items()}
