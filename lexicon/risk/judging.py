"""Decides which entries are risky, and adds up what a whole list would hit."""

from typing import NamedTuple

from django.utils.translation import gettext_lazy as _

from lexicon.risk import hits
from lexicon.risk.frequencies import frequencies
from lexicon.risk.offensive import is_meant_to_hit
from lexicon.text import EntryError, fold
from lexicon.text.han import has_han

# An entry is risky from this many hits for each everyday text. Chinese needs the lower limit:
# its lists hold thousands of ordinary words that each hit little, and together hit a lot.
_CHINESE_LIMIT = 1 / 10_000
_ENGLISH_LIMIT = 3 / 10_000
_VERY_COMMON = 1 / 1000

_REASONS = {
    "character": _("This is a single character, so it will hit many innocent texts."),
    "short": _("This is so short that it will hit abbreviations and product names."),
    "number": _("This number will hit prices, dates and amounts."),
    "symbol": _("This symbol is common in innocent texts."),
    "very_common": _("This is a very common word, so it will hit many innocent texts."),
    "common": _("This is an everyday word, so it will hit innocent texts."),
    "inside": _("This is often a part of ordinary words or phrases."),
    "noise": _("Its symbols and spaces are ignored, so it also hits “%(form)s”."),
    "wildcard": _("This wildcard has so few characters that it will hit many innocent texts."),
    "broad": _("This pattern matches everyday words."),
    "combo": _("The parts of this combination often occur in innocent texts."),
}


class Risk(NamedTuple):
    """That an entry would hit innocent texts. A greater risk sorts after a smaller one."""

    share: float
    """The estimated share of everyday texts that the entry would hit, from 0 to 1."""
    text: str
    match: str

    @property
    def reason(self) -> str:
        """Say why, in the active language."""
        form = hits.as_matched(self.text, self.match).replace(" ", "")
        return _REASONS[_cause(self, form)] % {"form": form}


def assess(
    text: str, kind: str = "block", match: str = "auto", homophones: bool | None = None
) -> Risk | None:
    """Return the risk of an entry, or None if it is safe to list or is not valid."""
    return Estimate().add(text, kind, match, homophones)


class Estimate:
    """The share of everyday texts that a list would hit, added up entry by entry.

    A text is in one language, so this is the share in the language that the list hits more.
    """

    def __init__(self) -> None:
        # Hits for each text, by whether the entry is Chinese.
        self._all = {True: 0.0, False: 0.0}
        self._safe = {True: 0.0, False: 0.0}

    @property
    def share(self) -> float:
        return _share(max(self._all.values()))

    @property
    def share_without_risky(self) -> float:
        return _share(max(self._safe.values()))

    def add(
        self, text: str, kind: str = "block", match: str = "auto", homophones: bool | None = None
    ) -> Risk | None:
        """Count an entry, and return what `assess` does."""
        if kind == "allow" or not (expected := _expected_hits(text, match, homophones)):
            return None
        is_chinese = bool(has_han(text))
        self._all[is_chinese] += expected
        is_frequent = expected >= (_CHINESE_LIMIT if is_chinese else _ENGLISH_LIMIT)
        if is_frequent and not _is_intended(text, match):
            return Risk(_share(expected), text, match)
        self._safe[is_chinese] += expected
        return None


def percent(share: float) -> str:
    """Write an estimated share with no more digits than it deserves: 35%, 1.2%, 0.03%."""
    if share < 0.0001:
        return "<0.01%"
    return f"{share:.{0 if share >= 0.0995 else 1 if share >= 0.00095 else 2}%}"


def _share(expected: float) -> float:
    """Turn hits for each text into the share of texts hit, given that their lengths vary widely."""
    return expected / (1 + expected)


def _expected_hits(text: str, match: str, homophones: bool | None) -> float:
    try:
        if match == "regex":
            return hits.regex_hits(text.strip())
        if match == "combo":
            return hits.combo_hits(text)
    except EntryError:
        return 0
    if match == "wildcard" and "*" in (pattern := fold(text).strip()):
        return hits.wildcard_hits(pattern)
    form = hits.as_matched(text, match)
    expected = hits.plain_hits(form, match, homophones)
    # No dictionary has all the abbreviations, or the letters of other scripts.
    return max(expected, _ENGLISH_LIMIT) if _is_short(form) else expected


def _is_short(form: str) -> bool:
    if form.isascii():
        return len(form) <= 2 and form.isalnum()
    return len(form) == 1 and form.isalpha() and not has_han(form) and form < "\U00010000"


def _is_intended(text: str, match: str) -> bool:
    """Return whether nearly all the entry's hits are of a word that a lexicon is meant to hit."""
    if match not in ("anywhere", "wildcard"):
        forms = (text,) if match in ("combo", "regex") else (text, hits.as_matched(text, match))
        return any(is_meant_to_hit(form, match) for form in forms)
    word = fold(text).strip().strip("*")
    if has_han(word):
        return is_meant_to_hit(word, "auto")
    # The frequency of a piece leaves out offensive words, so what is left of it is innocent.
    start = "^" if match == "wildcard" and not fold(text).strip().startswith("*") else ""
    end = "$" if match == "wildcard" and not fold(text).strip().endswith("*") else ""
    innocent = frequencies().of(start + word + end) * hits.ENGLISH_WORDS_PER_TEXT
    return innocent < _ENGLISH_LIMIT and is_meant_to_hit(word, "auto")


def _cause(risk: Risk, form: str) -> str:
    if risk.match in ("combo", "regex"):
        return "combo" if risk.match == "combo" else "broad"
    written = fold(risk.text).strip()
    if risk.match == "wildcard" and "*" in written:
        form = written = written.strip("*")
        kept = "".join(filter(str.isalnum, written))
        if len(kept) < (3 if kept.isascii() else 2):
            return "wildcard"
        if not frequencies().of_word(form) * hits.ENGLISH_WORDS_PER_TEXT >= risk.share / 2:
            return "broad"
    if not any(map(str.isalnum, form)):
        return "symbol"
    if written != form and (len(form) == 1 or frequencies().of_word(form)):
        return "noise"
    if len(form) == 1:
        return "character"
    if form.isdecimal():
        return "number"
    if hits.plain_hits(form, "word") < risk.share / 2 or not frequencies().of_word(form):
        return "short" if _is_short(form) else "inside"
    if risk.share >= _VERY_COMMON:
        return "very_common"
    return "short" if _is_short(form) else "common"
