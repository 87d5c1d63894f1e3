"""Fits a logistic regression to the features that `detection.engine.features` gives."""

import warnings
from array import array
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from scipy.sparse import csr_matrix
from sklearn.exceptions import ConvergenceWarning
from sklearn.linear_model import LogisticRegression

from detection.engine.constants import FEATURE_BITS
from detection.engine.features import Features, barred_dictionary
from detection.engine.weights import Weights
from detection.learning.fitting.example import Example

Array = Any

# About 3 MB in the database, and 7 MB in each process.
MAX_FEATURES = 250_000
# A feature of one text alone teaches nothing, and might identify that text.
_LEAST_TEXTS = 2
# All the texts together are cut to this many characters, which bounds time and memory.
_FITTED_CHARACTERS = 8_000_000
# Added to a passage's squared length, in units of a typical feature, so that a few features
# cannot give a high score.
_SMOOTHING_FEATURES = 20
# scikit-learn's C for a thousand texts. It falls with the square root of their number.
_INVERSE_REGULARISATION = 150
_PENALTY = 2.5
# A feature's scale is the product of these powers of its rarity and its lean.
_RARITY_POWER, _LEAN_POWER = 1.25, 0.35
_PSEUDO_COUNT = 0.15
# A hit gives four features that nearly always come together.
_HIT_SCALE = 0.5
_ITERATIONS = 60
# Pieces of clean texts are clean too. Without them, a model whose clean texts are all long takes
# any short text for harmful. This is what a piece counts, beside 1 for a text.
_FRAGMENT_SHARE = 0.05
_MOST_FRAGMENTS = 20_000
_LONGEST_FRAGMENT = 16
# Entries of the matrix that are worked on at a time, to keep temporary arrays small.
_BLOCK = 1 << 20


