"""Opens a file of any supported format as rows of named values."""

import os
import re
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from itertools import accumulate, chain
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO

from django.utils.translation import gettext as _

from lexicon.files import decoding, encodings
from lexicon.files.headers import Columns
from lexicon.files.json_layouts import json_rows
from lexicon.files.layouts import Layout
from lexicon.files.records import FileError, Row, Unreadable
from lexicon.files.sheet_layouts import sheet_rows
from lexicon.files.text_layouts import text_rows
from lexicon.files.xlsx import Workbook, damaged

FORMATS = ("txt", "csv", "tsv", "json", "jsonl", "xlsx")
_SUFFIXES = {"ndjson": "jsonl", "tab": "tsv", "xlsm": "xlsx", "xls": "tsv"}
_SURROGATE = re.compile("[\ud800-\udfff]")
_JSON_START = re.compile(r'\s*(\[\s*(\]\s*$|"[^"\n]*"\s*[,\]])|(\[\s*)?\{\s*"[^"\n]*"\s*:)')
_HEAD_SIZE = 1024
# More than the most words that a sheet holds can need. An archive of posts has no such bound.
_MAX_WORD_BOOK_SIZE = 2000 * 1024**2

Source = str | os.PathLike[str] | IO[bytes]


@dataclass(frozen=True)
class ReadOptions:
    """What the user says about a file. Whatever is left out is detected."""

    format: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    # A field's header, or its column number from 1.
    columns: Mapping[str, str] = field(default_factory=dict)
    # Whether commas and bars separate words, in a word list without a header.
    split: bool | None = None
    # Whether a bar stands between the alternatives of one entry, and so separates no columns.
    bars_mean_or: bool = False


