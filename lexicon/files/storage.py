"""A job's files, in a folder of Django's storage that every host can reach."""

import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO

from django.core.files import File
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.utils.translation import gettext as _

from lexicon.files.records import FileError


def file_store(folder: str, content: "bytes | File[bytes]") -> str:
    """Save under a new name, so that two workers never write one file, and return the name."""
    file = ContentFile(content) if isinstance(content, bytes) else content
    return default_storage.save(f"{folder}/{uuid.uuid4().hex}", file)


@contextmanager
def stored_file(name: str) -> Iterator[IO[bytes]]:
    try:
        file = default_storage.open(name, "rb")
    except FileNotFoundError:
        raise FileError(
            _("The file is no longer stored. All hosts must share one WORDGUARD_FILES_DIR.")
        ) from None
    with file:
        yield file


def folder_delete(folder: str) -> None:
    # A worker may still be writing there; it clears the folder itself when it sees why not to.
    with suppress(OSError):
        for name in default_storage.listdir(folder)[1]:
            default_storage.delete(f"{folder}/{name}")
        default_storage.delete(folder)
