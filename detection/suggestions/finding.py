"""Finds the terms to suggest, given seed words and posts."""

import heapq
from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

from django.conf import settings
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from detection import live
from detection.engine import Matcher
from detection.suggestions import ranking
from detection.suggestions.errors import SuggestionError
from detection.suggestions.evidence import reranked
from detection.suggestions.models import Rejection
from detection.suggestions.posts import Post
from detection.suggestions.terms import term_posts
from lexicon.files.terminal import Progress
from lexicon.services.validation import check_text
from lexicon.text import is_common_word
from lexicon.text.vocabulary import english_frequencies

MAX_SEEDS = 50
# A term must be in three posts, or in two of a corpus smaller than this.
_SMALL_CORPUS = 1000
_CHECKED_POSTS = 20
_NEARLY_ALWAYS = 0.8
# The counts come from films, where swearing starts just past this rank.
_EVERYDAY_ENGLISH_WORDS = 200


class Term(NamedTuple):
    text: str
    score: float
    near: str
    post_count: int
    examples: list[Post]


def require_extra() -> None:
    if not ranking.is_installed():
        raise SuggestionError(ranking.install_advice())


def clean_seeds(words: Iterable[str]) -> list[str]:
    seeds = list(dict.fromkeys(filter(None, map(str.strip, words))))
    if not 0 < len(seeds) <= MAX_SEEDS:
        raise SuggestionError(_("Give from 1 to %(limit)d words.") % {"limit": MAX_SEEDS})
    for seed in seeds:
        try:
            check_text({"text": seed, "match": "auto"})
        except ValidationError as error:
            raise SuggestionError(" ".join(error.messages)) from error
    return seeds


def find_terms(
    seeds: Sequence[str],
    posts: Sequence[Post],
    top: int,
    progress: Progress,
    model: str | None = None,
    uses_decisions: bool = True,
) -> list[Term]:
    """Return the best terms. `uses_decisions` lets their scores reflect the stored texts."""
    if not posts:
        raise SuggestionError(_("The corpus holds no posts."))
    texts = [post.text for post in posts]
    model = model or settings.WORDGUARD_SUGGEST_MODEL
    progress(_("Reading the corpus"), None)
    found = term_posts(texts, min_posts=2 if len(texts) < _SMALL_CORPUS else 3)
    # Listed words stay among the candidates, to show the ranking what a good term is like.
    candidates = {text: users for text, users in found.items() if not _is_everyday(text)}
    lexicon = live.newest()
    new_terms = _NewTermFilter(seeds, texts, lexicon)
    by_meaning = list(ranking.ranked_terms(seeds, texts, candidates, model, progress))
    terms: list[Term] = []
    for ranked in reranked(by_meaning, lexicon.scorer, uses_decisions):
        progress(_("Ranking terms"), len(terms) / top)
        if new_terms.admit(ranked):
            examples = [posts[index] for index in _example_posts(ranked.posts)]
            terms.append(Term(ranked.text, ranked.score, ranked.near, len(ranked.posts), examples))
            if len(terms) == top:
                break
    return terms


def _example_posts(nearest_first: list[int]) -> Iterable[int]:
    """Pick the nearest, middle and farthest post. The last may show a harmless use."""
    return dict.fromkeys(nearest_first[place] for place in (0, len(nearest_first) // 2, -1))


class _NewTermFilter:
    """Admits a term if listing it would match text that no known word matches."""

    def __init__(
        self, seeds: Sequence[str], texts: Sequence[str], lexicon: live.LoadedLexicon
    ) -> None:
        self._texts = texts
        self._lexicon = lexicon
        self._rejected = set(Rejection.objects.values_list("key", flat=True))
        self._known = Matcher(seeds)  # and the terms admitted so far

    def admit(self, term: ranking.Ranked) -> bool:
        if Rejection.key_for(term.text) in self._rejected:
            return False
        if self._spans(term.text) or self._is_fragment(term):
            return False
        self._known.add(term.text)
        return True

    def _is_fragment(self, term: ranking.Ranked) -> bool:
        """Return whether its uses nearly always overlap a hit, as 家乐 does with 百家乐."""
        own = Matcher([term.text])
        touching: list[bool] = []
        for index in term.posts[:: max(1, len(term.posts) // _CHECKED_POSTS)]:
            spans = self._spans(self._texts[index])
            touching += (
                any(start < use.end and use.start < end for start, end in spans)
                for use in own.find(self._texts[index])
            )
        return sum(touching) >= _NEARLY_ALWAYS * len(touching)

    def _spans(self, text: str) -> list[tuple[int, int]]:
        """Return the spans of known words, including hits that an allow phrase cancelled."""
        hits, cancelled = self._lexicon.explain(text)
        known = [*hits, *(hit for hit, _allow in cancelled), *self._known.find(text)]
        return [(hit.start, hit.end) for hit in known]


def _is_everyday(text: str) -> bool:
    return is_common_word(text) and (not text.isascii() or text in _everyday_english())


@cache
def _everyday_english() -> frozenset[str]:
    counts = english_frequencies()
    return frozenset(heapq.nlargest(_EVERYDAY_ENGLISH_WORDS, counts, key=counts.__getitem__))
