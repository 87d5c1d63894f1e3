"""Finds the listed words that are in a text but did not hit, and says why."""

import time
from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

from django.utils import timezone
from django.utils.translation import gettext as _

from detection.console.inactive_words import inactive_words
from detection.engine import Hit, Matcher
from detection.live import LoadedLexicon, WordRecord
from detection.live.policies import PolicyRules
from lexicon.models import Word
from lexicon.pages import local_time


class Miss(NamedTuple):
    """A word's first occurrence in the text."""

    matched: str
    word: Word
    reasons: list[str]


class Misses(NamedTuple):
    rows: list[Miss]
    unlisted: int  # how many more words there are
    is_complete: bool  # whether every disabled and expired word was searched


def find_misses(text: str, rules: PolicyRules, lexicon: LoadedLexicon, limit: int) -> Misses:
    """Match the words that the policy does not use, in the way that it matches the others."""
    inactive = inactive_words()
    is_unused = partial(_is_unused, rules, lexicon)
    found = [(hit.tag.id, hit) for hit in _hits(lexicon.matcher, text, rules, is_unused)]
    found += [(hit.tag, hit) for hit in _hits(inactive.matcher, text, rules, None)]
    first_hits: dict[int, Hit] = {}
    for word_id, hit in sorted(found, key=lambda pair: (pair[1].start, pair[1].end)):
        first_hits.setdefault(word_id, hit)
    shown = list(first_hits.items())[:limit]
    words = Word.objects.select_related("list").in_bulk([word_id for word_id, _hit in shown])
    rows = [
        Miss(text[hit.start : hit.end], word, reasons)
        for word_id, hit in shown
        # The word may have been deleted or enabled a moment ago.
        if (word := words.get(word_id)) and (reasons := list(_reasons(word, rules)))
    ]
    return Misses(rows, len(first_hits) - len(shown), inactive.is_complete)


def _hits(matcher: Matcher, text: str, rules: PolicyRules, keep: Any) -> list[Any]:
    hits, cancelled = matcher.explain(
        text, keep, rules.inside_words, rules.text_format, rules.chinese_as_words, once=True
    )
    # These allow phrases are not in use either, so they are not why a word was missed.
    return hits + [hit for hit, _phrase in cancelled]


def _is_unused(rules: PolicyRules, lexicon: LoadedLexicon, word: WordRecord) -> bool:
    state = lexicon.lists.get(word.list_id)
    return not (state and state.enabled and not state.trial and rules.uses_list(word.list_id)) or (
        word.expires_at is not None and word.expires_at <= time.time()
    )


def _reasons(word: Word, rules: PolicyRules) -> Iterator[str]:
    if not word.enabled:
        yield _("The word is disabled.")
    if word.expires_at and word.expires_at <= timezone.now():
        yield _("The word expired at %(time)s.") % {"time": local_time(word.expires_at)}
    if not word.list.enabled:
        yield _("Its list is disabled.")
    if word.list.trial:
        yield _("Its list is on trial.")
    if not rules.uses_list(word.list_id):
        yield _("The policy “%(policy)s” does not use its list.") % {"policy": rules.name}
