"""Scoring terms by how near the posts that use them are to the seeds."""

from collections.abc import Iterator, Mapping, Sequence
from statistics import fmean
from typing import NamedTuple

# A term is scored as if this many average posts used it too, so two lucky posts are not enough.
_SMOOTHING_POSTS = 10


class Ranked(NamedTuple):
    text: str
    score: float
    nearest_seed: int
    posts: list[int]  # the nearest first


def ranked_terms(
    terms: Mapping[str, Sequence[int]], similarities: Sequence[Sequence[float]]
) -> Iterator[Ranked]:
    """The terms whose posts are nearer than the average post, best first."""
    nearness = [fmean(row) for row in similarities]
    average = fmean(nearness)
    smoothing = _smoothing(len(nearness))
    scores = {
        text: (sum(nearness[i] for i in posts) + smoothing * average) / (len(posts) + smoothing)
        for text, posts in terms.items()
    }
    # Some seeds are nearer to everything, so each is judged against its own average.
    seed_averages = [fmean(column) for column in zip(*similarities, strict=True)]
    for text in sorted(scores, key=lambda text: (-scores[text], len(text), text)):
        if scores[text] <= average:
            return
        posts = sorted(terms[text], key=nearness.__getitem__, reverse=True)
        gains = [
            fmean(similarities[index][seed] for index in posts) - seed_average
            for seed, seed_average in enumerate(seed_averages)
        ]
        yield Ranked(text, round(scores[text], 4), gains.index(max(gains)), posts)


def _smoothing(post_count: int) -> float:
    return min(_SMOOTHING_POSTS, 1 + post_count / 100)
