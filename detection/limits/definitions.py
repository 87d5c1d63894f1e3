"""What a limit is, what is charged to it, and the answer."""

import re
from dataclasses import dataclass
from typing import NamedTuple, Self

BUCKETS = ("token_bucket", "leaky_bucket")
ALGORITHMS = ("fixed_window", "sliding_window", *BUCKETS)
MAX_COUNT = 1_000_000_000

_LEAKY_BURST_SHARE = 0.1
_MAX_PERIOD = 366 * 86400
_UNIT_SECONDS = {
    **dict.fromkeys(["s", "sec", "secs", "second", "seconds"], 1),
    **dict.fromkeys(["m", "min", "mins", "minute", "minutes"], 60),
    **dict.fromkeys(["h", "hr", "hour", "hours"], 3600),
    **dict.fromkeys(["d", "day", "days"], 86400),
}
_RATE = re.compile(r"([0-9]{1,12}) */ *([0-9]{0,12}) *([a-z]+)")


@dataclass(frozen=True, slots=True)
class Limit:
    """`count` hits in `period` seconds. `burst` replaces a bucket's default capacity."""

    count: int
    period: float
    algorithm: str = "token_bucket"
    burst: int | None = None

    def __post_init__(self) -> None:
        if self.algorithm not in ALGORITHMS:
            raise ValueError(
                f'Algorithm "{self.algorithm}" does not exist. Use one of: {", ".join(ALGORITHMS)}.'
            )
        if not 1 <= self.count <= MAX_COUNT:
            raise ValueError(f"A rate's count must be from 1 to {MAX_COUNT:,}.")
        if not 0 < self.period <= _MAX_PERIOD:
            raise ValueError("A rate's period must be longer than zero and at most 366 days.")
        if self.burst is not None and not (self.algorithm in BUCKETS and self.burst >= 1):
            raise ValueError(f"A burst must be at least 1, and needs {' or '.join(BUCKETS)}.")

    @property
    def capacity(self) -> float:
        """The most single hits that are admitted at once."""
        if self.burst:
            return self.burst
        if self.algorithm == "leaky_bucket":
            return max(1, self.count * _LEAKY_BURST_SHARE)
        return self.count

    @property
    def max_cost(self) -> int:
        """The largest cost of one hit that can ever be admitted."""
        return max(self.count, self.burst) if self.burst else self.count

    @property
    def lifetime(self) -> float:
        """The seconds for which a key's state is kept: as long as a full bucket takes to drain."""
        return min(self.period * self.max_cost / self.count, _MAX_PERIOD)

    @classmethod
    def parse(cls, rate: str, algorithm: str = "token_bucket", burst: int | None = None) -> Self:
        """Read `100/min` or `20/10s`; raise ValueError with the reason."""
        match = _RATE.fullmatch(rate.strip().lower())
        if not match or match[3] not in _UNIT_SECONDS:
            raise ValueError(
                f'"{rate}" is not a rate. Write it as 5/s, 100/min, 1000/hour, 10000/day or 20/10s.'
            )
        return cls(int(match[1]), int(match[2] or 1) * _UNIT_SECONDS[match[3]], algorithm, burst)


class Charge(NamedTuple):
    key: str
    limit: Limit
    cost: int = 1


class Decision(NamedTuple):
    """Says whether a hit is allowed.

    `key` is the charge that waits longest or, when allowed, has the least room left.
    `retry_after` is in seconds, and infinite when the cost is more than `Limit.max_cost`.
    """

    allowed: bool
    remaining: int
    retry_after: float
    key: str


class Outcome(NamedTuple):
    """A store's answer for one charge: the room before it, and its wait (0 if it fits)."""

    room: float
    wait: float
