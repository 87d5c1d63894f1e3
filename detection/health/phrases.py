"""Suggesting and validating the allow phrase that prevents a false hit."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from detection.engine import Matcher
from detection.health.examples import Example
from detection.live.loaded import entry_for
from lexicon.models import Word
from lexicon.selectors import search_form, word_snapshots
from lexicon.services.validation import NEW_WORD, check_text
from lexicon.text import MAX_ENTRY_LENGTH, Entry
from lexicon.text.han import HAN_RANGE, has_han

_PHRASES_TRIED = 6
_PHRASES_SUGGESTED = 3
_SPACED_WORD = re.compile(rf"[^\W_{HAN_RANGE}]+(?:['’][a-z]+)?")


class Phrase(NamedTuple):
    text: str
    stops: int
    """How many of the word's examples it would stop."""


def phrase_check(phrase: str, word: Word, text: str | None = None, format: str = "text") -> None:
    """Refuse a phrase that would cancel all of the word's hits, or none of those in the text.

    With no text, the word must hit in the phrase itself.
    """
    check_text(NEW_WORD | {"text": phrase})
    if search_form(phrase) == search_form(word.text):
        raise ValidationError(
            _("This is the listed word itself. Add the words around it, or disable the word.")
        )
    entries = map(entry_for, word_snapshots(Word.objects.filter(pk=word.pk)))
    matcher = Matcher(entries, allow=[phrase], homophones=True)
    if text is None:
        if not matcher.explain(phrase, inside_words=True)[1]:
            message = _("“%(word)s” does not hit in this phrase, so allowing it would not help.")
            raise ValidationError(message % {"word": word.text})
    elif not matcher.explain(text, inside_words=True, format=format)[1]:
        raise ValidationError(_("The phrase must be in the text and cover the whole hit."))


def suggested_phrases(word: Word, entry: Entry, examples: Sequence[Example]) -> list[Phrase]:
    """Return the phrases that stop the most examples, and none that a reviewer rejected."""
    candidates = Counter(
        phrase
        for example in examples
        if not example.is_rejected
        for phrase in _phrases_around(example)
        if len(phrase) <= MAX_ENTRY_LENGTH and search_form(phrase) != search_form(word.text)
    )
    phrases: list[Phrase] = []
    covered: set[Example] = set()
    for phrase, _count in candidates.most_common(_PHRASES_TRIED):
        matcher = Matcher([entry], allow=[phrase], homophones=True)
        stopped = [example for example in examples if not example.is_hit_by(matcher, word.pk)]
        if set(stopped) - covered and not any(example.is_rejected for example in stopped):
            phrases.append(Phrase(phrase, len(stopped)))
            covered.update(stopped)
    return phrases[:_PHRASES_SUGGESTED]


def _phrases_around(example: Example) -> Iterator[str]:
    """Yield the words that the hit lies in, or else the hit with the word on either side."""
    text = example.before + example.matched + example.after
    start, end = len(example.before), len(example.before) + len(example.matched)
    spans = _word_spans(text) if has_han(example.matched) else _spaced_word_spans(text)
    first = min([start, *(left for left, right in spans if right > start)])
    last = max([end, *(right for left, right in spans if left < end)])
    if (first, last) != (start, end):
        yield text[first:last]
        return
    if example.via == "sound":
        yield example.matched
    following = [span for span in spans if span[0] >= end][:2]
    if following and text[end : following[0][0]] in ("", " ", "-"):
        # 黄色的 says nothing, and 黄色的香蕉 does.
        is_particle = text[slice(*following[0])] == "的" and following[-1][0] == following[0][1]
        yield text[start : following[-1 if is_particle else 0][1]]
    preceding = [span for span in spans if span[1] <= start]
    if preceding and text[preceding[-1][1] : start] in ("", " ", "-"):
        yield text[preceding[-1][0] : end]


def _spaced_word_spans(text: str) -> list[tuple[int, int]]:
    return [found.span() for found in _SPACED_WORD.finditer(text)]


def _word_spans(text: str) -> list[tuple[int, int]]:
    import rjieba  # loads a 33 MB dictionary, which a server should not pay for at start

    words = rjieba.cut(text, False)
    ends = accumulate(map(len, words))
    return [(end - len(word), end) for word, end in zip(words, ends, strict=True) if word.isalnum()]
