"""Finding where words hit in the stored and sampled texts.

Whatever comes from here, even a count or an order, is only for those who may read stored texts.
The texts are checked again with the live lexicon, so a hit that a remedy stopped is not found.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from django.db.models import QuerySet
from django.db.models.functions import Left

from detection.checking import text_check
from detection.engine import Matcher
from detection.engine.markup import BOUNDARY, Page
from detection.health.figures import period_start
from detection.health.models import Decision
from detection.live.policies import cached_policies
from detection.models import Policy, Review, TextFormat
from detection.sampling import recent_texts

SAMPLED = "sampled"

# These bound a page's work, for the stored texts and again for the sample.
_MAX_TEXTS = 3000
_MAX_CHARACTERS = 500_000
_MAX_TEXT_LENGTH = 5000
_MAX_EXAMPLES = 40
_MAX_DECIDED = 10
_CONTEXT = 40
_MAX_MATCHED_LENGTH = 200


class Example(NamedTuple):
    """A word's first hit in one text."""

    before: str
    matched: str
    after: str
    via: str
    inside_words: bool
    status: str
    """The stored text's status, or `SAMPLED`."""
    review_id: int | None

    @property
    def is_rejected(self) -> bool:
        return self.status == Review.Status.REJECTED

    def is_hit_by(self, matcher: Matcher, word_id: int) -> bool:
        """Return whether a matcher, whose tags are word records, makes this hit too."""
        start, end = len(self.before), len(self.before) + len(self.matched)
        text = self.before + self.matched + self.after
        return any(
            hit.listed.tag.id == word_id and hit.start < end and hit.end > start
            for hit in matcher.find(text, inside_words=self.inside_words)
        )


class _Text(NamedTuple):
    text: str
    text_format: str
    policy: str
    status: str
    review_id: int | None


class Examples:
    """The examples of some words, by word id."""

    def __init__(self, word_ids: Collection[int]) -> None:
        self._word_ids = word_ids
        self._found: defaultdict[int, list[Example]] = defaultdict(list)
        self._rules = {
            name: replace(rules, detectors=None, text_format=TextFormat.TEXT.value)
            for name, rules in cached_policies.get().items()
        }
        self.stored = self.sampled = 0

    def __getitem__(self, word_id: int) -> list[Example]:
        return self._found[word_id]

    def search_latest(self) -> None:
        """Search the latest stored texts and the sample, and note how many of each there were."""
        sample = recent_texts(_MAX_TEXTS)
        self.sampled = self._search(
            _Text(each.text, each.text_format, each.policy, SAMPLED, None) for each in sample
        )
        self.stored = self._search(_stored(Review.objects.order_by("-pk")[:_MAX_TEXTS]))

    def search_approved(self, word_id: int) -> None:
        """Add the word's latest approved texts, which may be older than those searched."""
        approved = Decision.objects.filter(
            word=word_id, approved=True, received_at__gte=period_start()
        )
        latest = approved.order_by("-received_at").values_list("review", flat=True)[:_MAX_DECIDED]
        ids = set(latest) - {example.review_id for example in self[word_id]}
        for text in _stored(Review.objects.filter(pk__in=ids)):
            self[word_id].extend(
                example for hit_id, example in self._examples_in(text) if hit_id == word_id
            )

    def _search(self, texts: Iterable[_Text]) -> int:
        searched = characters = 0
        for text in texts:
            for word_id, example in self._examples_in(text):
                if len(self[word_id]) < _MAX_EXAMPLES:
                    self[word_id].append(example)
            searched += 1
            characters += len(text.text)
            if characters > _MAX_CHARACTERS:
                break
        return searched

    def _examples_in(self, source: _Text) -> Iterator[tuple[int, Example]]:
        rules = self._rules.get(source.policy) or self._rules[Policy.DEFAULT]
        text = source.text[:_MAX_TEXT_LENGTH]
        if source.text_format == TextFormat.HTML:
            page = Page(text)
            text = page.body.text + BOUNDARY + page.labels.text
        first_hits = {hit.word_id: hit for hit in reversed(text_check(text, rules).hits)}
        for word_id, hit in first_hits.items():
            if word_id in self._word_ids:
                end = min(hit.end, hit.start + _MAX_MATCHED_LENGTH)
                before = text[max(0, hit.start - _CONTEXT) : hit.start].rpartition(BOUNDARY)[2]
                after = text[end : end + _CONTEXT].partition(BOUNDARY)[0]
                how = hit.via, rules.inside_words, source.status, source.review_id
                yield word_id, Example(before, text[hit.start : end], after, *how)


def _stored(reviews: QuerySet[Any]) -> Iterator[_Text]:
    columns = Left("text", _MAX_TEXT_LENGTH), "text_format", "policy", "status", "pk"
    return map(_Text._make, reviews.values_list(*columns).iterator(chunk_size=200))
