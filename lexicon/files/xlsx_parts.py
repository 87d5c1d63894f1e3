"""Streams the XML parts of an xlsx archive, within limits that a hostile file cannot pass."""

import errno
import struct
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import IO
from xml.parsers import expat

from django.utils.translation import gettext as _

from lexicon.files.records import FileError

MAX_UNPACKED_SIZE = 1024**3
# Real sheets pack about ten to one, and very repetitive ones fifty to one.
_MAX_PACKING_RATIO = 150
_SMALL_PART = 32 * 1024**2
_MAX_TAG_SIZE = 1024**2
_MAX_DEPTH = 64
_BLOCK = 64 * 1024

Attributes = dict[str, str]


def damaged() -> FileError:
    return FileError(_("This is not an xlsx workbook, or it is damaged. Save it again as .xlsx."))


@contextmanager
def refusing_damage() -> Iterator[None]:
    try:
        yield
    except (
        *(zipfile.BadZipFile, zlib.error, expat.ExpatError, struct.error, EOFError, OSError),
        *(LookupError, ValueError, OverflowError, NotImplementedError, RuntimeError),
    ) as error:
        if (
            isinstance(error, OSError) and error.errno == errno.ENOSPC
        ):  # the disk is full: not the file's fault
            raise
        raise damaged() from error


class Archive:
    def __init__(self, stream: IO[bytes]) -> None:
        self._zip = zipfile.ZipFile(stream)
        self.progress = 0.0
        # zipfile stops at a part's declared size, so a false size gains nothing.
        parts = self._zip.infolist()
        unpacked = sum(part.file_size for part in parts)
        packed = stream.seek(0, 2)
        if unpacked > min(MAX_UNPACKED_SIZE, max(_SMALL_PART, packed * _MAX_PACKING_RATIO)):
            raise FileError(
                _("The workbook is too large: it unpacks to %(size)s MB. Save it as csv.")
                % {"size": f"{unpacked // 1024**2:,}"}
            )
        if any(
            part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in parts
        ):
            raise damaged()

    def blocks(self, name: str) -> Iterator[bytes]:
        size = self._zip.getinfo(name).file_size
        with self._zip.open(name) as part:
            while block := part.read(_BLOCK):
                self.progress = part.tell() / size
                yield block

    def parse(
        self,
        name: str,
        start: Callable[[str, Attributes], None],
        end: Callable[[str], None] = lambda tag: None,
        text: Callable[[str], None] | None = None,
    ) -> Iterator[None]:
        """Call the handlers with tags less their prefix, and pause after each block."""
        depth = 0

        def on_start(tag: str, attributes: Attributes) -> None:
            nonlocal depth
            depth += 1
            start(tag.rpartition(":")[2] if ":" in tag else tag, attributes)

        def on_end(tag: str) -> None:
            nonlocal depth
            depth -= 1
            end(tag.rpartition(":")[2] if ":" in tag else tag)

        def on_doctype(*declaration: object) -> None:
            raise damaged()  # only entity bombs have one

        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler = on_start
        parser.EndElementHandler = on_end
        parser.CharacterDataHandler = text
        parser.StartDoctypeDeclHandler = on_doctype
        fed = 0
        for block in self.blocks(name):
            parser.Parse(block, False)
            fed += len(block)
            if depth > _MAX_DEPTH or fed - parser.CurrentByteIndex > _MAX_TAG_SIZE:
                raise damaged()
            yield
        parser.Parse(b"", True)
        yield

    def elements(self, name: str, *wanted: str) -> list[tuple[str, Attributes]]:
        """The wanted tags of a small part, in order."""
        found: list[tuple[str, Attributes]] = []

        def keep(tag: str, attributes: Attributes) -> None:
            if tag in wanted:
                found.append((tag, attributes))

        if self._zip.getinfo(name).file_size > _SMALL_PART:
            raise damaged()
        for _pause in self.parse(name, keep):
            if len(found) > 200_000:
                raise damaged()
        return found
