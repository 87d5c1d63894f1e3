"""Sums up a text's hits in one action, reason and rank."""

from collections import Counter
from collections.abc import Iterable
from functools import lru_cache

from detection.live.policies import SEVERITY

RANK_ORDER = {"low": 0, "medium": 1, "high": 2}
# The reason of a verdict that the scorer decided starts so. It never gives the number, which can
# be hidden from a client.
HIGH_SCORE = "a high score"

# A hit's action, rank and category.
Grade = tuple[str, str, str]


def conclusion_of(grades: Iterable[Grade]) -> tuple[str, str, str, tuple[str, ...]]:
    """Return the strictest action, its reason, the highest rank, and the categories."""
    counts = Counter(grades)
    action, rank, _ = max(counts, key=lambda grade: (SEVERITY[grade[0]], RANK_ORDER[grade[1]]))
    deciding = {grade[2]: count for grade, count in counts.items() if grade[:2] == (action, rank)}
    count = sum(deciding.values())
    noun = "hit" if count == 1 else "hits"
    return (
        action,
        f"{count} {rank}-rank {noun} in {', '.join(sorted(deciding))}",
        max({grade[1] for grade in counts}, key=RANK_ORDER.__getitem__),
        tuple(sorted({grade[2] for grade in counts})),
    )


# Short texts repeat the same few grades, and concluding costs more than scanning them.
conclusion_of_few = lru_cache(maxsize=4096)(conclusion_of)
