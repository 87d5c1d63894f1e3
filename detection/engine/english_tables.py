"""Builds the spelling scan's tables: English words, and the signs that stand for letters."""

from collections import Counter, defaultdict
from itertools import islice
from string import ascii_lowercase

from detection.engine.arrays import zeros32
from detection.engine.constants import (
    COMMON,
    COMPOUND,
    DISTINCT,
    EPITHET,
    INFLECTION,
    INSULTING,
    KNOWN,
    NAME_ENDING,
    PART,
    PARTICLE,
    STEMMED,
    SUFFIX,
    SWEARWORD,
    UNMISTAKABLE,
)
from detection.engine.dictionary import dictionary_slots
from lexicon.text.languages import FREQUENCY_PACKAGE, english_uses
from lexicon.text.storage import Tables, stored_tables
from lexicon.text.vocabulary import ENGLISH_PACKAGE, english_frequencies

# The letters that a character may stand for. The first is its usual meaning.
_STANDS_FOR = {
    "0": "o",
    "1": "il",
    "2": "z",
    "3": "e",
    "4": "a",
    "5": "s",
    "6": "gb",
    "7": "t",
    "8": "b",
    "9": "g",
    "@": "aeiou",
    "$": "s",
    "!": "il",
    "|": "il",
    "+": "t",
    "(": "c",
    "#": "h" + ascii_lowercase,
    "*": ascii_lowercase,
    "%": "aeiou",
    "-": "aeiou",
    "_": "aeiou",
    "v": "u",
    "l": "i",
    "x": "aeiou",
}
# Greek eta, mu, nu and upsilon fold as their capitals look; these are their small forms.
_SMALL_GREEK = {"h": "n", "m": "u", "n": "v", "y": "u"}

_INFLECTIONS = "s es d ed ing"
_SUFFIXES = "z ez in ins ings er ers erz r rs a as az ah y ie ies ier iest ish less ness iness ery"
_PARTICLES = "up me my it us on off u"
_EPITHETS = "head hole face wad tard wit wipe stain breath sucker licker"

# These hit nothing by themselves. They say how an entry is used, if an operator lists it.
_UNMISTAKABLE = "fuck bitch cunt nigger nigga faggot whore pussy porn twat asshole"
_SWEARWORDS = """shit ass arse dick cock damn hell slut fag piss crap wank tit tits cum bastard
    prick douche retard dyke kike spic chink coon rape bollocks jizz"""
_INSULTING = """bag ball bandit boy brain bucket cheese clown dump dumpster eater fest hat less lick
    lips lord monkey munch muncher nozzle nugget rag show stick storm suck sucka sucking waffle
    weasel weed
    ape bad bat big bull butt chicken cluster crazy cyber dip dog dumb fat gay half hard horse hot
    jack kick kiss lame lazy limp mother needle pencil pig punk smart stupid tight tiny ugly wise"""
_NAME_ENDINGS = """a as ah er ers ins z man mann son sen ton ley ham ford field wood worth smith
    house land well berg burn stein ward win nick sky ski bury brook ridge dale shaw stone more"""
# A swearword's use is squeezed in above that of every other word: it is the likeliest disguised.
SWEARWORD_USE = 800
SWEARWORD_SCALE = 4

# By rank of use. Short strings are words by accident far more often, so they must rank higher.
_COMMON_RANK = 4_000
_PART_RANK = {3: 8_000, 4: 20_000}
_LONG_PART_RANK = 40_000
_RANKED_WORDS = 65_000
_SHORTEST_DISTINCT = 4
_DISTINCT_SHARE = 0.7


def english_tables() -> Tables:
    """Return the dictionaries of facts, uses and roles, and for each ASCII code its letters as
    bits, its usual letter, and the letter that it is as a small Greek one."""
    return stored_tables(_english, ENGLISH_PACKAGE, FREQUENCY_PACKAGE)


def _english() -> Tables:
    stands_for, usual, greek = zeros32(128), zeros32(128), zeros32(128)
    for character, letters in _STANDS_FOR.items():
        stands_for[ord(character)] = sum(1 << ord(letter) - ord("a") for letter in set(letters))
        if character.isdigit() or character in "@$!":
            usual[ord(character)] = ord(letters[0])
    for character, letter in _SMALL_GREEK.items():
        greek[ord(character)] = ord(letter)
    dictionaries = map(dictionary_slots, (_word_facts(), _word_uses(), _word_roles()))
    return *dictionaries, stands_for, usual, greek


def _word_uses() -> dict[str, int]:
    uses = dict(islice(english_uses(), _RANKED_WORDS))
    for word in f"{_UNMISTAKABLE} {_SWEARWORDS}".split():
        uses[word] = SWEARWORD_USE + uses.get(word, 0) // SWEARWORD_SCALE
    return uses


def _word_roles() -> dict[str, int]:
    roles: dict[str, int] = defaultdict(int)
    for words, role in (
        (_UNMISTAKABLE, UNMISTAKABLE | SWEARWORD),
        (_SWEARWORDS, SWEARWORD),
        (f"{_INSULTING} {_EPITHETS}", INSULTING),
        (_NAME_ENDINGS, NAME_ENDING),
    ):
        for word in words.split():
            roles[word] |= role
            if role == INSULTING:
                roles[word + "s"] |= role
    return roles


def _word_facts() -> dict[str, int]:
    counts = english_frequencies()
    facts: dict[str, int] = defaultdict(int)
    for rank, word in enumerate(sorted(counts, key=counts.__getitem__, reverse=True)):
        facts[word] = KNOWN | (COMMON if rank < _COMMON_RANK else 0)
        if len(word) > 3 and word.endswith(("s", "ed", "ing", *_EPITHETS.split())):
            facts[word] |= STEMMED
        if len(word) >= 3 and rank < _PART_RANK.get(len(word), _LONG_PART_RANK):
            facts[word] |= PART
    for words, fact in ((_INFLECTIONS, INFLECTION | SUFFIX), (_SUFFIXES, SUFFIX)):
        for word in words.split():
            facts[word] |= fact
    for word in _PARTICLES.split():
        facts[word] |= PARTICLE
    for word in _EPITHETS.split():
        facts[word] |= EPITHET
        facts[word + "s"] |= EPITHET
    _mark_distinct_stems(list(counts), facts)
    return facts


def _mark_distinct_stems(words: list[str], facts: dict[str, int]) -> None:
    """Tell fuck, which is in no word by accident, from butt, which is in button and butter."""
    known = set(words)
    heads = {""} | {word for word, fact in facts.items() if fact & PART}
    tails = heads | {word for word, fact in facts.items() if fact & SUFFIX}
    contained: Counter[str] = Counter()
    made_from: dict[str, list[tuple[str, int]]] = defaultdict(list)
    for word in words:
        for start in range(len(word) - _SHORTEST_DISTINCT + 1):
            for stop in range(start + _SHORTEST_DISTINCT, len(word) + (start > 0)):
                if (stem := word[start:stop]) in known:
                    contained[stem] += 1
                    rest = word[stop:]
                    if word[:start] in heads and (
                        rest in tails or rest.removeprefix(stem[-1]) in tails
                    ):
                        made_from[stem].append((word, start))
    always = {*_UNMISTAKABLE.split(), "wank"}
    for stem, derived in made_from.items():
        if stem in always or len(derived) >= _DISTINCT_SHARE * contained[stem]:
            facts[stem] |= DISTINCT
            for word, start in derived:
                facts[word] |= COMPOUND if start else STEMMED