class Table:
    """A file's rows, to be iterated once. What it says of the file is final after the last."""

    def __init__(self, stream: IO[bytes], layout: Layout) -> None:
        self.format = ""
        self._stream = stream
        self._layout = layout
        self._size = _size_of(stream)
        self._origin = stream.tell() if self._size else 0
        self._holds_json = False
        self._text: decoding.DecodedText | None = None
        self._workbook: Workbook | None = None
        self._rows: Iterable[Row] = ()

    @property
    def encoding(self) -> str:
        return encodings.encoding_label(self._text.encoding or "utf-8") if self._text else ""

    @property
    def columns(self) -> dict[str, str]:
        """Return the header that each field was read from."""
        return self._layout.used

    @property
    def ignored_columns(self) -> list[str]:
        return self._layout.ignored

    @property
    def notes(self) -> list[str]:
        """Tell the user what was left out, such as a title or other sheets."""
        return self._layout.notes

    @property
    def progress(self) -> float | None:
        """Return the share that has been read, or None for a pipe."""
        if self._workbook:
            return self._workbook.archive.progress
        return min(1, self._stream.tell() / self._size) if self._size else None

    @property
    def is_blank(self) -> bool:
        """Say whether a file that gave no rows lacks even a header or an empty JSON array."""
        return not (self.columns or self._holds_json)

    def holds_more_than(self, limit: int, *, first_line: int) -> bool:
        """Count quickly from the first row's line. Return False if only parsing can tell."""
        count_rows = self._layout.count_rows
        if count_rows is None or not self._size or (self._text and self._size < 2 * limit):
            return False
        if not self._holds_json:
            limit += first_line - 1
        position = self._stream.tell()
        try:
            return any(total > limit for total in accumulate(count_rows(self._text_again())))
        finally:
            self._stream.seek(position)

    def _text_again(self) -> Iterator[str]:
        self._stream.seek(self._origin)
        blocks = decoding.read_blocks(self._stream)
        encoding = self._text.encoding if self._text else None
        yield from decoding.DecodedText(next(blocks), blocks, encoding)

    def __iter__(self) -> Iterator[Row]:
        for row in self._rows:
            for value in row.values.values():
                if isinstance(value, Unreadable) or _SURROGATE.search(value):
                    row = self._with_error(row, value)
                    break
            yield row

    def _with_error(self, row: Row, value: str) -> Row:
        if isinstance(value, Unreadable):
            reason = str(value)
        elif encodings.UNDECODABLE in value and self._text:
            reason = _("It holds bytes that are not valid in the encoding %(encoding)s.") % {
                "encoding": self.encoding
            }
        else:
            reason = _("It holds half of a character (a lone surrogate).")
        readable = {
            name: text
            for name, text in row.values.items()
            if not isinstance(text, Unreadable) and not _SURROGATE.search(text)
        }
        return row._replace(values=readable, error=reason)

    def _start(self, name: str, options: ReadOptions, stack: ExitStack) -> None:
        blocks = decoding.read_blocks(self._stream)
        head = self._head(blocks)
        suffix = Path(name).suffix.lower().removeprefix(".")
        self.format = options.format or _SUFFIXES.get(suffix, suffix)
        if head.startswith(decoding.ZIP_MAGIC):
            self.format = "xlsx"
            max_size = _MAX_WORD_BOOK_SIZE if self._layout.word_list else None
            self._workbook = Workbook(self._seekable(chain([head], blocks), stack), max_size)
            stack.callback(self._workbook.close)
            self._rows = sheet_rows(self._workbook, options.sheet, self._layout)
            return
        self._text = decoding.DecodedText(head, blocks, options.encoding)
        if self.format == "xlsx":
            raise damaged()
        if self.format not in FORMATS:
            self.format = "txt"
        pieces = iter(self._text)
        start = next(pieces)
        self._refuse_markup(start)
        # Any line of a txt file of messages may look like JSON, but no word or header does.
        has_names = self._layout.word_list or self._layout.columns.chosen or self.format != "txt"
        is_json_by_name = self.format in ("json", "jsonl")
        if not is_json_by_name and not options.format and has_names and _JSON_START.match(start):
            self.format = "json"
        if self.format in ("json", "jsonl"):
            self._holds_json = bool(start.strip())
            self._rows = json_rows(start, pieces, self.format, self._layout)
        else:
            lines = decoding.split_lines(chain([start], pieces))
            self._rows = text_rows(lines, self.format, options.split, self._layout)

    def _head(self, blocks: Iterator[bytes]) -> bytes:
        """Read enough to tell the format by, without waiting for more from a pipe."""
        head = b""
        for block in blocks:
            head += block
            is_enough = len(head) >= 8 or head.endswith(b"\n")
            if len(head) >= _HEAD_SIZE or (is_enough and not self._layout.word_list):
                break
        return head

    def _refuse_markup(self, start: str) -> None:
        if self.format == "txt":
            return
        if start.startswith("```"):
            raise FileError(_("The file starts with a Markdown code fence (```). Remove it."))
        if re.match(r"\s*<(\?xml|!doctype|html|table)", start, re.IGNORECASE):
            raise FileError(_("This is a web page or XML. Save it as .xlsx or .csv."))

    def _seekable(self, blocks: Iterable[bytes], stack: ExitStack) -> IO[bytes]:
        if self._size:
            return self._stream
        copy = stack.enter_context(TemporaryFile())  # noqa: SIM115
        copy.writelines(blocks)
        return copy


def _size_of(stream: IO[bytes]) -> int:
    if not stream.seekable():
        return 0
    position = stream.tell()
    size = stream.seek(0, os.SEEK_END)
    stream.seek(position)
    return size


@contextmanager
def open_table(
    source: Source,
    columns: Mapping[str, Sequence[str]],
    options: ReadOptions | None = None,
    *,
    name: str = "",
    word_list: bool = False,
) -> Iterator[Table]:
    """Open a path, ``-`` for standard input, or a binary stream whose file is called ``name``.

    ``columns`` maps each wanted field to the other headers it goes by. A file with no header
    and one column gives the first field. A row lacks the fields that its file lacks. In a txt
    file every line is a row, blank or not, unless it is a ``word_list``.
    """
    options = options or ReadOptions()
    with ExitStack() as stack:
        if source == "-":
            stream: IO[bytes] = sys.stdin.buffer
        elif isinstance(source, str | os.PathLike):
            name = name or os.fspath(source)
            try:
                stream = stack.enter_context(open(source, "rb"))
            except OSError as error:
                raise FileError(
                    _("Cannot open %(name)s: %(reason)s.")
                    % {"name": name, "reason": error.strerror}
                ) from None
        else:
            stream = source
        wanted = Columns(columns, options.columns, titles=word_list)
        table = Table(stream, Layout(wanted, word_list, options.bars_mean_or))
        table._start(name, options, stack)
        yield table
