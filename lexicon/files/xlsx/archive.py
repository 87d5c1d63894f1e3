"""Streams the XML parts of an xlsx archive, within limits that a hostile file cannot pass."""

import errno
import os
import struct
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import IO
from urllib.parse import unquote
from xml.parsers import expat

from django.utils.translation import gettext as _

from lexicon.files.records import MAX_SKIPPED_LENGTH, FileError

# Real sheets pack about ten to one, and very repetitive ones fifty to one.
_MAX_PACKING_RATIO = 150
_SMALL_PART = 32 * 1024**2
_MAX_SHOWING_RATIO = 1000
_SMALL_SHEET = 64 * 1024**2
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_MAX_DIRECTORY_SIZE = 4 * 1024**2
_MAX_NAMES_LENGTH = 20_000
_MAX_ATTRIBUTES = 1_000_000
_MAX_TAG_SIZE = 1024**2
_MAX_DEPTH = 64
_BLOCK = 64 * 1024

Attributes = dict[str, str]


def damaged() -> FileError:
    return FileError(_("This is not an xlsx workbook, or it is damaged. Save it again as .xlsx."))


def _comparable(part_name: str) -> str:
    """Normalise a part's name: writers differ in case, slashes and percent-encoding."""
    return unquote(part_name).replace("\\", "/").lstrip("/").lower()


def _is_bomb(unpacked: int, packed: int) -> bool:
    return unpacked > max(_SMALL_PART, packed * _MAX_PACKING_RATIO)


def _too_large(unpacked: int) -> FileError:
    message = _("The workbook is too large: it unpacks to %(size)s MB. Save it as csv.")
    return FileError(message % {"size": f"{unpacked // 1024**2:,}"})


@contextmanager
def refusing_damage() -> Iterator[None]:
    try:
        yield
    except (
        *(zipfile.BadZipFile, zlib.error, expat.ExpatError, struct.error, EOFError, OSError),
        *(LookupError, ValueError, OverflowError, NotImplementedError, RuntimeError),
    ) as error:
        # A false offset in the archive is an invalid seek. A full disk is not the file's fault.
        if isinstance(error, OSError) and error.errno not in (None, errno.EINVAL):
            raise
        raise damaged() from error


class _ShortReads:
    """Limits the size of a read. zipfile reads its list of parts in one, and keeps ten times it."""

    def __init__(self, stream: IO[bytes]) -> None:
        self._stream = stream
        self.seek, self.tell, self.seekable = stream.seek, stream.tell, stream.seekable

    def read(self, size: int = -1) -> bytes:
        if size > _MAX_DIRECTORY_SIZE:
            raise damaged()
        return self._stream.read(size)


class Archive:
    """Reads a workbook's parts, and refuses a zip bomb by its compression ratio."""

    def __init__(self, stream: IO[bytes], max_size: int | None) -> None:
        self._zip = zipfile.ZipFile(_ShortReads(stream))
        self.progress = 0.0
        packed = stream.seek(0, os.SEEK_END)
        self._left_to_show = max(_SMALL_SHEET, packed * _MAX_SHOWING_RATIO)
        # zipfile stops at a part's declared size, so a false size gains nothing.
        parts = self._zip.infolist()
        unpacked = sum(part.file_size for part in parts)
        if _is_bomb(unpacked, packed) or (max_size and unpacked > max_size):
            raise _too_large(unpacked)
        self._parts = {_comparable(part.filename): part for part in parts}
        if any(part.compress_type not in _METHODS for part in parts):
            raise damaged()

    def count_shown(self, characters: int) -> None:
        """Count the cells' text, and refuse far too much: many may point to one long string."""
        self._left_to_show -= characters
        if self._left_to_show < 0:
            raise FileError(
                _("The workbook's cells hold far more text than its file does. Save it as csv.")
            )

    def _part(self, name: str) -> zipfile.ZipInfo:
        return self._parts[_comparable(name)]

    def blocks(self, name: str) -> Iterator[bytes]:
        entry = self._part(name)
        if _is_bomb(entry.file_size, entry.compress_size):  # hidden among parts that pack badly
            raise _too_large(entry.file_size)
        with self._zip.open(entry) as part:
            while block := part.read(_BLOCK):
                self.progress = part.tell() / entry.file_size
                yield block

    def parse(
        self,
        name: str,
        start: Callable[[str, Attributes], None],
        end: Callable[[str], None] = lambda tag: None,
        text: Callable[[str], None] | None = None,
        unit: str = "",
    ) -> Iterator[None]:
        """Call the handlers with tags less their prefix, and pause after each block.

        A long part must be made of many ``unit`` elements, and not of a single endless one.
        """
        depth = fed = fed_at_unit = 0

        def on_start(tag: str, attributes: Attributes) -> None:
            nonlocal depth
            depth += 1
            start(tag.rpartition(":")[2] if ":" in tag else tag, attributes)

        def on_end(tag: str) -> None:
            nonlocal depth, fed_at_unit
            depth -= 1
            if ":" in tag:
                tag = tag.rpartition(":")[2]
            if tag == unit:
                fed_at_unit = fed
            end(tag)

        def on_doctype(*declaration: object) -> None:
            raise damaged()  # only entity bombs have one

        names: dict[str, str] = {}  # of tags and attributes: expat keeps each for good
        parser = expat.ParserCreate(intern=names)
        parser.buffer_text = True
        parser.StartElementHandler = on_start
        parser.EndElementHandler = on_end
        parser.CharacterDataHandler = text
        parser.StartDoctypeDeclHandler = on_doctype
        for block in self.blocks(name):
            parser.Parse(block, False)
            fed += len(block)
            if (
                depth > _MAX_DEPTH
                or fed - parser.CurrentByteIndex > _MAX_TAG_SIZE
                or sum(map(len, names)) > _MAX_NAMES_LENGTH
            ):
                raise damaged()
            if fed - fed_at_unit > MAX_SKIPPED_LENGTH:
                raise _too_large(self._part(name).file_size)
            yield
        parser.Parse(b"", True)
        yield

    def elements(self, name: str, *wanted: str) -> list[tuple[str, Attributes]]:
        """Return the wanted tags of a small part, in order."""
        found: list[tuple[str, Attributes]] = []
        size = 0

        def keep(tag: str, attributes: Attributes) -> None:
            nonlocal size
            if tag in wanted:
                found.append((tag, attributes))
                size += 3 + len(attributes)

        if self._part(name).file_size > _SMALL_PART:
            raise damaged()
        for _pause in self.parse(name, keep):
            if size > _MAX_ATTRIBUTES:
                raise damaged()
        return found
