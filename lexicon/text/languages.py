"""The words of other languages, and the rare words and names of English."""

import gzip
import json
import unicodedata
from collections.abc import Iterator

import msgpack

from lexicon.text.vocabulary import package_file

FREQUENCY_PACKAGE = "wordfreq"

_SPELLING_DICTIONARIES = "de es eu fr it lv nl pt"
# These hold each word that is used at least once in a million.
_FREQUENCY_LISTS = "ca cs da de es fi fil fr hu id is it lt lv ms nb nl pl pt ro sh sk sl sv tr vi"


def dictionary_words() -> Iterator[str]:
    """Yield the words of pyspellchecker's other languages, in the form that `decomposed` gives."""
    for language in _SPELLING_DICTIONARIES.split():
        packed = package_file("spellchecker", "resources", f"{language}.json.gz").read_bytes()
        yield from map(decomposed, json.loads(gzip.decompress(packed)))


def foreign_uses() -> Iterator[tuple[str, int]]:
    """Yield the common words of other languages as `english_uses` does, once for each language."""
    for language in _FREQUENCY_LISTS.split():
        yield from _uses(f"small_{language}")


def english_uses() -> Iterator[tuple[str, int]]:
    """Yield what is written in English texts, names and slang included, and how often.

    The scale is logarithmic: 300 is once in a million words, and 400 ten times as often.
    """
    return _uses("large_en")


def japanese_uses() -> Iterator[tuple[str, int]]:
    """Yield the common words of Japanese as `english_uses` does."""
    return _uses("small_ja")


def decomposed(word: str) -> str:
    """Return a word in lower case, with each accent as a character of its own."""
    return unicodedata.normalize("NFKD", word.casefold())


def frequency_bands(name: str) -> list[list[str]]:
    """Return one of wordfreq's lists. A word in band n has the frequency 10 ** (-n / 100)."""
    packed = package_file(FREQUENCY_PACKAGE, "data", f"{name}.msgpack.gz").read_bytes()
    _header, *bands = msgpack.unpackb(gzip.decompress(packed))
    return bands


def _uses(name: str) -> Iterator[tuple[str, int]]:
    for rarity, words in enumerate(frequency_bands(name)):
        for word in words:
            if word.isalpha():
                yield decomposed(word), 900 - rarity
