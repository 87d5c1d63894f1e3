"""Works out which sheet of a workbook to read."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from lexicon.files.flags import advice
from lexicon.files.headers import find_header
from lexicon.files.layouts import Layout, named_rows, sample_rows
from lexicon.files.records import FileError, Row, excerpt
from lexicon.files.xlsx import Workbook


def sheet_rows(workbook: Workbook, chosen: str | None, layout: Layout) -> Iterator[Row]:
    """Read the chosen sheet, or else the first with a header, or else the first with cells."""
    if chosen and chosen not in workbook.sheets:
        raise FileError(
            _('There is no sheet "%(name)s". Use one of: %(names)s.')
            % {"name": excerpt(chosen), "names": ", ".join(map(excerpt, workbook.sheets))}
        )
    has_header = {}
    for name in [chosen] if chosen else list(workbook.sheets)[:50]:
        if sample := sample_rows(workbook.rows(name, fill_merged=False)):
            has_header[name] = find_header(sample, layout.columns) is not None
    if not has_header:
        return iter(())
    sheet = max(has_header, key=has_header.__getitem__)
    if others := [excerpt(name) for name in has_header if name != sheet]:
        layout.notes.append(
            advice(
                _(
                    'Only the sheet "%(name)s" was read. '
                    "Choose another (--sheet) to read: %(others)s."
                )
            )
            % {"name": excerpt(sheet), "others": ", ".join(others)}
        )
    layout.count_rows = lambda _text: workbook.count_rows(sheet)
    return named_rows(workbook.rows(sheet), layout, separator=None)
