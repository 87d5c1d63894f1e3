"""Where the counts are kept. Both stores charge every key or none."""

import threading
import time
from collections import OrderedDict
from collections.abc import Callable, Sequence
from hashlib import blake2b
from importlib.resources import files

from detection.limits.algorithms import STEPS, State
from detection.limits.definitions import Charge, Outcome

Clock = Callable[[], float]

_REDIS_TIMEOUT = 0.25
_LONGEST_PLAIN_KEY = 64


class StoreUnavailableError(Exception):
    pass


def _digest(key: str) -> str:
    return blake2b(key.encode(errors="surrogatepass"), digest_size=16).hexdigest()


class MemoryStore:
    """Counts for one process. Past `max_keys`, the key seen longest ago is forgotten."""

    def __init__(self, clock: Clock | None, max_keys: int) -> None:
        self._clock = clock or time.monotonic
        self._max_keys = max_keys
        self._lock = threading.Lock()
        self._states: OrderedDict[object, tuple[float, State]] = OrderedDict()

    def charge(self, charges: Sequence[Charge], commit: bool) -> list[Outcome]:
        outcomes, updates = [], []
        with self._lock:
            now = self._clock()
            for key, limit, cost in charges:
                short_key = key if len(key) <= _LONGEST_PLAIN_KEY else _digest(key)
                name = (short_key, limit.algorithm, limit.count, limit.period, limit.burst)
                state: State = ()
                if stored := self._states.get(name):
                    state = stored[1]
                    # Also when refused: a flood of other keys must not free this one.
                    self._states.move_to_end(name)
                room, wait, state = STEPS[limit.algorithm](state, now, limit, cost)
                commit = commit and not wait
                outcomes.append(Outcome(room, wait))
                updates.append((name, (now + limit.lifetime, state)))
            if commit:
                self._states.update(updates)
                self._evict(now, at_most=len(updates) + 1)
        return outcomes

    def _evict(self, now: float, at_most: int) -> None:
        for _ in range(at_most):
            oldest = next(iter(self._states.values()))
            if oldest[0] > now and len(self._states) <= self._max_keys:
                return
            self._states.popitem(last=False)


class RedisStore:
    """Counts for every process, on Redis's clock so that hosts' clocks need not agree."""

    def __init__(self, url: str, clock: Clock | None) -> None:
        # Imported here to keep it out of the start-up of a service without Redis.
        import redis
        from redis.backoff import NoBackoff
        from redis.retry import Retry

        self._clock = clock
        self._errors = (redis.RedisError, OSError)
        # No retries: one whose first try did run would charge twice.
        client = redis.Redis.from_url(
            url,
            socket_timeout=_REDIS_TIMEOUT,
            socket_connect_timeout=_REDIS_TIMEOUT,
            retry=Retry(NoBackoff(), 0),
        )
        self._script = client.register_script(
            files("detection.limits").joinpath("charge.lua").read_text("utf-8")
        )

    def charge(self, charges: Sequence[Charge], commit: bool) -> list[Outcome]:
        keys = []
        arguments: list[str | float] = [int(commit), self._clock() if self._clock else ""]
        for key, limit, cost in charges:
            # Hashed, so that Redis holds no user's name or address.
            rule = f"{limit.algorithm}:{limit.count}:{limit.period:g}"
            if limit.burst:
                rule += f":{limit.burst}"
            keys.append(f"wordguard:limit:{rule}:{_digest(key)}")
            arguments += (limit.algorithm, limit.count, limit.period, cost)
            arguments += (limit.capacity, limit.lifetime)
        try:
            numbers = [float(number) for number in self._script(keys, arguments)]
        except self._errors as error:
            raise StoreUnavailableError(str(error)) from error
        return list(map(Outcome, numbers[::2], numbers[1::2]))
