"""The limiter: Redis when it is set and answers, this process's memory otherwise."""

import logging
import math
import sys
import time
from collections import Counter
from collections.abc import Sequence

from detection.limits.algorithms import EPSILON
from detection.limits.definitions import Charge, Decision, Limit, Outcome
from detection.limits.stores import Clock, MemoryStore, RedisStore, StoreUnavailableError

logger = logging.getLogger(__name__)

_REDIS_RETRY_SECONDS = 2.0


class Limiter:
    """Charges hits to limits. It is safe across threads and forks. Tests pass a `clock`."""

    def __init__(
        self, redis_url: str | None = None, *, clock: Clock | None = None, max_keys: int = 100_000
    ) -> None:
        self._memory = MemoryStore(clock, max_keys)
        self._redis = RedisStore(redis_url, clock) if redis_url else None
        self._retry_redis_at = 0.0

    @property
    def shared(self) -> bool:
        """Whether Redis is set, and answered when last asked."""
        return self._redis is not None and not self._retry_redis_at

    def hit(self, key: str, limit: Limit, cost: int = 1) -> Decision:
        return self._decide([Charge(key, limit, cost)], commit=True)

    def peek(self, key: str, limit: Limit, cost: int = 1) -> Decision:
        """Return what `hit` would answer, without charging."""
        return self._decide([Charge(key, limit, cost)], commit=False)

    def hit_all(self, charges: Sequence[Charge]) -> Decision:
        """Make every charge or none, in one step. Charges to the same key add up."""
        if not charges:
            return Decision(True, sys.maxsize, 0.0, "")
        if len(charges) > 1:
            costs: Counter[tuple[str, Limit]] = Counter()
            for key, limit, cost in charges:
                costs[key, limit] += cost
            charges = [Charge(key, limit, cost) for (key, limit), cost in costs.items()]
        return self._decide(charges, commit=True)

    def _decide(self, charges: Sequence[Charge], commit: bool) -> Decision:
        for key, limit, cost in charges:
            if cost < 0:
                raise ValueError("A hit's cost cannot be negative.")
            if cost > limit.max_cost:
                return Decision(False, 0, math.inf, key)
        decisions = [
            Decision(not wait, max(0, int(room + EPSILON) - (0 if wait else cost)), wait, key)
            for (key, _, cost), (room, wait) in zip(
                charges, self._charge(charges, commit), strict=True
            )
        ]
        if len(decisions) == 1:
            return decisions[0]
        return max(decisions, key=lambda decision: (decision.retry_after, -decision.remaining))

    def _charge(self, charges: Sequence[Charge], commit: bool) -> list[Outcome]:
        if self._redis is None or time.monotonic() < self._retry_redis_at:
            return self._memory.charge(charges, commit)
        was_down = bool(self._retry_redis_at)
        if was_down:
            # Only this thread risks the time-out; the others stay on memory meanwhile.
            self._retry_redis_at = time.monotonic() + _REDIS_RETRY_SECONDS
        try:
            outcomes = self._redis.charge(charges, commit)
        except StoreUnavailableError as error:
            self._retry_redis_at = time.monotonic() + _REDIS_RETRY_SECONDS
            if not was_down:
                logger.warning("Redis is down, so each process counts its own limits: %s", error)
            return self._memory.charge(charges, commit)
        if was_down:
            self._retry_redis_at = 0.0
            logger.info("Redis is back, and rate limits are shared again.")
        return outcomes
