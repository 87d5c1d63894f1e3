"""Versions made without training: each knows a few terms."""

from array import array

from detection.engine.features import Features
from detection.engine.weights import FORMATS, Weights

_POINT = [0.01, 0.5]


def weights_for(strengths, penalty=0.0):
    """A text with just one of the terms has that term's margin. One with none has -3."""
    coefficients = {}
    for term, margin in strengths.items():
        keys = Features().of(term, [])
        coefficients |= dict.fromkeys(keys, (margin + 3) * (1 + len(keys)) ** 0.5 / len(keys))
    ones = array("f", [1] * len(coefficients))
    values = array("f", coefficients.values())
    return Weights(array("I", coefficients), ones, values, -3.0, 1.0, penalty)


def version_fields(strengths, **fields):
    weights = weights_for(strengths)
    return {
        "sources": [""],
        "format": FORMATS[-1],
        "table": weights.table(),
        "numbers": weights.numbers(),
        "false_hits": 1,
        "review_score": 0.7,
        "skip_score": 0.02,
        "alarm_words": ["赌博"],
        "figures": {
            **dict.fromkeys(("harmful", "clean", "ordinary_clean", "copies"), 500),
            **dict.fromkeys(("held_by_words", "sent_by_scorer"), _POINT),
            "curve": [[*_POINT, 0.7]],
            "words": [_POINT],
            "skipping": None,
            "is_cut": False,
        },
        "terms": [{"text": term, "strength": 1, "harmful": 5, "clean": 0} for term in strengths],
        "seen": b"",
        **fields,
    }


# 龙虎斗 scores 0.88, 包赢 0.998, 电影 0.002, and an unknown text 0.047.
VERSION = version_fields({"龙虎斗": 2, "包赢": 6, "电影": -6})
