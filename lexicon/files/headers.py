"""Finds the header among a table's first rows, and the wanted columns in it."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _

from lexicon.files.flags import advice
from lexicon.files.records import Cells, FileError, Unreadable, excerpt

_REMARK = re.compile(r"(?<=.)\([^()]*\)")
_NOT_A_LETTER = re.compile(r"[\W_]+")
_REMARK_LINE = re.compile(r"# |[^:：]{1,30}(: |：)")
_BY_SCRIPT = re.compile(r"[a-z]+|[^a-z]+")
_TITLE = re.compile(
    r"(敏感|违禁|違禁|屏蔽|禁用|关键|關鍵)[词詞字](列表|清单|清單|[库庫表]|汇总|大全)"
    r"|(banned|blocked|bad|sensitive|forbidden)word(s|s?list)|(key)?wordlist"
)


def plain_name(name: str) -> str:
    """Normalise a header or keyword: drop case, width, spaces, punctuation and any brackets."""
    folded = unicodedata.normalize("NFKC", name[:100]).casefold()
    return _NOT_A_LETTER.sub("", _REMARK.sub("", folded)) or folded.strip()


class Columns:
    """The wanted fields, each with the headers it goes by, likeliest first.

    The first field is the one that every row must have. ``chosen`` overrides a field's headers
    with one name or a column number from 1. With ``titles``, the usual title of a word list
    heads a single column that has no header.
    """

    def __init__(
        self, names: Mapping[str, Sequence[str]], chosen: Mapping[str, str], *, titles: bool = False
    ) -> None:
        self.main = next(iter(names))
        self.titles = titles and not chosen
        self.chosen = {field: name for field, name in chosen.items() if name}
        self.numbered = {
            field: int(name) - 1
            for field, name in self.chosen.items()
            if re.fullmatch("[1-9][0-9]{0,3}", name)
        }
        self._fields = {
            plain_name(name): (field, order)
            for field, aliases in names.items()
            if field not in self.chosen or field in self.numbered
            for order, name in enumerate([field, *aliases])
        }
        for field, name in self.chosen.items():
            if field not in self.numbered:
                self._fields[plain_name(name)] = (field, 0)

    def locate(self, names: Sequence[str]) -> dict[str, int]:
        """Return the position of each field that these headers name."""
        found: dict[str, tuple[int, int]] = {}
        for position, name in enumerate(names[:1000]):
            if name and (known := self._known(plain_name(name))):
                field, order = known
                found[field] = min(found.get(field, (order, position)), (order, position))
        return {field: position for field, (_order, position) in found.items()}

    def _known(self, name: str) -> tuple[str, int] | None:
        if name in self._fields:
            return self._fields[name]
        # A header in two languages, such as 敏感词/Word.
        parts = [self._fields.get(part) for part in _BY_SCRIPT.findall(name)]
        is_bilingual = len(parts) == 2 and parts[0] and parts[1] and parts[0][0] == parts[1][0]
        return parts[0] if is_bilingual else None

    def missing(self, field: str, names: Sequence[str]) -> str:
        return advice(
            _(
                'No column is named "%(wanted)s". Found: %(found)s. '
                "Name the column so in a header row, or choose another (--%(field)s-column)."
            )
        ) % {
            "wanted": excerpt(self.chosen.get(field, field)),
            "field": field,
            "found": ", ".join(f'"{excerpt(name, 20)}"' for name in names[:12] if name) or "-",
        }


@dataclass
class Header:
    line: int
    names: list[str]
    positions: dict[str, int]


def filled(cells: Sequence[str]) -> int:
    return sum(1 for cell in cells if cell.strip())


def find_header(sample: Sequence[Cells], columns: Columns) -> Header | None:
    """Find the row that names the most fields, unless it may be data that looks like a name."""
    best: Header | None = None
    widths_above: list[int] = []
    last_filled_line = 0
    is_under_remarks = True
    for line, cells in sample:
        if isinstance(cells, Unreadable) or not (width := filled(cells)):
            continue
        positions = columns.locate(cells)
        if columns.main in positions or (positions and columns.main in columns.numbered):
            stands_apart = (
                len(positions) > 1
                or is_under_remarks
                or width > max(widths_above, default=0)
                or (width == 1 and (len(widths_above) == 1 or line > last_filled_line + 1))
            )
            if stands_apart and (best is None or len(positions) > len(best.positions)):
                best = Header(line, cells, positions)
        widths_above.append(width)
        last_filled_line = line
        is_under_remarks &= width == 1 and bool(_REMARK_LINE.match(cells[0]))
    return best or (_title_as_header(sample, columns) if set(widths_above) == {1} else None)


def _title_as_header(sample: Sequence[Cells], columns: Columns) -> Header | None:
    line, cells = next(row for row in sample if filled(row[1]))
    if columns.titles and isinstance(cells, list):
        for position, cell in enumerate(cells):
            if _TITLE.fullmatch(plain_name(cell)):
                return Header(line, cells, {columns.main: position})
    return None


def check_header(header: Header, columns: Columns) -> None:
    for field in columns.chosen:
        if field not in header.positions:
            raise FileError(columns.missing(field, header.names))
    for field, position in header.positions.items():
        if field in columns.numbered or position >= len(header.names):
            continue
        name = header.names[position].strip()
        if sum(other.strip().lower() == name.lower() for other in header.names) > 1:
            raise FileError(
                _('Two columns are named "%(name)s". Rename or remove one.')
                % {"name": excerpt(name)}
            )
