"""Ranks the entries that one disguised passage fits by how likely each is to be meant."""

from detection.engine.alphabet import shared_alphabet
from lexicon.text import fold


def likelihood(word: str) -> int:
    """Return a number from 0 to 1023 that is higher for a word that is used more in English."""
    return shared_alphabet().use_of(fold(word))
