"""Writes tables that open correctly in a spreadsheet and never run as formulas."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from tempfile import TemporaryFile

from lexicon.files.decoding import read_blocks
from lexicon.files.formulas import guard_formula

MAX_SHEET_ROWS = 1_048_575
CONTENT_TYPES = {
    "txt": "text/plain; charset=utf-8",
    "csv": "text/csv; charset=utf-8",
    "tsv": "text/tab-separated-values; charset=utf-8",
    "json": "application/json",
    "jsonl": "application/x-ndjson",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
# What XML cannot hold or would alter, and text that only looks like Excel's escape for it.
_NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")


def write_delimited(
    header: Sequence[str], rows: Iterable[Sequence[str]], separator: str = ","
) -> Iterator[bytes]:
    # Without the byte-order mark, Excel reads UTF-8 as the local code page.
    yield "\ufeff".encode()
    remaining = chain([header], rows)
    while page := list(islice(remaining, 500)):
        text = io.StringIO()
        guarded = ([guard_formula(cell, separator) for cell in row] for row in page)
        csv.writer(text, delimiter=separator).writerows(guarded)
        yield text.getvalue().encode()


def write_xlsx(header: Sequence[str], rows: Iterable[Sequence[str]]) -> Iterator[bytes]:
    """Write each cell as text. The first column is formatted so too, to keep a 007 typed later."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    workbook = Workbook(write_only=True)
    sheet = workbook.create_sheet("words")
    sheet.freeze_panes = "A2"
    sheet.column_dimensions["A"].number_format = "@"
    for letter, name in zip("ABCDEFGHIJKLMNOPQRSTUVWXYZ", header, strict=False):
        sheet.column_dimensions[letter].width = 28 if letter == "A" or len(name) > 9 else 12

    def cell(value: str, is_first: bool) -> object:
        value = _NEEDS_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", value)
        if not is_first and not value.startswith(("=", "#")):
            return value or None
        text = WriteOnlyCell(sheet, value)
        text.data_type, text.number_format = "s", "@"
        return text

    for row in chain([header], rows):
        sheet.append([cell(value, place == 0) for place, value in enumerate(row)])
    with TemporaryFile() as file:
        workbook.save(file)
        file.seek(0)
        yield from read_blocks(file)
