"""Opens a file of any supported format as rows of named values."""

import os
import re
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO

from django.utils.translation import gettext as _

from lexicon.files import decoding, encodings
from lexicon.files.headers import Columns
from lexicon.files.layouts import Layout, json_rows, sheet_rows, text_rows
from lexicon.files.records import FileError, Row, Unreadable
from lexicon.files.xlsx import Workbook
from lexicon.files.xlsx_parts import damaged

FORMATS = ("txt", "csv", "tsv", "json", "jsonl", "xlsx")
_SUFFIXES = {"ndjson": "jsonl", "tab": "tsv", "xlsm": "xlsx", "xls": "tsv"}
_SURROGATE = re.compile("[\ud800-\udfff]")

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


class Table:
    """A file's rows, to be iterated once. What it says of the file is final after the last."""

    def __init__(self, stream: IO[bytes], layout: Layout) -> None:
        self.format = ""
        self._stream = stream
        self._layout = layout
        self._size = _size_of(stream)
        self._text: decoding.DecodedText | None = None
        self._workbook: Workbook | None = None
        self._rows: Iterable[Row] = ()

    @property
    def encoding(self) -> str:
        return encodings.encoding_label(self._text.encoding or "utf-8") if self._text else ""

    @property
    def columns(self) -> dict[str, str]:
        """The header that each field was read from."""
        return self._layout.used

    @property
    def ignored_columns(self) -> list[str]:
        return self._layout.ignored

    @property
    def notes(self) -> list[str]:
        """What was left out, such as a title or other sheets, for the user to see."""
        return self._layout.notes

    @property
    def progress(self) -> float | None:
        """The share that has been read, or None for a pipe."""
        if self._workbook:
            return self._workbook.archive.progress
        return min(1, self._stream.tell() / self._size) if self._size else None

    def __iter__(self) -> Iterator[Row]:
        for row in self._rows:
            for value in row.values.values():
                if isinstance(value, Unreadable) or _SURROGATE.search(value):
                    row = self._spoiled(row, value)
                    break
            yield row

    def _spoiled(self, row: Row, value: str) -> Row:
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
        head = next(blocks, b"")
        while len(head) < 8 and not head.endswith(b"\n") and (more := next(blocks, b"")):
            head += more
        suffix = Path(name).suffix.lower().removeprefix(".")
        self.format = options.format or _SUFFIXES.get(suffix, suffix)
        if head.startswith(decoding.ZIP_MAGIC):
            self.format = "xlsx"
            self._workbook = Workbook(self._seekable(chain([head], blocks), stack))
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
        is_json = self.format in ("json", "jsonl") or (
            not options.format
            and suffix not in FORMATS
            and (self._layout.word_list or self._layout.columns.chosen)
            and re.match(r'\s*(\[\s*[{"]|\{\s*")', start)
        )
        if is_json:
            self._rows = json_rows(start, pieces, self.format, self._layout)
        else:
            lines = decoding.split_lines(chain([start], pieces))
            self._rows = text_rows(lines, self.format, options.split, self._layout)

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
        table = Table(stream, Layout(Columns(columns, options.columns), word_list))
        table._start(name, options, stack)
        yield table
