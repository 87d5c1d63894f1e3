"""Works out whether a text file is a table, a list of words or one message a line."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice

from django.utils.translation import gettext as _

from lexicon.files import word_lines
from lexicon.files.counting import count_unquoted_lines
from lexicon.files.delimited import SEPARATORS, read_cells
from lexicon.files.formulas import unguard_formula
from lexicon.files.headers import Columns, Header, filled, find_header
from lexicon.files.layouts import SAMPLE_LENGTH, SAMPLE_ROWS, Layout, named_rows
from lexicon.files.records import Row, Unreadable, is_comment

_SEPARATOR_LINE = re.compile(r'"?sep=([^"\r\n])"?\s*$', re.IGNORECASE)


def text_rows(
    lines: Iterator[str], format: str, split: bool | None, layout: Layout
) -> Iterator[Row]:
    columns = layout.columns
    layout.count_rows = count_unquoted_lines
    if format == "txt" and not layout.word_list and not columns.chosen:
        return _messages(lines, layout)
    sample = _sample_lines(lines)
    separators: Sequence[str] = ("\t", *SEPARATORS) if format == "tsv" else SEPARATORS
    if sample and (declared := _SEPARATOR_LINE.match(sample[0])):
        separators, sample[0] = [declared[1]], "\n"
    separator, header = _find_separator(sample, separators, columns)
    lines = chain(sample, lines)
    is_bare = layout.word_list and not columns.chosen
    if header is None and layout.bars_mean_or and separator == "|":
        separator = ","
    if header and is_bare and _is_just_words(header, sample, separator, format):
        header = None
    if format == "txt" and is_bare and (header is None or filled(header.names) == 1):
        return _word_lines(sample, lines, header, split, layout)
    if header is None and is_bare and split is not None:
        return _word_lines(sample, lines, None, split, layout)
    if header is None and is_bare and _is_one_line_of_words(sample):
        return word_lines.split_words(lines, layout)
    padded = header is not None and any(name.startswith(" ") for name in header.names[1:])
    rows = named_rows(read_cells(lines, separator, padded=padded), layout, separator)
    return map(_unguarded, rows) if layout.word_list else rows


def _sample_lines(lines: Iterator[str]) -> list[str]:
    sample: list[str] = []
    length = count = 0
    for line in islice(lines, 10_000):
        is_blank = line.isspace()
        sample.append("\n" if is_blank and len(line) > 1000 else line)
        length += len(sample[-1])
        count += not is_blank
        if count >= SAMPLE_ROWS or (length > SAMPLE_LENGTH and count > 1):
            break
    return sample


def _is_just_words(header: Header, sample: list[str], separator: str, format: str) -> bool:
    """Say whether the line taken for a header only happens to list a word such as "text"."""
    width = filled(header.names)
    if width == 1 or len(header.positions) > width / 2:
        return False
    if _is_one_line_of_words(sample):
        return True
    below = [separator in line for line in sample[header.line :] if line.strip()]
    return format == "txt" and sum(below) <= len(below) / 2


def _is_one_line_of_words(sample: list[str]) -> bool:
    lines = [line.strip() for line in sample if line.strip() and not is_comment(line)]
    if len(lines) != 1 or re.fullmatch('"[^"]*"', lines[0]):
        return False
    return word_lines.looks_separated(lines)


def _find_separator(
    sample: list[str], separators: Sequence[str], columns: Columns
) -> tuple[str, Header | None]:
    """Find the separator under which the header names most fields, or else the rows are even."""

    def score(separator: str) -> tuple[tuple[int, bool], str, Header | None]:
        rows = list(read_cells(sample, separator))
        header = find_header(rows, columns)
        if header:
            return (len(header.positions), len(header.names) > 1), separator, header
        widths = {len(cells) for _line, cells in rows if isinstance(cells, list) and filled(cells)}
        is_even = separator.isascii() and len(widths) == 1 and widths != {1}
        return (0, is_even), separator, None

    return max(map(score, separators), key=lambda scored: scored[0])[1:]


def _messages(lines: Iterator[str], layout: Layout) -> Iterator[Row]:
    """Read each line as a text, unless the first is the header of Excel's text formats."""
    first = list(islice(lines, 1))
    names = first[0].split("\t", 100) if first else []
    positions = layout.columns.locate(names)
    if len(positions) > 1 and layout.columns.main in positions:
        return named_rows(read_cells(chain(first, lines), "\t"), layout, "\t")
    return _whole_lines(chain(first, lines), layout.columns.main)


def _whole_lines(lines: Iterable[str], main: str) -> Iterator[Row]:
    for number, line in enumerate(lines, 1):
        if isinstance(line, Unreadable):
            yield Row(number, {}, str(line))
        else:
            yield Row(number, {main: line.rstrip("\r\n")})


def _word_lines(
    sample: list[str],
    lines: Iterator[str],
    header: Header | None,
    split: bool | None,
    layout: Layout,
) -> Iterator[Row]:
    main = layout.columns.main
    # Lower down, or among other words on its line, a column's name is just another word.
    if header and not "".join(sample[: header.line - 1]).strip():
        layout.record(header.names, header.positions)
        layout.notes.append(
            _('"%(name)s" on the first line was taken for a header, not a word.')
            % {"name": layout.used[main]}
        )
        lines = chain(["\n"] * header.line, islice(lines, header.line, None))
    elif split is None:
        return word_lines.detected_words(sample, lines, layout)
    return word_lines.split_words(lines, layout) if split else word_lines.line_words(lines, layout)


def _unguarded(row: Row) -> Row:
    for name, value in row.values.items():
        if value.startswith(("'", "=", " ")):
            row.values[name] = unguard_formula(value)
    return row
