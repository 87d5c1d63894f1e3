import os
import random
import re

import pytest

from detection.detectors import DETECTORS, PRIVACY_DETECTORS, Detectors
from detection.detectors.settling import WHOLE_POST_DETECTORS, detectors_settled
from detection.engine.settling import MOST_HELD
from tests.detectors.cases import CLEAN, FLAGGED

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "250"))
ALL = Detectors(DETECTORS.keys() - WHOLE_POST_DETECTORS)
PRIVACY = Detectors(PRIVACY_DETECTORS)
TEXTS = [
    re.sub("[«»]", "", text)
    for name, texts in [*FLAGGED.items(), ("clean", CLEAN)]
    if name not in WHOLE_POST_DETECTORS
    for text in texts
]


def settled_findings(detectors, text):
    """Check every beginning of a text, and count the findings that were settled."""
    whole, count = detectors.find(text), 0
    for length in range(len(text) + 1):
        settled = detectors_settled(detectors.names, text[:length])
        final = [each for each in detectors.find(text[:length]) if each.start < settled]
        assert final == [each for each in whole if each.start < settled], (text, length)
        count += len(final)
    return count


@pytest.mark.parametrize("detectors", [ALL, PRIVACY], ids=["all", "privacy"])
def test_settled_findings_are_those_of_the_whole_text(detectors):
    assert sum(settled_findings(detectors, text[:200]) for text in TEXTS) > 20


def test_settled_findings_stay_when_texts_are_spliced():
    chance = random.Random(0)
    count = 0
    for _ in range(ROUNDS // 2):
        first, second = (chance.choice(TEXTS)[:60] for _ in range(2))
        glue = chance.choice(["", " ", "，", " at ", " dot ", "点", "\u200b", " and then ", "好"])
        text = first[: chance.randint(0, 2 * len(first))] + glue
        count += settled_findings(ALL, text + second[max(0, chance.randint(-20, 20)) :])
    assert count > ROUNDS // 4


@pytest.mark.parametrize(
    ("detectors", "final", "held"),
    [
        (ALL, "今天天气很好", ""),
        (ALL, "电话", "138 1234"),
        (ALL, "有事", "加我微信"),
        (ALL, "please write to ", "john at example do"),
        (ALL, "the weather looks ", "very goo"),
        (PRIVACY, "the weather looks very goo", ""),
        (PRIVACY, "my card is ", "4111 1111 "),
        (PRIVACY, "号码", "11010519491231002X"),
        (Detectors(["repetition"]), "call 138", ""),
    ],
)
def test_only_the_end_is_held(detectors, final, held):
    assert detectors_settled(detectors.names, final + held) == len(final)


@pytest.mark.parametrize("detectors", [ALL, PRIVACY], ids=["all", "privacy"])
def test_endless_digits_are_held_only_up_to_the_bound(detectors):
    assert detectors_settled(detectors.names, "1" * 5000) == 5000 - MOST_HELD
