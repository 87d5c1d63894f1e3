"""Turns a stream of bytes into text, and text into lines."""

import codecs
import io
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import IO

from django.utils.translation import gettext as _

from lexicon.files import encodings
from lexicon.files.records import MAX_ROW_LENGTH, MAX_SKIPPED_LENGTH, FileError, endless, too_long

_BLOCK = 64 * 1024
_SAMPLE = 16 * 1024
_ASCII = bytes(range(128))
ZIP_MAGIC = b"PK\x03\x04"
_OLD_OFFICE_MAGIC = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_OTHER_MAGIC = (
    b"%PDF-",
    b"\x1f\x8b",
    b"\x89PNG",
    b"\xff\xd8\xff",
    b"Rar!\x1a",
    b"7z\xbc",
    b"{\\rtf",
)


def read_blocks(stream: IO[bytes]) -> Iterator[bytes]:
    # read1 returns what a pipe holds now, so lines are handled as they arrive.
    read = getattr(stream, "read1", stream.read)
    while block := read(_BLOCK):
        yield block


class DecodedText:
    """Decodes a file in pieces. The encoding is chosen at the first byte that is not ASCII."""

    def __init__(self, head: bytes, rest: Iterator[bytes], encoding: str | None) -> None:
        self._blocks = chain([head], rest)
        chosen = encodings.encoding_named(encoding) if encoding else None
        marked = encodings.marked_encoding(head)
        if chosen == "utf-16" and not (marked or "").startswith(chosen):
            chosen = "utf-16-le"
        self.encoding = marked if chosen in (None, "utf-16") else chosen
        _refuse_other_kinds(head, is_wide=(self.encoding or "").startswith(("utf-16", "utf-32")))

    def __iter__(self) -> Iterator[str]:
        pieces = filter(None, self._decode())
        yield next(pieces, "").lstrip("\ufeff")
        yield from pieces

    def _decode(self) -> Iterator[str]:
        block = b""
        while self.encoding is None:
            if not (block := next(self._blocks, b"")):
                return
            if block.isascii():
                yield block.decode("ascii")
            else:
                block = self._detect_encoding(block)
        decoder = codecs.getincrementaldecoder(self.encoding)(encodings.MARK_ERRORS)
        try:
            yield from map(decoder.decode, chain([block], self._blocks))
            yield decoder.decode(b"", final=True)
        except UnicodeError:
            raise FileError(
                _("The file is not %(encoding)s text.") % {"encoding": self.encoding}
            ) from None

    def _detect_encoding(self, block: bytes) -> bytes:
        start = max(0, len(block) - len(block.lstrip(_ASCII)) - 8)
        while len(block) - start < _SAMPLE:
            is_whole_utf8 = block.endswith(b"\n") and encodings.is_utf8(block)
            if is_whole_utf8 or not (more := next(self._blocks, b"")):
                # The line end shows up a character that the end of the file cut short.
                self.encoding = encodings.guess_encoding(block[start:] + b"\n")
                return block
            block += more
        self.encoding = encodings.guess_encoding(block[start : start + _BLOCK])
        return block


def _refuse_other_kinds(head: bytes, *, is_wide: bool) -> None:
    if head.startswith(_OLD_OFFICE_MAGIC):
        raise FileError(
            _("This is an old .xls workbook, or has a password. Save it as .xlsx or .csv.")
        )
    zeros = head.count(0)
    if head.startswith(_OTHER_MAGIC) or (not is_wide and zeros > max(8, len(head) / 10)):
        raise FileError(
            _(
                "This is binary data (it may hold NUL bytes), not text. "
                "Use a txt, csv, tsv, json, jsonl or xlsx file."
            )
        )


def split_lines(pieces: Iterable[str]) -> Iterator[str]:
    """Yield lines with their ends (LF, CRLF or CR). One that is too long is ``Unreadable``."""
    parts: list[str] = []
    length, number = 0, 1
    for piece in _keep_crlf_together(pieces):
        for line in io.StringIO(piece, newline=""):
            if line[-1] not in "\r\n":
                length += len(line)
                if length <= MAX_ROW_LENGTH:
                    parts.append(line)
                elif length > MAX_SKIPPED_LENGTH:
                    raise endless(number)
                continue
            if length:
                is_too_long = length + len(line.rstrip("\r\n")) > MAX_ROW_LENGTH
                line = too_long() if is_too_long else "".join([*parts, line])
                parts, length = [], 0
            number += 1
            yield line
    if length:
        yield too_long() if length > MAX_ROW_LENGTH else "".join(parts)


def _keep_crlf_together(pieces: Iterable[str]) -> Iterator[str]:
    held = ""
    for piece in pieces:
        text = held + piece
        held = "\r" if text.endswith("\r") else ""
        yield text.removesuffix(held)
    yield held
