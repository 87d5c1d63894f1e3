"""Shortens a suggestion's example posts and marks the term in them."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from detection.engine import Matcher
from detection.models import Review
from detection.suggestions.models import Suggestion
from detection.suggestions.posts import passages, text_prefixes

_CONTEXT = 45


class Example(NamedTuple):
    before: str
    matched: str
    after: str


def with_examples(suggestions: Sequence[Suggestion]) -> Iterator[tuple[Suggestion, list[Example]]]:
    ids = {post for each in suggestions for post in each.examples if isinstance(post, int)}
    reviews = Review.objects.filter(id__in=ids)
    stored = {pk: " ".join(passages(text)) for pk, text in text_prefixes(reviews)}
    for suggestion in suggestions:
        matcher = Matcher([suggestion.text])
        posts = (
            stored.get(post) if isinstance(post, int) else post for post in suggestion.examples
        )
        yield suggestion, [_around(matcher, post) for post in posts if post]


def _around(matcher: Matcher, post: str) -> Example:
    start, end = next(((hit.start, hit.end) for hit in matcher.find(post)), (0, 0))
    before, after = post[:start], post[end:]
    return Example(
        before if len(before) <= _CONTEXT else f"…{before[-_CONTEXT:]}",
        post[start:end],
        after if len(after) <= _CONTEXT else f"{after[:_CONTEXT]}…",
    )
