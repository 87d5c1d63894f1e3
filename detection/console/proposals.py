"""What a proposed allow phrase would cancel, for the editor who accepts or dismisses it.

The listed words that hit inside the phrase come from the lexicon. Anything from users' texts, even
a count, is only for those who may read stored texts.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from django.db.models.functions import Left

from detection import live
from detection.checking import text_check
from detection.console.models import ProposedPhrase
from detection.engine import Hit, Matcher
from detection.live.loaded import entry_for
from detection.live.policies import cached_policies
from detection.models import Policy, Review, TextFormat
from detection.sampling.selectors import random_sample
from lexicon.models import Word
from lexicon.selectors import word_snapshots

# These bound the home page's work, for the stored texts and again for the sample.
_MAX_TEXTS = 2000
_MAX_CHARACTERS = 300_000
_MAX_TEXT_LENGTH = 5000
_EXAMPLES = 3
_CONTEXT = 25


class _Text(NamedTuple):
    text: str
    text_format: str
    policy: str
    status: str = ""
    review_id: int | None = None


class CancelledHit(NamedTuple):
    before: str
    phrase: str
    after: str
    is_rejected: bool
    review_id: int | None


@dataclass
class Effect:
    proposal: ProposedPhrase
    words: list[Word]
    # None for someone who may not read stored texts.
    searched: int | None = None
    cancelled: list[CancelledHit] = field(default_factory=list)

    @property
    def rejected(self) -> int:
        return sum(hit.is_rejected for hit in self.cancelled)

    @property
    def examples(self) -> list[CancelledHit]:
        return sorted(self.cancelled, key=lambda hit: not hit.is_rejected)[:_EXAMPLES]


def effects_of(proposals: Sequence[ProposedPhrase], *, may_read_texts: bool) -> list[Effect]:
    try:
        effects = [Effect(proposal, _words_inside(proposal)) for proposal in proposals]
        if effects and may_read_texts:
            texts = list(_latest_texts())
            for effect in effects:
                effect.searched, effect.cancelled = len(texts), list(_cancelled(effect, texts))
    except live.LexiconUnavailable:
        return [Effect(proposal, [proposal.word]) for proposal in proposals]
    return effects


def _words_inside(proposal: ProposedPhrase) -> list[Word]:
    """Return the words that hit in the phrase under any policy that would have the phrase."""
    word_ids = {
        hit.word_id
        for rules in cached_policies.get().values()
        for hit in text_check(
            proposal.text, replace(rules, detectors=None, text_format=TextFormat.TEXT.value)
        ).hits
        if rules.list_ids is None or proposal.word.list_id in rules.list_ids
    }
    others = Word.objects.filter(pk__in=word_ids - {proposal.word_id, None}).order_by("pk")
    return [proposal.word, *others]


def _latest_texts() -> Iterator[_Text]:
    columns = Left("text", _MAX_TEXT_LENGTH), "text_format", "policy"
    stored = Review.objects.order_by("-pk").values_list(*columns, "status", "pk")
    for rows in (stored, random_sample().values_list(*columns)):
        characters = 0
        for row in rows[:_MAX_TEXTS].iterator(chunk_size=200):
            yield _Text(*row)
            characters += len(row[0])
            if characters > _MAX_CHARACTERS:
                break


def _cancelled(effect: Effect, texts: Sequence[_Text]) -> Iterator[CancelledHit]:
    """Yield the first hit that the phrase would cancel in each text."""
    words = word_snapshots(Word.objects.filter(pk__in=[word.pk for word in effect.words]))
    matcher = Matcher(map(entry_for, words), allow=[effect.proposal.text], homophones=True)
    for source in texts:
        text = source.text
        pairs = matcher.explain(text, inside_words=True, format=source.text_format)[1]
        if pairs and (phrase := _first_in_force(pairs, source)):
            yield CancelledHit(
                text[max(0, phrase.start - _CONTEXT) : phrase.start],
                text[phrase.start : phrase.end],
                text[phrase.end : phrase.end + _CONTEXT],
                source.status == Review.Status.REJECTED,
                source.review_id,
            )


def _first_in_force(pairs: Sequence[tuple[Hit, Hit]], source: _Text) -> Hit | None:
    """Return the phrase's first place that covers a hit which the text's policy makes today."""
    policies = cached_policies.get()
    rules = (policies.get(source.policy) or policies[Policy.DEFAULT]).for_format(source.text_format)
    spans = {(hit.start, hit.end) for hit in text_check(source.text, rules).hits}
    return next((phrase for hit, phrase in pairs if (hit.start, hit.end) in spans), None)
