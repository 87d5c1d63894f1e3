"""Reads a word file to its end before anything is saved.

So a file that is broken or too long is refused without taking the writers' lock, and a date
such as 25/03/2031 in the last row can settle how 01/02/2031 in the first is read.
"""

import marshal
from collections import defaultdict
from collections.abc import Iterator
from itertools import islice
from typing import IO

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from lexicon.files import FileError, Row, Table
from lexicon.files.dates import date_order_shown
from lexicon.files.flags import advice
from lexicon.files.terminal import Progress
from lexicon.models import DEFAULT_LIST
from lexicon.services import MAX_IMPORT_ROWS
from lexicon.services.validation import check_text

_PAGE = 1000
_MAX_LISTS = 1000
# Past every field's limit, so a cell that is cut here is still refused as too long.
_MAX_CELL_LENGTH = 600

_Packed = tuple[int, dict[str, str], str, int]


class StagedRows:
    """Keeps a table's rows in a temporary file, grouped by list or all under `list_name`."""

    def __init__(
        self, table: Table, list_name: str | None, scratch: IO[bytes], progress: Progress
    ) -> None:
        self.count = 0
        self._list_name = list_name
        self._scratch = scratch
        self._pages: dict[str, list[tuple[int, int]]] = {} if list_name is None else {list_name: []}
        self._date_orders: set[str | None] = set()
        rows = map(self._pack, table)
        while page := list(islice(rows, _PAGE)):
            is_first = not self.count
            self.count += len(page)
            if self.count > MAX_IMPORT_ROWS or (
                is_first and table.holds_more_than(MAX_IMPORT_ROWS, first_line=page[0][0])
            ):
                message = _("An import holds at most %(limit)s rows. Split the file.")
                raise FileError(message % {"limit": f"{MAX_IMPORT_ROWS:,}"})
            self._store(page)
            progress(_("Reading"), table.progress)

    @property
    def list_names(self) -> list[str]:
        return list(self._pages)

    @property
    def date_order(self) -> str | None:
        shown = self._date_orders - {None}
        return shown.pop() if len(shown) == 1 else None

    def rows(self, list_name: str) -> Iterator[Row]:
        for start, size in self._pages[list_name]:
            self._scratch.seek(start)
            yield from map(Row._make, marshal.loads(self._scratch.read(size)))

    def _pack(self, row: Row) -> _Packed:
        values = {name: str(cell.strip()[:_MAX_CELL_LENGTH]) for name, cell in row.values.items()}
        if expiry := values.get("expires_at"):
            self._date_orders.add(date_order_shown(expiry))
        error = row.error
        if not error and len(values["text"]) == _MAX_CELL_LENGTH:
            try:
                check_text({"text": row.values["text"], "match": "auto"})  # names the true length
            except ValidationError as refusal:
                error = " ".join(refusal.messages)
        return row.line, values, error, row.item

    def _store(self, page: list[_Packed]) -> None:
        by_list: dict[str, list[_Packed]] = defaultdict(list)
        if self._list_name is None:
            for row in page:
                by_list[row[1].get("list") or DEFAULT_LIST].append(row)
        else:
            by_list[self._list_name] = page
        for name, rows in by_list.items():
            span = self._scratch.tell(), self._scratch.write(marshal.dumps(rows))
            self._pages.setdefault(name, []).append(span)
        if len(self._pages) > _MAX_LISTS:
            message = advice(_("The file names more than %(limit)d lists. Choose one (--list)."))
            raise FileError(message % {"limit": _MAX_LISTS})
