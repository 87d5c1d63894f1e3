"""Lists a word's regular inflections without using the engine, which is being measured."""

from collections.abc import Iterable

from lexicon.text import fold


def with_inflections(words: Iterable[str]) -> set[str]:
    """Return the folded words with their regular English plurals, possessives and participles."""
    forms = set()
    for word in map(fold, words):
        forms |= {word, word + "s", word + "'s"}
        if word.endswith(("s", "x", "z", "ch", "sh", "o")):
            forms.add(word + "es")
        if word.endswith("y"):
            forms |= {word[:-1] + "ies", word[:-1] + "ied"}
        stems = [word[:-1]] if word.endswith("e") else [word, word + word[-1:]]
        forms.update(stem + ending for stem in stems for ending in ("ed", "ing"))
    return forms
