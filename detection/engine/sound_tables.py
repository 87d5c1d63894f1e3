"""Builds the sound scan's tables: readings, which of them are alike, and Chinese words."""

import math
import re
import unicodedata
from array import array
from collections import Counter, defaultdict
from functools import reduce

from detection.engine.arrays import zeros32
from detection.engine.constants import GOES_ON, LATIN, LONGEST_CHINESE_WORD, SECOND, TONE
from detection.engine.dictionary import dictionary_slots
from detection.engine.primitives import extend, low_half
from lexicon.text.storage import Tables, stored_tables
from lexicon.text.vocabulary import CHINESE_PACKAGE, chinese_frequencies

# Sounds that many speakers do not tell apart.
_NEAR = [("^([zcs])h", r"\1"), ("^n", "l"), ("([aei])ng$", r"\1n"), ("v", "u")]
# Sounds that an accent swaps, applied after those: r and y in the north-east (人, 银), h and f in
# the south (湖, 福), ai and ei in much of the country (白, 北).
_DIALECT = [
    *[("^ren$", "yin"), ("^r", "y")],
    *[("^hu$", "fu"), ("^hui$", "fei"), ("^hun$", "fen"), ("^hu", "f")],
    ("^(.)ai$", r"\1ei"),
]
_TONE_MARKS = "\u0304\u0301\u030c\u0300"
# A second reading counts when it has this share of the character's use in running text.
_SECOND_READING_SHARE = 0.03
_COST_PER_NAT = 10
_UNKNOWN_CHARACTER_COST = 170
# Respellings so widespread that the dictionary lists them as words. They are still disguises.
_LISTED_RESPELLINGS = {"草泥马"}


def sound_tables() -> Tables:
    """Return, in order:

    - by character: the sound classes of its two readings
    - by character: the syllables of its two readings, and the tone of the first
    - by syllable: its sound class, near class << TONE, and first letter << SECOND
    - a trie of syllables, 27 numbers a node: the syllable that ends there, then its children
    - by character: its cost as a word of its own; the rarer, the higher
    - a dictionary of longer words, with their costs
    """
    return stored_tables(_sounds, "pypinyin", "opencc", CHINESE_PACKAGE)


def sound_hashes() -> Tables:
    """Return, by character, a hash of how its first reading is spelled, or 0.

    The classes above are numbered anew with each release of pypinyin. These are not, so the
    scorer's stored features can use them.
    """
    return stored_tables(_sound_hashes, "pypinyin")


def _sound_hashes() -> Tables:
    from pypinyin.pinyin_dict import pinyin_dict

    hashes = zeros32(0x10000)
    for code, listed in pinyin_dict.items():
        if 0x3000 < code < 0xFFFF:
            spelling = _merged(_split_tone(listed.split(",")[0])[0], _NEAR)
            hashes[code] = low_half(reduce(extend, map(ord, spelling), 0))
    return (hashes,)


def _sounds() -> Tables:
    counts = chinese_frequencies()
    readings = _readings(counts)
    spellings = sorted({syllable for pair, _ in readings.values() for syllable in pair})
    numbers = {spelling: number for number, spelling in enumerate(spellings, 1)}
    near = {spelling: _merged(spelling, _NEAR) for spelling in spellings}
    near_classes = _numbered(near)
    classes = _numbered({spelling: _merged(near[spelling], _DIALECT) for spelling in spellings})
    sounds, syllables = zeros32(0x10000), zeros32(0x10000)
    for code, ((first, second), tone) in readings.items():
        other_class = classes[second] if classes[second] != classes[first] else 0
        sounds[code] = classes[first] | other_class << SECOND
        syllables[code] = numbers[first] | tone << TONE | numbers[second] << SECOND
    for code in range(ord("a"), ord("z") + 1):
        sounds[code] = LATIN
    facts = array("I", [0])
    facts.extend(classes[s] | near_classes[s] << TONE | ord(s[0]) << SECOND for s in spellings)
    return sounds, syllables, facts, _syllable_trie(numbers), *_word_costs(counts)


def _readings(counts: dict[str, int]) -> dict[int, tuple[tuple[str, str], int]]:
    """Return each character's two syllables (the same, if it has one) and its first tone."""
    from pypinyin.phrases_dict import phrases_dict
    from pypinyin.pinyin_dict import pinyin_dict

    uses: dict[str, Counter[str]] = defaultdict(Counter)
    for phrase, marked in phrases_dict.items():
        for character, (reading, *_) in zip(phrase, marked, strict=False):
            uses[character][reading] += counts.get(phrase, 1)
    readings = {}
    for code, listed in pinyin_dict.items():
        first, tone = _split_tone(listed.split(",")[0])
        if 0x3000 < code < 0xFFFF and re.search("[aeiouv]", first):
            heard = Counter({first: counts.get(chr(code), 0)})
            for reading, count in uses[chr(code)].items():
                heard[_split_tone(reading)[0]] += count
            enough = _SECOND_READING_SHARE * heard.total()
            others = [s for s, count in heard.most_common() if s != first and count >= enough]
            readings[code] = ((first, others[0] if others else first), tone)
    return readings


def _split_tone(reading: str) -> tuple[str, int]:
    letters = unicodedata.normalize("NFD", reading).replace("u\u0308", "v")
    tone = next((number for number, mark in enumerate(_TONE_MARKS, 1) if mark in letters), 0)
    return re.sub("[^a-z]", "", letters), tone


def _merged(spelling: str, rules: list[tuple[str, str]]) -> str:
    for pattern, replacement in rules:
        spelling = re.sub(pattern, replacement, spelling)
    return spelling


def _numbered(classes: dict[str, str]) -> dict[str, int]:
    numbers = {name: number for number, name in enumerate(sorted(set(classes.values())), 1)}
    return {spelling: numbers[name] for spelling, name in classes.items()}


def _syllable_trie(numbers: dict[str, int]) -> "array[int]":
    trie = array("I", zeros32(27))
    for spelling, number in numbers.items():
        node = 0
        for letter in spelling:
            child = node + 1 + ord(letter) - ord("a")
            if not trie[child]:
                trie[child] = len(trie)
                trie.extend(zeros32(27))
            node = trie[child]
        trie[node] = number
    return trie


def _word_costs(counts: dict[str, int]) -> Tables:
    total = sum(counts.values())
    characters = array("I", [_UNKNOWN_CHARACTER_COST]) * 0x10000
    words: dict[str, int] = defaultdict(int)
    for word, count in counts.items():
        cost = round(_COST_PER_NAT * math.log(total / count))
        if len(word) == 1 and ord(word) < 0xFFFF:
            characters[ord(word)] = cost
        elif 2 <= len(word) <= LONGEST_CHINESE_WORD and word not in _LISTED_RESPELLINGS:
            words[word] |= cost
            for length in range(2, len(word)):
                words[word[:length]] |= GOES_ON
    return characters, dictionary_slots(words)
