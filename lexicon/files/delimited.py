"""Splits lines into cells, as csv and tsv files have them."""

import csv
import re
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import suppress

from django.utils.translation import gettext as _

from lexicon.files.records import MAX_COLUMNS, MAX_ROW_LENGTH, Cells, FileError, Unreadable

SEPARATORS = (",", "\t", ";", "|", "，", "；")
# A quoted cell that runs on past the longest text that can be checked was never closed.
_MAX_QUOTED_LENGTH = 2_100_000

csv.field_size_limit(max(csv.field_size_limit(), MAX_ROW_LENGTH))


class _LineFeed:
    """Feeds the csv reader, and can give it again the lines after an unclosed quote."""

    def __init__(self, lines: Iterable[str], separator: str, padded: bool) -> None:
        self._lines = iter(lines)
        self._separator = separator
        self._padded = padded
        self._again: deque[str] = deque()
        self._repeat_budget = 4 * _MAX_QUOTED_LENGTH
        self.taken: list[str] = []
        self._taken_length = 0

    def __iter__(self) -> "_LineFeed":
        return self

    def __next__(self) -> str:
        line = self._again.popleft() if self._again else next(self._lines)
        if len(line) > MAX_COLUMNS and self._is_too_wide(line):
            line = _too_wide()
        runs_on = self._taken_length > _MAX_QUOTED_LENGTH
        self.taken.append(line)
        self._taken_length += len(line)
        if runs_on or isinstance(line, Unreadable):
            raise csv.Error
        return line

    def _is_too_wide(self, line: str) -> bool:
        """Say whether a line has too many cells, without parsing it: cells take much memory."""
        if line.count(self._separator) < MAX_COLUMNS:
            return False
        mark, padding = re.escape(self._separator), " *+" if self._padded else ""
        cell = f'(?:{padding}"(?:[^"]++|"")*+"?)?+[^{mark}]*+{mark}'
        # A row's later lines start inside a quoted cell.
        return bool(re.match(f"(?:{cell}){{{MAX_COLUMNS}}}", f'"{line}' if self.taken else line))

    def start_row(self) -> None:
        self._repeat_budget += self._taken_length // 2
        self.taken = []
        self._taken_length = 0

    def keep_first_line_only(self) -> bool:
        """Put back all but the first line. Return False once that would take quadratic time."""
        self._again.extendleft(reversed(self.taken[1:]))
        self._repeat_budget -= self._taken_length
        del self.taken[1:]
        self._taken_length = len(self.taken[0])
        return self._repeat_budget > 0


def _too_wide() -> Unreadable:
    return Unreadable(_("It has more than %(limit)d columns.") % {"limit": MAX_COLUMNS})


def read_cells(lines: Iterable[str], separator: str, *, padded: bool = False) -> Iterator[Cells]:
    """Yield each row with its first line's number. ``padded``: a space follows each separator."""
    feed = _LineFeed(lines, separator, padded)
    reader = csv.reader(feed, delimiter=separator, skipinitialspace=padded, strict=True)
    number = 1
    while True:
        feed.start_row()
        try:
            cells = next(reader)
            yield number, cells if len(cells) <= MAX_COLUMNS else _too_wide()
        except StopIteration:
            return
        except csv.Error:
            if len(feed.taken) > 1 and not feed.keep_first_line_only():
                raise FileError(
                    _("Too many quotation marks are never closed, as on line %(line)d.")
                    % {"line": number}
                ) from None
            yield number, _read_loosely(feed.taken[0], separator)
        number += len(feed.taken)


def _read_loosely(line: str, separator: str) -> list[str] | Unreadable:
    """Read a line whose quotes are part of its text, such as ``7,"no" he said``."""
    if isinstance(line, Unreadable):
        return line
    cells = line.rstrip("\r\n").split(separator, MAX_COLUMNS)
    if len(cells) > MAX_COLUMNS:
        return _too_wide()
    if '\\"' in line:  # as MySQL and Spark write a quotation mark
        with suppress(csv.Error):
            return next(csv.reader([line], delimiter=separator, escapechar="\\", strict=True))
    # Most programs that write tabs quote nothing.
    if separator != "\t" and any(cell.startswith('"') and cell.count('"') % 2 for cell in cells):
        return Unreadable(_("A quotation mark opens a cell and is not closed at its end."))
    return [_unquote(cell) for cell in cells]


def _unquote(cell: str) -> str:
    bare = cell.strip()
    return bare[1:-1].replace('""', '"') if len(bare) > 1 and bare[0] == bare[-1] == '"' else cell
