"""How often each word of ordinary Chinese and English is used, and each piece of a word.

A piece is written with ^ for the start of a word and $ for its end: `^scam$` is the word, `^scam`
is every word that starts so, `scam` is every word that holds it, and a space after an English word
adds its endings. A frequency is uses per word of running text.
"""

import re
import zlib
from array import array
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from functools import cache

from lexicon.risk.offensive import ENDINGS, is_offensive
from lexicon.text.folding import fold
from lexicon.text.han import HAN_RANGE
from lexicon.text.languages import FREQUENCY_PACKAGE, frequency_bands
from lexicon.text.storage import Tables, stored_tables
from lexicon.text.vocabulary import CHINESE_PACKAGE, chinese_frequencies

_UNIT = 1e-9  # of a stored frequency
# Rarer ones change no judgement, and would make the tables many times larger.
_RAREST_WORD = 2e-7
_RAREST_ENGLISH_PIECE = 2e-6
_LISTED_WORDS = 4000
# A bucket holds the few pieces whose checksums differ only below this bit.
_BUCKET_SHIFT = 13
# wordfreq has chat and subtitles. jieba's corpus is mostly news, but it has the longer words.
_JIEBA_WEIGHT = 0.25
_CHINESE = re.compile(f"[{HAN_RANGE}]+")
_ENGLISH = re.compile("[a-z0-9']*[a-z][a-z0-9']*")


class Frequencies:
    def __init__(self, tables: Tables) -> None:
        self._checksums, self._second_checksums, self._uses, self._starts, words = tables
        self.common_words = {word: self.of_word(word) for word in "".join(map(chr, words)).split()}
        """The most used words of both languages with their frequencies, but no offensive one."""

    def of(self, piece: str) -> float:
        encoded = piece.encode(errors="replace")
        checksum = zlib.crc32(encoded)
        bucket = checksum >> _BUCKET_SHIFT
        for at in range(self._starts[bucket], self._starts[bucket + 1]):
            # With one checksum, a large import would take some entry for a common word by chance.
            if self._checksums[at] == checksum and self._second_checksums[at] == zlib.adler32(
                encoded
            ):
                return self._uses[at] * _UNIT
        return 0.0

    def of_word(self, word: str) -> float:
        return self.of(f"^{word}$")


@cache
def frequencies() -> Frequencies:
    return Frequencies(stored_tables(_frequencies, CHINESE_PACKAGE, FREQUENCY_PACKAGE, "opencc"))


def _checksums(piece: str) -> tuple[int, int]:
    encoded = piece.encode()
    return zlib.crc32(encoded), zlib.adler32(encoded)


def _frequencies() -> Tables:
    """Return the pieces' two checksums and frequencies, the buckets' starts, and common words."""
    chinese, english = _words()
    pieces = _pieces(chinese, _RAREST_WORD) | _pieces(english, _RAREST_ENGLISH_PIECE)
    for word, uses in english.items():
        inflected = sum(english.get(word + ending, 0) for ending in ENDINGS)
        pieces[f"^{word}$ "] = uses + inflected if len(word) >= 3 else uses
    rows = sorted((*_checksums(piece), round(uses / _UNIT)) for piece, uses in pieces.items())
    words = [
        word
        for language in (chinese, english)
        for word in sorted(language, key=lambda word: -language[word])[:_LISTED_WORDS]
        if not is_offensive(word)
    ]
    columns = [array("I", column) for column in zip(*rows, strict=True)]
    limits = range(0, (1 << 32) + 1, 1 << _BUCKET_SHIFT)
    starts = array("I", (bisect_left(columns[0], limit) for limit in limits))
    return (*columns, starts, array("I", map(ord, " ".join(words))))


def _words() -> tuple[dict[str, float], dict[str, float]]:
    """Return the Chinese words, and those in Latin letters or of one emoji."""
    counts = chinese_frequencies()
    scale = _JIEBA_WEIGHT / sum(counts.values())
    chinese = {word: count * scale for word, count in counts.items() if _CHINESE.fullmatch(word)}
    english: dict[str, float] = {}
    for language in ("zh", "en"):
        for written, uses in _wordfreq(language):
            word = fold(written)
            if _ENGLISH.fullmatch(word) or (len(word) == 1 and not word.isalnum()):
                english[word] = max(uses, english.get(word, 0))  # QQ is common only in Chinese
            elif language == "zh" and _CHINESE.fullmatch(word):
                chinese[word] = chinese.get(word, 0) + uses * (1 - _JIEBA_WEIGHT)
    return chinese, english


def _wordfreq(language: str) -> Iterator[tuple[str, float]]:
    for rarity, words in enumerate(frequency_bands(f"large_{language}")):
        if (uses := 10 ** (-rarity / 100)) >= _RAREST_WORD:
            yield from ((word, uses) for word in words)


def _pieces(words: dict[str, float], rarest: float) -> dict[str, float]:
    pieces: dict[str, float] = defaultdict(float)
    for word, uses in words.items():
        # Leaving out offensive words lets *fuck* be judged by the innocent words that it hits.
        if uses >= rarest and not (word.isascii() and is_offensive(word)):
            marked = f"^{word}$"
            for piece in {marked[i:j] for j in range(2, len(marked) + 1) for i in range(j)}:
                pieces[piece] += uses
    pieces.pop("$", None)
    return pieces | {f"^{word}$": uses for word, uses in words.items() if uses >= _RAREST_WORD}
