"""Lists the terms that raise a score most. Features are hashes, so terms come from the texts."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from detection.engine import Matcher
from detection.engine.scoring import Model
from detection.learning.fitting.example import Example
from detection.suggestions.terms import term_posts

_LISTED = 60
# Of the strongest term's strength.
_LEAST_SHARE = 0.1
# A term of fewer texts might identify them.
_LEAST_TEXTS = 3
_SEARCHED_TEXTS = 5000
_SEARCHED_LENGTH = 300


def strongest_terms(model: Model, examples: Sequence[Example]) -> list[dict[str, Any]]:
    """Return each term's `text`, its `strength`, and how many `harmful` and `clean` texts have it.

    The strength is what the term alone adds to the margin of an empty text.
    """
    distinct = list({each.group: each for each in examples}.values())
    harmful = [each.text[:_SEARCHED_LENGTH] for each in distinct if each.harmful]
    searched = harmful[:: 1 + len(harmful) // _SEARCHED_TEXTS]
    empty = model.margin("", [])
    strengths = {
        term: model.margin(term, []) - empty for term in term_posts(searched, _LEAST_TEXTS)
    }
    least = _LEAST_SHARE * max([0, *strengths.values()])
    chosen: list[str] = []
    for term in sorted(strengths, key=lambda term: (-strengths[term], term)):
        if strengths[term] <= least or len(chosen) == _LISTED:
            break
        if not any(stronger in term for stronger in chosen):
            chosen.append(term)
    matcher = Matcher(chosen)
    texts = Counter(
        (term, each.harmful)
        for each in distinct
        for term in {hit.word for hit in matcher.find(each.text)}
    )
    return [
        {
            "text": term,
            "strength": round(strengths[term], 2),
            "harmful": texts[term, True],
            "clean": texts[term, False],
        }
        for term in chosen
    ]
