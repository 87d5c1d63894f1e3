"""Estimates how many times an entry would hit one everyday text, as the matcher reads entries."""

import re
from functools import cache
from itertools import islice
from math import prod

from lexicon.risk.frequencies import frequencies
from lexicon.text.entry import combo_parts, compile_regex
from lexicon.text.folding import fold_entry
from lexicon.text.han import HAN_RANGE, has_han

# An everyday text is a comment or a short review.
CHINESE_WORDS_PER_TEXT = 25
ENGLISH_WORDS_PER_TEXT = 15

# Words that somebody lists together meet this many times more often than chance would have it.
_PHRASE_AFFINITY = 20
_LOOSE_AFFINITY = 2  # for single characters, and the parts of a combo or a wildcard
_LONGEST_PHRASE = 7  # with Chinese in it, in characters
_NEGLIGIBLE = 1e-7
_SOUND_HITS = 3e-5  # the mean for a two-character entry that is also matched by sound
_RAREST_COMMON_WORD = 1e-5
_MOST_REGEX_MATCHES = 50

# wordfreq has no punctuation, and no number of more than one digit. These are round guesses.
_PUNCTUATION = (
    dict.fromkeys(",.。", 0.05)
    | dict.fromkeys("!?、:'\"“”()-", 0.005)
    | dict.fromkeys(";/~…—《》@#%&*+=$_[]【】", 0.0005)
)
_NUMBERS_BY_LENGTH = {2: 7e-3, 3: 3e-3, 4: 1e-3}
_YEAR = re.compile("19[89][0-9]|20[0-3][0-9]")
_YEAR_FREQUENCY = 5e-5

# The gaps are the strokes 丨, 丶 and 丿, which are noise.
_ALL_HAN = re.compile("[\u3400-\u4e27\u4e29-\u4e35\u4e37-\u4e3e\u4e40-\u9fff]+").fullmatch
_TWO_HAN = re.compile(f"[{HAN_RANGE}].*[{HAN_RANGE}]").search
_NOISE = re.compile(r"[\W_丶丨丿]+")
_SEPARATORS = re.compile(r"(?<=\w)[-._\s]+")
_TOKEN = re.compile(rf"[{HAN_RANGE}]+|[a-z]+(?:'[a-z]+)?|[0-9]+|\S")
# What texts hold beside words, for a regular expression to be tried on.
_OTHER_TOKENS = [" ", *_PUNCTUATION, *"0123456789", "10", "20", "100", "2020"]


def as_matched(text: str, match: str) -> str:
    """Return a plain entry folded, and without the symbols that the matcher takes for noise."""
    folded = fold_entry(text)
    if match == "exact" or (folded.isascii() and folded.isalnum()) or _ALL_HAN(folded):
        return folded.strip()
    if _TWO_HAN(folded):
        return _NOISE.sub("", folded)
    return _SEPARATORS.sub(" ", folded).strip()


def plain_hits(form: str, match: str, homophones: bool | None = None) -> float:
    """Estimate the hits of an entry that `as_matched` has read."""
    if _ALL_HAN(form):
        by_sound = _SOUND_HITS if homophones and len(form) == 2 else 0
        return _chinese(form, as_word=match == "word") * CHINESE_WORDS_PER_TEXT + by_sound
    if has_han(form):
        return _phrase(form, _LOOSE_AFFINITY) * CHINESE_WORDS_PER_TEXT if len(form) <= 4 else 0
    joined = form.replace(" ", "")  # a phrase also hits with no gaps: t.h.e hits "the"
    uses = _english(joined, match) if joined == form or match != "exact" else 0
    if not (form.isalpha() and form.isascii()):
        uses = max(uses, _phrase(form, _PHRASE_AFFINITY))
    return uses * ENGLISH_WORDS_PER_TEXT


def combo_hits(text: str) -> float:
    parts = [
        min(1, sum(plain_hits(as_matched(word, "auto"), "auto") for word in alternatives))
        for alternatives in combo_parts(text)
    ]
    return min(*parts, prod(parts) * _LOOSE_AFFINITY ** (len(parts) - 1))


