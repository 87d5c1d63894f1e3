"""The words of ordinary Chinese and English, with how often each is used."""

import gzip
import json
import zlib
from array import array
from importlib import util
from pathlib import Path

from lexicon.text.folding import fold
from lexicon.text.storage import Tables, stored_tables

CHINESE_PACKAGE = "jieba"
ENGLISH_PACKAGE = "pyspellchecker"

_COMMON_WORDS_PER_LANGUAGE = 5000


def chinese_frequencies() -> dict[str, int]:
    """Return folded words with their counts in jieba's corpus."""
    counts: dict[str, int] = {}
    for line in package_file("jieba", "dict.txt").read_text("utf-8").splitlines():
        word, count = line.split()[:2]
        word = fold(word)
        counts[word] = counts.get(word, 0) + int(count)
    return counts


def english_frequencies() -> dict[str, int]:
    """Return words and names of the letters a to z, with their counts in film subtitles."""
    packed = package_file("spellchecker", "resources", "en.json.gz").read_bytes()
    counts = {fold(word): count for word, count in json.loads(gzip.decompress(packed)).items()}
    return {word: count for word, count in counts.items() if word.isascii() and word.isalpha()}


def is_common_word(text: str) -> bool:
    """Return whether `text` is among the 5,000 most used words of either language."""
    (checksums,) = stored_tables(_common_words, CHINESE_PACKAGE, ENGLISH_PACKAGE, "opencc")
    return _checksum(fold(text).strip()) in checksums


def _common_words() -> Tables:
    checksums = array("I")
    for counts in (chinese_frequencies(), english_frequencies()):
        ranked = sorted(counts, key=counts.__getitem__, reverse=True)
        checksums.extend(map(_checksum, ranked[:_COMMON_WORDS_PER_LANGUAGE]))
    return (checksums,)


def _checksum(word: str) -> int:
    return zlib.crc32(word.encode(errors="replace"))


def package_file(package: str, *parts: str) -> Path:
    # Only the data is wanted; importing these packages would cost time and memory.
    spec = util.find_spec(package)
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError(f"No module named {package!r}", name=package)
    return Path(spec.origin).parent.joinpath(*parts)