class Regression:
    """Holds one sparse matrix of all the examples, and fits any subset of its rows in place."""

    def __init__(self, examples: Sequence[Example], barred: list[str]) -> None:
        clean = [at for at, each in enumerate(examples) if not (each.harmful or each.hits)]
        self._fragmented = clean[:: 1 + len(clean) // _MOST_FRAGMENTS]
        rows = [*examples, *(_fragment(examples[at]) for at in self._fragmented)]
        self._harmful = np.array([each.harmful for each in rows])
        keys, ends = _features_of(rows, barred)
        self._keys = _commonest(keys[: ends[len(examples)]])
        kinds = {(0, slug, rank) for each in examples for _start, slug, rank in each.hits}
        self._is_hit = np.isin(self._keys, Features().of("", list(kinds)))
        self.matrix = _presence_matrix(keys, ends, self._keys)
        self.classifier: Any = None

    def fit(self, shares: Array) -> Weights:
        """Fit to the examples, each counted by its share from 0 to 1.

        The two labels count equally. How common each is in traffic is left to the calibration.
        """
        harmful, matrix = self._harmful, self.matrix
        matrix.data[:] = 1
        fragments = _FRAGMENT_SHARE * shares[self._fragmented]
        scales = self._scales(np.concatenate([shares, np.zeros_like(fragments)]))
        shares = np.concatenate([shares, fragments])
        known = np.flatnonzero(scales)
        smoothing = _SMOOTHING_FEATURES * float(np.median(scales[known]) if len(known) else 1) ** 2
        self._normalise(scales, smoothing)
        balanced = shares * shares.sum() / 2
        balanced /= np.where(harmful, shares[harmful].sum(), shares[~harmful].sum())
        strength = _INVERSE_REGULARISATION * (1000 / shares.sum()) ** 0.5
        self.classifier = LogisticRegression(C=strength, max_iter=_ITERATIONS, tol=1e-6)
        with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
            self.classifier.fit(matrix, harmful, sample_weight=balanced)
        return Weights(
            array("I", self._keys[known].tobytes()),
            array("f", scales[known].tobytes()),
            array("f", self.classifier.coef_[0, known].astype(np.float32).tobytes()),
            float(self.classifier.intercept_[0]),
            smoothing,
            _PENALTY,
        )

    def _scales(self, shares: Array) -> Array:
        """Return each feature's inverse document frequency, raised if it leans to one label.

        The lean is naive Bayes' log-count ratio, as in Wang and Manning's NBSVM.
        """
        harmful, clean, texts = (
            self.matrix.T @ counted.astype(np.float32)
            for counted in (shares * self._harmful, shares * ~self._harmful, shares > 0)
        )
        rarity = 1 + np.log((1 + np.count_nonzero(shares)) / (1 + texts))
        harmful, clean = harmful + _PSEUDO_COUNT, clean + _PSEUDO_COUNT
        lean = np.abs(np.log(harmful / harmful.sum() * clean.sum() / clean))
        scales = rarity**_RARITY_POWER * lean**_LEAN_POWER * np.where(self._is_hit, _HIT_SCALE, 1)
        return np.where(texts >= _LEAST_TEXTS, scales, 0).astype(np.float32)

    def _normalise(self, scales: Array, smoothing: float) -> None:
        matrix = self.matrix
        lengths = np.sqrt(matrix @ scales**2 + np.float32(smoothing))
        for first, stop in _row_blocks(matrix.indptr):
            entries = slice(matrix.indptr[first], matrix.indptr[stop])
            divisors = np.repeat(lengths[first:stop], np.diff(matrix.indptr[first : stop + 1]))
            matrix.data[entries] = scales[matrix.indices[entries]] / divisors


def _fragment(example: Example) -> Example:
    """Return a few words of a text, at a place that its checksum chooses."""
    separator = " " if example.text.isascii() else ""
    units = example.text.split() if separator else list(example.text)
    place, length = divmod(example.checksum, _LONGEST_FRAGMENT)
    start = place % max(1, len(units) - length)
    return example._replace(text=separator.join(units[start : start + length + 1]))


def _features_of(examples: Sequence[Example], barred: list[str]) -> tuple[Array, Array]:
    """Return all the examples' features in one array, and where each example's end."""
    features, dictionary = Features(), barred_dictionary(barred)
    longest = _longest_fitted(examples)
    keys, ends = array("I"), array("q", [0])
    for text, hits, *_rest in examples:
        start = max(0, min(hits[0][0] - longest // 2, len(text) - longest)) if hits else 0
        inside = [
            (at - start, slug, rank) for at, slug, rank in hits if start <= at < start + longest
        ]
        keys.extend(features.of(text[start : start + longest], inside, dictionary))
        ends.append(len(keys))
    return np.frombuffer(keys, np.int32), np.frombuffer(ends, np.int64)


def _longest_fitted(examples: Sequence[Example]) -> int:
    """Return the greatest length to which texts can be cut and all fit `_FITTED_CHARACTERS`."""
    lengths = np.sort([len(each.text) for each in examples])
    totals_if_cut_there = np.cumsum(lengths) + lengths * np.arange(len(lengths))[::-1]
    fitting = lengths[totals_if_cut_there <= _FITTED_CHARACTERS]
    return max(int(fitting.max(initial=0)), _FITTED_CHARACTERS // len(lengths))


def _commonest(keys: Array) -> Array:
    texts = np.zeros(1 << FEATURE_BITS, np.int32)
    for start in range(0, len(keys), _BLOCK):
        np.add.at(texts, keys[start : start + _BLOCK], np.int32(1))
    candidates = np.flatnonzero(texts >= min(_LEAST_TEXTS, texts.max()))
    kept = np.argsort(-texts[candidates], kind="stable")[:MAX_FEATURES]
    return candidates[kept].astype(np.uint32)


def _presence_matrix(keys: Array, ends: Array, vocabulary: Array) -> Any:
    """Return a row for each example and a column for each of `vocabulary`. Overwrites `keys`."""
    columns_from_1 = np.zeros(1 << FEATURE_BITS, np.int32)
    columns_from_1[vocabulary] = np.arange(1, len(vocabulary) + 1)
    kept_ends = np.zeros(len(ends), np.int32)
    for first, stop in _row_blocks(ends):
        columns = columns_from_1[keys[ends[first] : ends[stop]]]
        kept_before = np.concatenate([[0], np.cumsum(columns > 0)])
        kept_ends[first : stop + 1] = (
            kept_ends[first] + kept_before[ends[first : stop + 1] - ends[first]]
        )
        keys[kept_ends[first] : kept_ends[stop]] = columns[columns > 0] - 1
    del columns_from_1
    indices = keys[: kept_ends[-1]]
    shape = len(ends) - 1, len(vocabulary)
    return csr_matrix((np.empty(len(indices), np.float32), indices, kept_ends), shape)


def _row_blocks(ends: Array) -> Iterator[tuple[int, int]]:
    rows = len(ends) - 1
    step = max(1, rows * _BLOCK // max(1, int(ends[-1])))
    return ((first, min(first + step, rows)) for first in range(0, rows, step))