def wildcard_hits(pattern: str) -> float:
    """Estimate the hits of a folded wildcard."""
    if has_han(pattern):
        pieces = [as_matched(piece, "auto") for piece in pattern.split("*") if piece.strip()]
        parts = [plain_hits(piece, "auto") for piece in pieces]
        # A star spans about three of a text's words.
        nearness = _LOOSE_AFFINITY * 3 / CHINESE_WORDS_PER_TEXT
        apart = min(*parts, prod(parts) * nearness ** (len(parts) - 1))
        return max(apart, plain_hits("".join(pieces), "auto"))
    words = [_wildcard_word(word) for word in pattern.split()]
    uses = min(*words, prod(words) * _PHRASE_AFFINITY ** (len(words) - 1))
    return uses * ENGLISH_WORDS_PER_TEXT


def regex_hits(pattern: str) -> float:
    """Estimate the hits of a regular expression from the common words that it matches."""
    sample = _regex_sample()
    words = set()
    for found in islice(compile_regex(pattern).finditer(sample), _MOST_REGEX_MATCHES):
        start = sample.rfind(b"\n", 0, found.start()) + 1
        end = sample.index(b"\n", found.start())
        if found.end() <= end:
            words.add(sample[start:end].decode())
    return sum(1 if word == " " else plain_hits(word, "word") for word in words)


@cache
def _regex_sample() -> bytes:
    return "".join(f"{word}\n" for word in (*_OTHER_TOKENS, *frequencies().common_words)).encode()


def _chinese(text: str, *, as_word: bool = False) -> float:
    """Return the frequency of Han characters in one word, or running on from one into the next."""
    if len(text) > _LONGEST_PHRASE:
        return 0
    table = frequencies()
    uses = table.of_word(text) if as_word else table.of(text)
    if len(text) == 2 and not as_word:
        # By chance: 人也 in 别人也是.
        uses = max(uses, _at_word_edge(f"{text[0]}$") * _at_word_edge(f"^{text[1]}"))
    return max(uses, _chinese_phrase(text, table.common_words))


@cache
def _at_word_edge(marked_character: str) -> float:
    return frequencies().of(marked_character)


def _chinese_phrase(text: str, words: dict[str, float]) -> float:
    """Return the frequency of `text` as common words in a row, taking the longest each time."""
    affinity = _LOOSE_AFFINITY if len(text) == 2 else _PHRASE_AFFINITY
    uses = 0.0
    while text:
        size = 3 if text[:3] in words else 2 if text[:2] in words else 1
        frequency = words.get(text[:size], 0)
        uses = _in_a_row(uses, frequency, affinity) if uses else frequency
        if uses < _NEGLIGIBLE:
            return 0
        text = text[size:]
    return uses


def _in_a_row(first: float, second: float, affinity: float) -> float:
    return min(first * second * affinity, first / 4, second / 4)


def _english(word: str, match: str) -> float:
    table = frequencies()
    if match == "anywhere":
        number = _number(word) * 3 if word.isdecimal() else 0
        return max(table.of_word(word), table.of(word), number)
    return table.of_word(word) if match == "exact" else table.of(f"^{word}$ ")


def _phrase(form: str, affinity: float) -> float:
    """Return the frequency of words, numbers and symbols that stand in a row."""
    uses, previous = 0.0, ""
    for token in _TOKEN.findall(form):
        if token == previous and not token.isalnum():
            uses /= 4  # people repeat marks: !!!
        else:
            uses = _in_a_row(uses, _token(token), affinity) if uses else _token(token)
        if uses < _NEGLIGIBLE:
            return 0
        previous = token
    return uses


def _token(token: str) -> float:
    if has_han(token):
        return _chinese(token)
    if token.isdecimal():
        return _number(token)
    return _PUNCTUATION.get(token) or frequencies().of_word(token)


def _number(digits: str) -> float:
    if len(digits) == 1:
        return 1e-3
    if _YEAR.fullmatch(digits):
        return _YEAR_FREQUENCY
    roundness = 30 if digits.endswith("00") else 8 if digits.endswith("0") else 0.7
    return _NUMBERS_BY_LENGTH.get(len(digits), 0) / 10 ** len(digits) * roundness


def _wildcard_word(pattern: str) -> float:
    table = frequencies()
    if "*" not in pattern:
        return _token(pattern)
    pieces = [piece for piece in f"^{pattern}$".split("*") if piece.strip("^$")]
    if not pieces:
        return 1
    if len(pieces) == 1:
        bare = pieces[0].strip("^$")
        return max(table.of(pieces[0]), _token(bare))
    if min(map(table.of, pieces)) < _RAREST_COMMON_WORD:
        return 0  # no common word holds one of the pieces
    regex = "(?m)^" + "[a-z]*".join(map(re.escape, pattern.split("*"))) + "$"
    return regex_hits(regex) / ENGLISH_WORDS_PER_TEXT
