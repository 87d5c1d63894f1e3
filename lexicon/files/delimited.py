"""Splits lines into cells, as csv and tsv files have them."""

import csv
from collections import deque
from collections.abc import Iterable, Iterator

from django.utils.translation import gettext as _

from lexicon.files.records import MAX_ROW_LENGTH, Cells, FileError, Unreadable

SEPARATORS = (",", "\t", ";", "|", "，", "；")
# A quoted cell that runs on past the longest text that can be checked was never closed.
_MAX_QUOTED_LENGTH = 2_100_000
_MAX_CELLS = 16_384

csv.field_size_limit(max(csv.field_size_limit(), MAX_ROW_LENGTH))


class _LineFeed:
    """Feeds the csv reader, and can give it again the lines that an open quote swallowed."""

    def __init__(self, lines: Iterable[str], separator: str) -> None:
        self._lines = iter(lines)
        self._separator = separator
        self._again: deque[str] = deque()
        self._repeat_budget = 4 * _MAX_QUOTED_LENGTH
        self.taken: list[str] = []
        self._taken_length = 0

    def __iter__(self) -> "_LineFeed":
        return self

    def __next__(self) -> str:
        line = self._again.popleft() if self._again else next(self._lines)
        if len(line) > _MAX_CELLS and _count_unquoted(line, self._separator) > _MAX_CELLS:
            line = Unreadable(_("It has more than %(limit)d columns.") % {"limit": _MAX_CELLS})
        runs_on = self._taken_length > _MAX_QUOTED_LENGTH
        self.taken.append(line)
        self._taken_length += len(line)
        if runs_on or isinstance(line, Unreadable):
            raise csv.Error
        return line

    def start_row(self) -> None:
        self._repeat_budget += self._taken_length // 2
        self.taken = []
        self._taken_length = 0

    def keep_first_line_only(self) -> bool:
        """False once so much was read twice that going on would take quadratic time."""
        self._again.extendleft(reversed(self.taken[1:]))
        self._repeat_budget -= self._taken_length
        del self.taken[1:]
        self._taken_length = len(self.taken[0])
        return self._repeat_budget > 0


def _count_unquoted(line: str, separator: str) -> int:
    count = line.count(separator)
    first, last = line.find('"'), line.rfind('"')
    return count - line.count(separator, first, last) if first < last else count


def read_cells(lines: Iterable[str], separator: str, *, padded: bool = False) -> Iterator[Cells]:
    """Each row with the number of its first line. ``padded``: a space follows each separator."""
    feed = _LineFeed(lines, separator)
    reader = csv.reader(feed, delimiter=separator, skipinitialspace=padded, strict=True)
    number = 1
    while True:
        feed.start_row()
        try:
            yield number, next(reader)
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
    cells = line.rstrip("\r\n").split(separator)
    if any(cell.startswith('"') and cell.count('"') % 2 for cell in cells):
        return Unreadable(_("A quotation mark opens a cell and is not closed at its end."))
    return [_unquote(cell) for cell in cells]


def _unquote(cell: str) -> str:
    bare = cell.strip()
    return bare[1:-1].replace('""', '"') if len(bare) > 1 and bare[0] == bare[-1] == '"' else cell
