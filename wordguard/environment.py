"""Reading settings from the environment, with errors that name the variable."""

import logging
import os
import zoneinfo
from pathlib import Path
from typing import Any

import environ
from django.core.exceptions import ImproperlyConfigured

_FLAGS = ("true", "on", "yes", "1", "false", "off", "no", "0")
_EXPECTED = {int: "a whole number", float: "a number"}


class Environment(environ.Env):
    def get_value(self, var: str, cast: Any = None, *args: Any, **kwargs: Any) -> Any:
        given = os.environ.get(var)
        # The library takes any word that it does not know, a misspelt "true" too, for false.
        if cast is bool and given and given.strip().lower() not in _FLAGS:
            raise ImproperlyConfigured(f'{var} must be true or false, not "{given}".')
        try:
            return super().get_value(var, cast, *args, **kwargs)
        except ValueError:
            expected = _EXPECTED.get(cast, "valid")
            raise ImproperlyConfigured(f'{var} must be {expected}, not "{given}".') from None

    def read_file(self, path: Path) -> None:
        """What the environment itself sets wins."""
        if path.is_file():
            self.read_env(path, encoding="utf-8-sig")

    def time_zone(self, var: str) -> str:
        name = self.str(var, "") or "UTC"
        try:
            return zoneinfo.ZoneInfo(name).key
        except (zoneinfo.ZoneInfoNotFoundError, ValueError, OSError):
            message = f'{var} must be a time zone such as Asia/Shanghai, not "{name}".'
            raise ImproperlyConfigured(message) from None

    def log_level(self, var: str) -> int:
        name = self.str(var, "") or "warning"
        try:
            return logging.getLevelNamesMapping()[name.upper()]
        except KeyError:
            message = f'{var} must be debug, info, warning or error, not "{name}".'
            raise ImproperlyConfigured(message) from None
