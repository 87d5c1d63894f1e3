"""Rate limits with a cost per hit, counted in memory or shared through Redis.

`algorithms.py` and `charge.lua` hold the same four algorithms, and one test suite runs
on both. A refused hit costs nothing. Nothing here imports Django.
"""

from detection.limits.definitions import ALGORITHMS, BUCKETS, MAX_COUNT, Charge, Decision, Limit
from detection.limits.limiter import Limiter

__all__ = ["ALGORITHMS", "BUCKETS", "MAX_COUNT", "Charge", "Decision", "Limit", "Limiter"]
