"""The numbers that make one version of the scorer, and the form in which they are stored."""

import math
import sys
from array import array
from typing import NamedTuple

from detection.engine.constants import FEATURE_BITS

# The formats that this release can read. Each names the features and the layout of the table.
FORMATS = ("ngrams-1",)
_BYTES_PER_FEATURE = 12
_DAMAGED = "Its numbers are damaged."


class UnreadableWeights(ValueError):
    pass


class Weights(NamedTuple):
    """A linear model. A passage whose known features are F has the margin

        bias + sum(coefficients[F] * scales[F]) / sqrt(smoothing + sum(scales[F] ** 2))

    A short passage of a longer text loses `penalty`, because a text has many of them and one
    will score high by chance. The score is the logistic function of `slope * margin + offset`,
    for the text's highest margin.
    """

    keys: "array[int]"
    scales: "array[float]"
    coefficients: "array[float]"
    bias: float
    smoothing: float
    penalty: float
    slope: float = 1.0
    offset: float = 0.0

    def numbers(self) -> dict[str, float]:
        return {name: getattr(self, name) for name in self._fields[3:]}

    def table(self) -> bytes:
        """Return the keys, then the scales, then the coefficients: 32 bits each, little-endian."""
        words = array("I", self.keys.tobytes() + self.scales.tobytes())
        words.frombytes(self.coefficients.tobytes())
        return _little_endian(words).tobytes()

    @classmethod
    def read(cls, format: str, table: bytes, numbers: dict[str, float]) -> "Weights":
        if format not in FORMATS:
            raise UnreadableWeights(f'Its format "{format}" is from a later release.')
        if len(table) % _BYTES_PER_FEATURE or numbers.keys() != set(cls._fields[3:]):
            raise UnreadableWeights(_DAMAGED)
        native, size = _little_endian(array("I", table)).tobytes(), len(table) // 3
        scales, coefficients = array("f", native[size : 2 * size]), array("f", native[2 * size :])
        values = [*numbers.values(), sum(scales), sum(coefficients)]
        is_finite = all(isinstance(value, int | float) and math.isfinite(value) for value in values)
        keys = array("I", native[:size])
        if not is_finite or numbers["smoothing"] <= 0 or max(keys, default=0) >> FEATURE_BITS:
            raise UnreadableWeights(_DAMAGED)
        return cls(keys, scales, coefficients, **numbers)


def _little_endian(words: "array[int]") -> "array[int]":
    if sys.byteorder == "big":
        words.byteswap()
    return words
