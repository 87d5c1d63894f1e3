"""Reads a word file to its end before anything is saved.

So a file that is broken or too long is refused without taking the writers' lock, and a date
such as 25/03/2031 in the last row can settle how 01/02/2031 in the first is read.
"""

import marshal
from collections.abc import Iterator
from itertools import islice
from typing import IO

from django.utils.translation import gettext as _

from lexicon.files import FileError, Row, Table
from lexicon.files.dates import date_order_shown
from lexicon.files.terminal import Progress
from lexicon.services.importing import MAX_IMPORT_ROWS

_PAGE = 1000
_MAX_LISTS = 100
# Past every field's limit, so a cell that is cut here is still refused as too long.
_MAX_CELL_LENGTH = 2000


class StagedRows:
    """A table's rows, kept in a scratch file."""

    def __init__(self, table: Table, scratch: IO[bytes], progress: Progress) -> None:
        self._scratch = scratch
        self._page_sizes: list[int] = []
        self._date_orders: set[str | None] = set()
        self.count = 0
        self.list_names: dict[str, None] = {}
        rows = map(self._pack, table)
        while page := list(islice(rows, _PAGE)):
            self.count += len(page)
            if self.count > MAX_IMPORT_ROWS:
                message = _("An import holds at most %(limit)s rows. Split the file.")
                raise FileError(message % {"limit": f"{MAX_IMPORT_ROWS:,}"})
            self._page_sizes.append(scratch.write(marshal.dumps(page)))
            progress(_("Reading"), table.progress)
        if not self.count:
            raise FileError(_("The file holds no words."))

    @property
    def date_order(self) -> str | None:
        shown = self._date_orders - {None}
        return shown.pop() if len(shown) == 1 else None

    def check_list_count(self) -> None:
        if len(self.list_names) > _MAX_LISTS:
            message = _("The file names more than %(limit)d lists. Choose one (--list).")
            raise FileError(message % {"limit": _MAX_LISTS})

    def _pack(self, row: Row) -> tuple[int, dict[str, str], str, int]:
        values = {name: str(cell.strip()[:_MAX_CELL_LENGTH]) for name, cell in row.values.items()}
        if expiry := values.get("expires_at"):
            self._date_orders.add(date_order_shown(expiry))
        if len(self.list_names) <= _MAX_LISTS:
            self.list_names[values.get("list", "")] = None
        return row.line, values, row.error, row.item

    def __iter__(self) -> Iterator[Row]:
        self._scratch.seek(0)
        for size in self._page_sizes:
            yield from map(Row._make, marshal.loads(self._scratch.read(size)))
