"""Estimating how many of each word's hits were false, and why.

Each sign of false hits gives a probability that a hit of the word is false. The signs are combined
as independent, and the result counts as much as three decisions by reviewers, so that real
decisions soon outweigh it. The weights are judgements, which serve only to put words in order.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from heapq import nlargest
from math import prod

from django.utils.translation import gettext as _

from detection.engine import Matcher
from detection.health.examples import Example, Examples
from detection.health.figures import Figures, days, texts_checked_by_day, word_figures
from detection.health.models import Remedy
from detection.health.remedies import field_remedies, figures_since
from detection.live.loaded import entry_for
from lexicon.models import Kind, Word
from lexicon.pages import server_date
from lexicon.risk import assess, percent
from lexicon.selectors import word_snapshots
from lexicon.text import Entry

# The words that are examined: those with the most hits, and the most approvals or sound hits.
_MOST_HIT = 1000
_MOST_SUSPECT = 200
_DECISIONS_WORTH = 3
_LEAST_LISTED = 0.1
_LEAST_APPROVED_SHARE = 0.1
_COMMON_WORD_BOUNDS = (0.4, 0.9)
_INSIDE_LONGER_WORD = 0.9
_BY_SOUND = 0.5
_FREQUENT = 0.3
_FREQUENT_FROM_SHARE = 0.005
_FREQUENT_FROM_HITS = 20


@dataclass
class Diagnosis:
    word: Word
    entry: Entry
    figures: Figures
    """Since the word's latest remedy, if it has one."""
    remedy: Remedy | None
    examples: list[Example] = field(default_factory=list)
    inside_longer_words: list[Example] = field(default_factory=list)
    """The examples that matching as a word would stop."""
    reasons: list[str] = field(default_factory=list)
    probability: float = 0.0

    @property
    def false_hits(self) -> float:
        # A text can be decided before its process has written its counts.
        return self.probability * max(self.figures.hits, self.figures.decided)

    @property
    def is_suspect(self) -> bool:
        return bool(self.reasons and self.false_hits and self.probability >= _LEAST_LISTED)


def candidates(remedies: Sequence[Remedy]) -> list[Diagnosis]:
    """Return the words in use that are worth examining."""
    figures = word_figures()
    latest = {remedy.word_id: remedy for remedy in reversed(remedies)}
    figures.update(figures_since(latest.values()))
    suspect = [word_id for word_id, each in figures.items() if each.approved or each.sound_hits]
    words = _in_use(
        nlargest(_MOST_SUSPECT, suspect, lambda pk: figures[pk].approved)
        + nlargest(_MOST_SUSPECT, suspect, lambda pk: figures[pk].sound_hits)
    )
    by_hits = sorted(figures, key=lambda word_id: figures[word_id].hits, reverse=True)
    # Words that were disabled or deleted keep their counts, and must not take the places.
    for start in range(0, len(by_hits), _MOST_HIT):
        words |= _in_use(by_hits[start : start + _MOST_HIT])
        if len(words) >= _MOST_HIT:
            break
    return _diagnoses(words, figures, latest)


def candidate(word: Word, remedies: Sequence[Remedy]) -> list[Diagnosis]:
    """Return what `candidates` does for one word, whether or not it is in use."""
    latest = {remedy.word_id: remedy for remedy in reversed(remedies) if remedy.word_id == word.pk}
    figures = figures_since(latest.values()) if latest else word_figures([word.pk])
    return _diagnoses({word.pk: word}, figures, latest)


def _in_use(word_ids: list[int]) -> dict[int, Word]:
    # Given a condition on the list as well, SQLite would read all of the list's words.
    words = Word.objects.filter(pk__in=word_ids, kind=Kind.BLOCK, enabled=True).unexpired()
    return {
        word.pk: word
        for word in words.prefetch_related("list")
        if word.list.enabled and not word.list.trial
    }


def _diagnoses(
    words: Mapping[int, Word], figures: Mapping[int, Figures], remedies: Mapping[int, Remedy]
) -> list[Diagnosis]:
    return [
        Diagnosis(words[each["id"]], entry_for(each), figures[each["id"]], remedies.get(each["id"]))
        for each in word_snapshots(Word.objects.filter(pk__in=list(words)))
    ]


def examples_attach(diagnoses: Sequence[Diagnosis], examples: Examples) -> None:
    """Give each word its examples, and find those that lie inside longer words."""
    as_words = {}
    for diagnosis in diagnoses:
        diagnosis.examples = examples[diagnosis.word.pk]
        if diagnosis.examples and (fields := field_remedies(diagnosis.word).get(Remedy.Kind.MATCH)):
            as_words[diagnosis.word.pk] = diagnosis.entry._replace(**fields)
    matcher = Matcher(as_words.values(), homophones=True)
    for diagnosis in diagnoses:
        if (word_id := diagnosis.word.pk) in as_words:
            diagnosis.inside_longer_words = [
                example for example in diagnosis.examples if not example.is_hit_by(matcher, word_id)
            ]


def diagnose(diagnoses: Sequence[Diagnosis]) -> None:
    """Fill in each word's reasons and the probability that a hit of it is false."""
    checked_by_day, first_day = texts_checked_by_day(), days()[0]
    for diagnosis in diagnoses:
        figures, remedy = diagnosis.figures, diagnosis.remedy
        since = server_date(remedy.created_at) if remedy else first_day
        checked = sum(texts for day, texts in checked_by_day.items() if day >= since)
        signs = list(_signs(diagnosis, checked))
        prior = 1 - prod(1 - probability for probability, _reason in signs)
        diagnosis.probability = (figures.approved + _DECISIONS_WORTH * prior) / (
            figures.decided + _DECISIONS_WORTH
        )
        diagnosis.reasons = [reason for _probability, reason in signs]
        if figures.approved and figures.approved >= _LEAST_APPROVED_SHARE * figures.decided:
            reason = _("Reviewers approved %(approved)s of its texts, out of %(decided)s decided.")
            numbers = {"approved": f"{figures.approved:,}", "decided": f"{figures.decided:,}"}
            diagnosis.reasons.insert(0, reason % numbers)


def _signs(diagnosis: Diagnosis, checked: int) -> Iterator[tuple[float, str]]:
    """Yield each sign of false hits but the reviewers' decisions, with its probability."""
    word, figures = diagnosis.word, diagnosis.figures
    if risk := assess(word.text, word.kind, word.match, word.homophones):
        # Everyday texts alone would give this share of the word's hits.
        least, most = _COMMON_WORD_BOUNDS
        yield max(least, min(most, risk.share * checked / max(figures.hits, 1))), str(risk.reason)
    if inside := sum(not example.is_rejected for example in diagnosis.inside_longer_words):
        found = len(diagnosis.examples)
        reason = _("It is only part of other words in %(inside)d of %(found)d texts found.")
        yield _INSIDE_LONGER_WORD * inside / found, reason % {"inside": inside, "found": found}
    if figures.sound_hits and Remedy.Kind.SOUND in field_remedies(word):
        share = figures.sound_hits / max(figures.hits, figures.sound_hits)
        reason = _("It hit only by sound in %(sound)s of %(hits)s texts.")
        numbers = {"sound": f"{figures.sound_hits:,}", "hits": f"{figures.hits:,}"}
        yield _BY_SOUND * share, reason % numbers
    if checked and figures.hits >= max(_FREQUENT_FROM_HITS, _FREQUENT_FROM_SHARE * checked):
        reason = _("It hit %(share)s of all the texts that were checked.")
        yield _FREQUENT, reason % {"share": percent(min(1, figures.hits / checked))}
