"""The sampled texts that wait in this process's memory to be written."""

import random
import threading
from operator import attrgetter
from typing import NamedTuple

MAX_WAITING = 1000


class WaitingText(NamedTuple):
    """The fields of a `SampledText`, which is much slower to make."""

    received: float  # in seconds since the epoch
    client_id: int | None
    request_id: str | int | None
    user: str
    ip: str | None
    text: str
    is_truncated: bool
    text_format: str
    policy: str
    action: str
    rate: float


class Reservoir:
    """Keeps a uniform random choice of at most `MAX_WAITING` of the texts that it is offered."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._texts: list[WaitingText] = []
        self._offered = 0

    def offer(self, text: WaitingText) -> None:
        with self._lock:
            self._offered += 1
            if len(self._texts) < MAX_WAITING:
                self._texts.append(text)
            elif (place := random.randrange(self._offered)) < MAX_WAITING:
                self._texts[place] = text

    def take(self) -> list[WaitingText]:
        """Remove and return the texts, oldest first, with rates that allow for those dropped."""
        with self._lock:
            texts, offered = self._texts, self._offered
            self._texts, self._offered = [], 0
        texts.sort(key=attrgetter("received"))
        return [text._replace(rate=text.rate * len(texts) / offered) for text in texts]


waiting = Reservoir()
