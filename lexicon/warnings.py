"""What an editor is told about one word before it is saved."""

import re
from datetime import datetime

from django.utils import timezone
from django.utils.translation import gettext as _

from lexicon.files.records import excerpt
from lexicon.files.word_lines import split_line
from lexicon.imports import syntax
from lexicon.models import Match, Word
from lexicon.risk import assess, percent
from lexicon.services.validation import NEW_WORD, word_key
from lexicon.text.han import HAN_RANGE

_LISTS_NAMED = 5
_SPACED_AND = re.compile(r"\w\s+[&＆]\s+\w")
_SPACED_HAN = re.compile(rf"[{HAN_RANGE}\s]+")
_TAKEN_AS_WRITTEN = (Match.EXACT, Match.COMBO, Match.REGEX)


def word_warning(text: str, kind: str, match: str, homophones: bool | None = None) -> str:
    """Return a warning if the word is likely to cause many false hits, or else an empty string."""
    if not (risk := assess(text, kind, match, homophones)):
        return ""
    estimate = _("It would hit an estimated %(share)s of everyday texts.")
    return f"{risk.reason} {estimate % {'share': percent(risk.share)}}"


def syntax_warning(text: str, match: str) -> str:
    """Return a warning if the text looks like a combo, a wildcard or several words."""
    if match in _TAKEN_AS_WRITTEN:
        return ""
    converted = syntax.convert(text, match, ("combos", "wildcards"))
    entries = converted.entries if converted else ()
    if len(entries) > 1 or (not entries and _is_several_words(text)):
        return _(
            "This looks like several words, and would hit only where all of it is written. "
            "To list each of them, use Paste words."
        )
    if entries and entries[0][1] == Match.WILDCARD:
        return _(
            "This looks like a wildcard. For * to stand for letters, choose the match Wildcard."
        )
    if entries or _SPACED_AND.search(text):
        message = _(
            "This looks like a combination. For its parts to hit apart, choose the match "
            "Combination and write “%(combo)s”."
        )
        return message % {"combo": excerpt(entries[0][0] if entries else text, 60)}
    return ""


def expiry_warning(expires_at: datetime | None) -> str:
    is_past = expires_at is not None and expires_at <= timezone.now()
    return _("The expiry is in the past, so this will hit nothing.") if is_past else ""


def other_lists_notice(text: str, kind: str, match: str, list_id: int | None) -> str:
    """Name the other lists that have the word, or return an empty string."""
    key = word_key(NEW_WORD | {"text": text.strip(), "kind": kind, "match": match})
    others = Word.objects.filter(key=key).exclude(list=list_id).order_by("list__name")
    names = list(others.values_list("list__name", flat=True).distinct()[:_LISTS_NAMED])
    message = _("Another list has this word too: %(names)s.")
    return message % {"names": ", ".join(names)} if names else ""


def _is_several_words(text: str) -> bool:
    words = text.split() if _SPACED_HAN.fullmatch(text) else list(split_line(text, []))
    # Shorter pieces are more often those of one disguised word, such as sh|t.
    return len(words) > 1 and all(len(word) >= (3 if word.isascii() else 2) for word in words)
