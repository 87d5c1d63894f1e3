"""Builds the table of how likely each letter is after two others in a word."""

import math
from array import array
from collections import Counter

from lexicon.text.storage import Tables, stored_tables
from lexicon.text.vocabulary import ENGLISH_PACKAGE, english_frequencies

# The letters are 1 to 26, and 0 is the edge of a word.
SYMBOLS = 27
STEPS_PER_BIT = 8
# Names and other languages have sequences that English lacks, so none is ruled out.
_LEAST_CHANCE = 0.002


def letter_costs() -> "array[int]":
    """Return -log2 of each symbol's chance, at (second last * SYMBOLS + last) * SYMBOLS + it."""
    return stored_tables(_letter_costs, ENGLISH_PACKAGE)[0]


def _letter_costs() -> Tables:
    weights: Counter[str] = Counter()
    for word, count in english_frequencies().items():
        # By count alone, a few short words would be the whole language.
        weight, padded = math.isqrt(count), f"``{word}`"
        for at in range(len(word) + 1):
            weights[padded[at : at + 3]] += weight
    symbols = [chr(ord("`") + number) for number in range(SYMBOLS)]
    pairs = {b + c: sum(weights[a + b + c] for a in symbols) for b in symbols for c in symbols}
    costs = array("I")
    for a in symbols:
        for b in symbols:
            after_two = _shares([weights[a + b + c] for c in symbols])
            after_one = _shares([pairs[b + c] for c in symbols])
            for two, one in zip(after_two, after_one, strict=True):
                chance = 0.75 * two + 0.2 * one + _LEAST_CHANCE
                costs.append(round(-math.log2(chance) * STEPS_PER_BIT))
    return (costs,)


def _shares(weights: list[int]) -> list[float]:
    total = sum(weights) or 1
    return [weight / total for weight in weights]
