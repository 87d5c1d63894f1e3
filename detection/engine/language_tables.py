"""Builds the tables of other languages' words, and of the names that English texts use."""

from array import array

from detection.engine.word_filter import WordFilter
from lexicon.text.languages import (
    FREQUENCY_PACKAGE,
    decomposed,
    dictionary_words,
    english_uses,
    foreign_uses,
)
from lexicon.text.storage import Tables, stored_tables
from lexicon.text.vocabulary import ENGLISH_PACKAGE

# The kinds of word in the filter.
FOREIGN_WORD = 1
SEEN_IN_ENGLISH = 2
MOSTLY_ENGLISH = 3  # a foreign word that is likelier to come from someone writing English
UNACCENTED = 4  # a common foreign word that has lost its accents, as names do: Phuc
MISSPELLED = 5  # a foreign word that the dictionaries have only with accents: cabron

_FILTER_SLOTS = 1 << 20
# The letters with accents, Vietnamese included, lie below this code.
_LETTER_CODES = 0x2000
PARTS_PER_LETTER = 3
# We expect a hundred times as much English as any one other language.
_ENGLISH_ADVANTAGE = 200
# The use that we assume for a word that a dictionary has and no frequency list.
_UNCOMMON = 300
_COMMON = 400


def language_tables() -> Tables:
    """Return the filter's slots, and each letter's lower case and accents, padded with zeros."""
    return stored_tables(_languages, ENGLISH_PACKAGE, FREQUENCY_PACKAGE)


def _languages() -> Tables:
    words = WordFilter(array("I", bytes(4 * _FILTER_SLOTS)))
    english = dict(english_uses())
    abroad: dict[str, int] = {}
    plain: list[str] = []
    only_accented: set[str] = set()
    for word in dictionary_words():
        words.add(word, FOREIGN_WORD)
        if word.isascii():
            plain.append(word)
        else:
            only_accented.add(word.encode("ascii", "ignore").decode())
        if word in english:
            abroad[word] = _UNCOMMON
    only_accented.difference_update(plain)
    for word, use in foreign_uses():
        words.add(word, FOREIGN_WORD)
        if word in only_accented:
            words.add(word, MISSPELLED)
        if word in english:
            abroad[word] = max(use, abroad.get(word, 0))
        if use >= _COMMON and not word.isascii():
            words.add(word.encode("ascii", "ignore").decode(), UNACCENTED)
    for word, use in english.items():
        words.add(word, SEEN_IN_ENGLISH)
        if word in abroad and word.isascii() and use + _ENGLISH_ADVANTAGE > abroad[word]:
            words.add(word, MOSTLY_ENGLISH)
    parts = array("I")
    for code in range(_LETTER_CODES):
        letter = "i" if chr(code) == "İ" else decomposed(chr(code))
        parts.extend(map(ord, letter.ljust(PARTS_PER_LETTER, "\0")[:PARTS_PER_LETTER]))
    return words.slots(), parts
