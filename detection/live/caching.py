"""Small tables that every process keeps in memory."""

import threading
from collections.abc import Callable
from typing import Generic, TypeVar

Value = TypeVar("Value")


class Cached(Generic[Value]):
    """Holds a value, loaded on first use and at `reload`. A failed reload keeps the old one."""

    def __init__(self, load: Callable[[], Value]) -> None:
        self._load = load
        self._value: Value | None = None
        # Without it a slow reload could overwrite a later one, and bring a revoked key back.
        self._reloading = threading.Lock()

    def get(self) -> Value:
        value = self._value
        return self.reload() if value is None else value

    def peek(self) -> Value | None:
        """Return the value if it is loaded. Unlike `get`, this never waits for the database."""
        return self._value

    def reload(self) -> Value:
        with self._reloading:
            value = self._value = self._load()
        return value

    def forget(self) -> None:
        self._value = None
