"""Reading settings from the environment, with errors that name the variable."""

import codecs
import io
import logging
import math
import os
import re
import zoneinfo
from pathlib import Path
from typing import Any

import environ
from django.core.exceptions import ImproperlyConfigured

_FLAGS = {
    **dict.fromkeys(("true", "on", "yes", "1"), True),
    **dict.fromkeys(("false", "off", "no", "0", ""), False),
}
_SPACED_NAME = re.compile(r"^[ \t]*((?:export )?\w+)[ \t]*=[ \t]*", re.MULTILINE)
# A hundred years. Much more would overflow a date.
_MAX_BY_UNIT = {"DAYS": 36_500, "MINUTES": 36_500 * 24 * 60}


class Environment(environ.Env):
    def get_value(
        self, var: str, cast: Any = None, default: Any = None, parse_default: bool = False
    ) -> Any:
        """Parse strictly. The library reads "ture" as false, "500ms" as 500, "$ecret" as unset."""
        given = os.environ.get(var)
        if given is None:
            return default
        if given.startswith("$"):
            given = os.environ.get(given[1:], given)
        if cast is bool:
            return _flag(var, given)
        if cast in (int, float):
            return _number(var, given, cast) if given.strip() else default
        if cast is list:
            return given.replace(",", " ").split() or default
        return self.parse_value(given, cast)

    def positive(self, var: str, default: int) -> int:
        if (number := self.int(var, default)) < 1:
            raise ImproperlyConfigured(f"{var} must be at least 1.")
        return int(number)

    def read_file(self, path: Path) -> None:
        """Read a file of variables. Those that the environment sets keep their values."""
        if not path.is_file():
            return
        data = path.read_bytes()
        try:
            text = data.decode("utf-16" if data.startswith(codecs.BOM_UTF16) else "utf-8-sig")
        except UnicodeDecodeError:
            raise ImproperlyConfigured(f"Save {path} as UTF-8.") from None
        # The library would skip NAME = value, and log that line with its secret.
        self.read_env(io.StringIO(_SPACED_NAME.sub(r"\1=", text)))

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


def _flag(var: str, given: str) -> bool:
    try:
        return _FLAGS[given.strip().lower()]
    except KeyError:
        raise ImproperlyConfigured(f'{var} must be true or false, not "{given}".') from None


def _number(var: str, given: str, cast: type[int] | type[float]) -> float:
    try:
        number = cast(given.replace(",", ".") if cast is float else given)
    except ValueError:
        number = math.nan
    # A negative retention would delete everything.
    if not 0 <= number < math.inf:
        kind = "a whole number" if cast is int else "a number"
        raise ImproperlyConfigured(f'{var} must be {kind}, 0 or more, not "{given}".')
    if number > (most := _MAX_BY_UNIT.get(var.rpartition("_")[2], math.inf)):
        raise ImproperlyConfigured(f"{var} must be at most {most}.")
    return number
