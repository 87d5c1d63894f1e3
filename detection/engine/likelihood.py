"""Ranks the entries that one disguised passage fits by how likely each is to be meant."""

from detection.engine.alphabet import shared_alphabet
from lexicon.text import fold


def likelihood(word: str) -> int:
    """Return a number that is highest for English swearwords, and then for words much in use."""
    return shared_alphabet().use_of(fold(word))
