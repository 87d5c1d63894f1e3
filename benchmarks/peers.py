"""The plain Aho-Corasick libraries that we measure against, and the check that all agree."""

from collections.abc import Callable, Sequence
from typing import Any

import ahocorasick
import ahocorasick_rs
import daachorse

from wordguard import Entry, Matcher

Search = Callable[[str], Sequence[Any]]


def daachorse_search(words: list[str]) -> Search:
    search: Search = daachorse.CharwiseDoubleArrayAhoCorasick(words).find_overlapping
    return search


def _ahocorasick_rs(words: list[str]) -> Search:
    automaton = ahocorasick_rs.AhoCorasick(words)
    return lambda text: automaton.find_matches_as_indexes(text, overlapping=True)


def _pyahocorasick(words: list[str]) -> Search:
    automaton = ahocorasick.Automaton()
    for number, word in enumerate(words):
        automaton.add_word(word, number)
    automaton.make_automaton()
    return lambda text: list(automaton.iter(text))


def searches(words: list[str]) -> dict[str, Search]:
    return {
        "Wordguard": Matcher(words).find,
        "with homophones": Matcher(words, homophones=True).find,
        "daachorse": daachorse_search(words),
        "ahocorasick_rs": _ahocorasick_rs(words),
        "pyahocorasick": _pyahocorasick(words),
    }


def check_hits(rivals: dict[str, Search], words: list[str], text: str) -> tuple[int, int]:
    """Stop unless the peers agree and we find what they do. Return our count and theirs."""
    plain = rivals["daachorse"](text)
    for name in ("ahocorasick_rs", "pyahocorasick"):
        if len(rivals[name](text)) != len(plain):
            raise SystemExit(f"{name} and daachorse count different hits.")
    hits = rivals["Wordguard"](text)
    ours = {(hit.start, hit.end, hit.word) for hit in hits}
    for start, end, number in plain:
        word = words[number]
        if (start, end, word) not in ours and not _is_excused(text, start, end, word):
            raise SystemExit(f"Wordguard missed {word} at {start}.")
    return len(hits), len(plain)


def _is_excused(text: str, start: int, end: int, word: str) -> bool:
    """A peer also hits inside longer words, and does not widen a hit over repeated characters."""
    offset = max(0, start - 20)
    passage = text[offset : end + 20]
    inside = any(character.isascii() for character in word)
    hits = Matcher([Entry(word, "anywhere" if inside else "auto")]).find(passage)
    covering = [hit for hit in hits if hit.start + offset <= start and end <= hit.end + offset]
    widened = any(hit.end - hit.start > len(word) for hit in covering)
    in_longer_word = any(one.isalnum() for one in text[start - 1 : start] + text[end : end + 1])
    return widened or (inside and in_longer_word and bool(covering))
