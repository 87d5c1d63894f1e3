"""Normalises a text for the advert patterns: plain lower-case letters and digits, none hidden."""

import re
import unicodedata
from bisect import bisect_right

from detection.detectors.catalogue import Span
from lexicon.text import fold

# Blocks that hold other spellings of ASCII, or invisible characters, as a character class.
ODD_CHARACTERS = (
    "\u00aa\u00ad\u00b2\u00b3\u00b9\u00ba\u0250-\u04ff\u0660-\u0669\u06f0-\u06f9\u0966-\u096f"
    "\u1d00-\u1dff\u200b-\u200f\u2024\u202a-\u202e\u2060-\u209f\u20d0-\u214f\u2460-\u24ff"
    "\u2776-\u2793\u3220-\u3229\u3280-\u3289\ufe00-\ufe0f\ufe52\ufe6b\ufeff"
    "\uff0b\uff0d-\uff19\uff20-\uff5a\U0001d400-\U0001d7ff\U0001f100-\U0001f1ff"
    "\U000e0000-\U000e01ef"
)
_MOST_REMEMBERED = 50_000
_HIDDEN = "\u200b"
_HIDDEN_CATEGORIES = {"Cf", "Mn", "Me"}
# A clause mark keeps its width: 。 and ， separate more firmly than . and , do.
_KEPT = "。，；！？、"


def _plain_character(character: str) -> str:
    if character.isascii() or character in _KEPT:
        return character.lower()
    if unicodedata.category(character) in _HIDDEN_CATEGORIES:
        return _HIDDEN
    if (digit := unicodedata.digit(character, None)) is not None:
        return str(digit)
    folded = fold(character)
    if len(folded) == 3:
        folded = folded.strip("()")
    return folded if len(folded) == 1 else character


class _PlainCharacters(dict[int, str]):
    def __missing__(self, code: int) -> str:
        if len(self) >= _MOST_REMEMBERED:
            self.clear()
        plain = self[code] = _plain_character(chr(code))
        return plain


_PLAIN = _PlainCharacters()


class PlainText:
    def __init__(self, original: str) -> None:
        text = original.lower() if original.isascii() else original.translate(_PLAIN)
        # For each dropped character, the index in `text` of the character after it.
        self._dropped = [
            match.start() - count for count, match in enumerate(re.finditer(_HIDDEN, text))
        ]
        self.text = text.replace(_HIDDEN, "")

    def original_span(self, start: int, end: int) -> Span:
        """Return the span in the original text, with any marks on its last character."""
        return start + bisect_right(self._dropped, start), end + bisect_right(self._dropped, end)
