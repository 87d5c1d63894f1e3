"""Keeps an upload that is past the limit from filling the disk before a view can refuse it."""

from io import BytesIO
from typing import Any

from django.conf import settings
from django.core.files.uploadedfile import UploadedFile
from django.core.files.uploadhandler import FileUploadHandler
from django.utils.translation import gettext as _

from lexicon.files.records import excerpt


def upload_limit() -> int:
    return int(settings.WORDGUARD_MAX_UPLOAD_MB) * 1024**2


def upload_too_large() -> str:
    limit = settings.WORDGUARD_MAX_UPLOAD_MB
    return _("An upload holds at most %(limit)d MB. Split the file.") % {"limit": limit}


def upload_name(upload: UploadedFile) -> str:
    """Return the file's name, fit to store and show, with the extension that tells its format."""
    return excerpt((upload.name or "")[-200:], 200)


class LimitingUploadHandler(FileUploadHandler):
    """Drops what a request sends past the limit. Such a file arrives empty, with a size past it.

    The body is still read to its end, or a browser would show a broken connection.
    """

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._received = 0

    def receive_data_chunk(self, raw_data: bytes, start: int) -> bytes | None:
        self._received += len(raw_data)
        return raw_data if self._received <= upload_limit() else None

    def file_complete(self, file_size: int) -> UploadedFile | None:
        if self._received <= upload_limit():
            return None
        return UploadedFile(BytesIO(), self.file_name, size=self._received)
