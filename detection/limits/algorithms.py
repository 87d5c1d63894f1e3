"""The four algorithms as pure functions. `charge.lua` mirrors them: change both.

Each takes a key's state (empty when new) and gives the room before the hit, the seconds
until the hit fits (0 when it does), and the state to keep if the hit is charged.
"""

from collections.abc import Callable

from detection.limits.definitions import Limit

State = tuple[float, ...]
Step = tuple[float, float, State]

# Rounding must not refuse a hit that arrives exactly on time.
EPSILON = 1e-6
# Hits this close together share an entry, so a key's size does not grow with its limit.
_SLOTS_PER_WINDOW = 60


def fixed_window(state: State, now: float, limit: Limit, cost: int) -> Step:
    """Count in a window that its first hit opens. State: the window's end, and its hits."""
    end, used = state if state and now < state[0] else (now + limit.period, 0)
    room = limit.count - used
    return room, 0 if cost <= room else end - now, (end, used + cost)


def sliding_window(state: State, now: float, limit: Limit, cost: int) -> Step:
    """Count the last period's hits. State: (expiry time, hits) pairs, oldest first."""
    while state and state[0] <= now:
        state = state[2:]
    room = limit.count - sum(state[1::2])
    freed, wait, index = room, 0.0, 0
    while freed < cost:
        wait = state[index] - now
        freed += state[index + 1]
        index += 2
    leaves = now + limit.period
    slot = limit.period / _SLOTS_PER_WINDOW
    if state and state[-2] // slot == leaves // slot:
        return room, wait, (*state[:-2], leaves, state[-1] + cost)
    return room, wait, (*state, leaves, cost)


def bucket(state: State, now: float, limit: Limit, cost: int) -> Step:
    """Count in a bucket that drains evenly. State: when the level was taken, and the level.

    The two buckets differ only in capacity. A cost larger than the bucket enters once it is
    empty, and later hits wait until that has drained.
    """
    rate, size = limit.count / limit.period, limit.capacity
    level = max(0, state[1] - max(0, now - state[0]) * rate) if state else 0
    room = size - level
    short = min(cost, size) - room
    return room, short / rate if short > EPSILON else 0, (now, level + cost)


STEPS: dict[str, Callable[[State, float, Limit, int], Step]] = {
    "fixed_window": fixed_window,
    "sliding_window": sliding_window,
    "token_bucket": bucket,
    "leaky_bucket": bucket,
}
