"""Scores terms, mostly by how near the posts that use them are to the seeds.

Each signal is standardised, so that the weights mean the same for any model and corpus.
"""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from itertools import accumulate, pairwise
from statistics import fmean
from typing import Any

import numpy as np
from sklearn.feature_extraction.text import TfidfVectorizer

from lexicon.text import fold
from lexicon.text.vocabulary import chinese_frequencies, english_frequencies

Array = Any

# Words on no one subject. All that they have in common is being bare words.
_NEUTRAL = [
    *("桌子", "天气", "昨天", "苹果", "走路", "河流", "蓝色", "句号", "窗户", "星期"),
    *("table", "weather", "yesterday", "apple", "walk", "river", "blue", "comma", "window", "week"),
]
# With this many posts that use a seed, they count half as much as the seed's own vector.
_USES_FOR_HALF_WEIGHT = 5
_FEEDBACK_ROUNDS = 2
_FEEDBACK_SHARE = 0.02
# A post counts by its percentile to this power: a term of the nearest tenth beats one that is
# spread over the nearer half.
_STEEPNESS = 8
# A term is scored as if this many average posts used it too, so two lucky posts are not enough.
_SMOOTHING_POSTS = 5
_LEADERS = 40

# Beside a weight of 1 for the term's posts.
_LIKE_THE_SEEDS = 0.25
_LIKE_THE_LEADERS = 0.5
_SPELT_LIKE_THE_LEADERS = 0.25
_TEN_TIMES_COMMONER = -0.3

_LETTERS = re.compile(r"[a-z0-9]+|\w")


def scored(
    encode: Callable[[list[str]], Array],
    seeds: list[str],
    posts: list[str],
    uses: list[list[int]],
    terms: Mapping[str, list[int]],
) -> dict[str, Any]:
    """Score the candidates.

    `uses` holds the indexes of each seed's posts, and `terms` those of each candidate's.
    The answer has each post's `nearness`, and in `terms` the text, score and nearest seed's index
    of those whose posts are nearer than the average post.
    """
    groups = [_NEUTRAL, seeds, posts, list(terms)]
    vectors = encode([text for group in groups for text in group])
    neutral, seed_vectors, corpus, term_vectors, _ = np.split(
        vectors, list(accumulate(map(len, groups)))
    )
    # To a model, every bare word resembles every short or garbled post. Take that part out.
    bareness = _unit(neutral.mean(axis=0))
    seed_vectors, term_vectors = (
        _unit(words - np.outer(words @ bareness, bareness))
        for words in (seed_vectors, term_vectors)
    )
    corpus = corpus - corpus.mean(axis=0)
    similarities = corpus @ _subjects(seed_vectors, corpus, uses).T
    nearness = _with_feedback(similarities.mean(axis=1), _unit(corpus), posts)
    scores = _usage(nearness, list(terms.values())) + _TEN_TIMES_COMMONER * _commonness(groups[-1])
    scores = _with_likeness(scores, groups[-1], term_vectors, seed_vectors)
    return {
        "nearness": nearness.tolist(),
        "terms": [
            (text, round(float(score), 4), int(similarities[indexes].mean(axis=0).argmax()))
            for (text, indexes), score in zip(terms.items(), scores, strict=True)
            if nearness[indexes].mean() > 0
        ],
    }


def _subjects(seeds: Array, corpus: Array, uses: list[list[int]]) -> Array:
    """Blend each seed's vector with those of its posts, as the model may not know slang."""
    subjects = seeds.copy()
    for subject, indexes in zip(subjects, uses, strict=True):
        if indexes:
            weight = len(indexes) / (len(indexes) + _USES_FOR_HALF_WEIGHT)
            subject += weight * _unit(corpus[indexes].mean(axis=0))
    return _unit(subjects)


def _with_feedback(similarity: Array, corpus: Array, posts: list[str]) -> Array:
    """Apply pseudo-relevance feedback: raise the posts that resemble the nearest ones."""
    wording = TfidfVectorizer(analyzer=_post_tokens, sublinear_tf=True).fit_transform(posts)
    nearness = first = _z_scores(similarity)
    for _ in range(_FEEDBACK_ROUNDS):
        nearest = _top_margins(nearness, max(int(_FEEDBACK_SHARE * len(posts)), _LEADERS))
        nearest -= nearest.mean()
        feedback = 2 * _resemblance(wording, nearest) + _resemblance(corpus, nearest)
        nearness = _z_scores(first + _z_scores(feedback))
    return nearness


def _usage(nearness: Array, users: Sequence[list[int]]) -> Array:
    credit = (nearness.argsort().argsort() / len(nearness)) ** _STEEPNESS
    smoothing = min(_SMOOTHING_POSTS, 1 + len(nearness) / 100)
    prior = smoothing * credit.mean()
    return _z_scores(np.array([(credit[i].sum() + prior) / (len(i) + smoothing) for i in users]))


def _with_likeness(scores: Array, texts: list[str], terms: Array, seeds: Array) -> Array:
    """Raise the terms that resemble the seeds or the top terms, to demote unrelated words."""
    centre = terms.mean(axis=0)
    terms = _unit(terms - centre)
    scores = scores + _LIKE_THE_SEEDS * _z_scores(terms @ _unit(seeds - centre).mean(axis=0))
    leaders = _top_margins(scores, _LEADERS)
    spelling = TfidfVectorizer(analyzer=_term_ngrams).fit_transform(texts)
    return (
        scores
        + _LIKE_THE_LEADERS * _resemblance(terms, leaders)
        # Most terms share no piece with a leader, so those that do would stand far out.
        + _SPELT_LIKE_THE_LEADERS * _resemblance(spelling, leaders).clip(0, 3)
    )


def _commonness(texts: list[str]) -> Array:
    """Return log10 of how often each text occurs in ten million words of ordinary language."""
    shares: dict[str, float] = {}
    words = {word for text in texts for word in text.split()}
    for counts in (chinese_frequencies(), english_frequencies()):
        total = sum(counts.values())
        for word in words:
            # In chat, talking is talkin.
            if count := counts.get(word) or counts.get(f"{word}g" if word.endswith("in") else ""):
                shares[word] = count / total
    return np.array(
        [fmean(math.log10(1 + 1e7 * shares.get(w, 0)) for w in text.split()) for text in texts]
    )


def _post_tokens(post: str) -> list[str]:
    """Split into Latin words, other characters and their pairs. Segmenters fail on slang."""
    letters = _LETTERS.findall(fold(post))
    return [*letters, *(a + b for a, b in pairwise(letters) if not (a + b).isascii())] or [post]


def _term_ngrams(term: str) -> list[str]:
    if not term.isascii():
        return list(term)
    return [f" {term} "[start : start + 3] for start in range(len(term))]


def _top_margins(values: Array, count: int) -> Array:
    """Return the margin of each top value (a fifth of all at most), and 0 for the rest."""
    return np.maximum(values - np.sort(values)[-1 - min(count, len(values) // 5)], 0)


def _resemblance(rows: Array, weights: Array) -> Array:
    """Return each unit row's weighted sum of cosines with the other rows."""
    return _z_scores(rows @ (rows.T @ weights) - weights)


def _z_scores(values: Array) -> Array:
    return (values - values.mean()) / max(values.std(), 1e-6)


def _unit(vectors: Array) -> Array:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-6)
