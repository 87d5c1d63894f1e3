"""Starts, cancels and deletes scans, for the console and the API."""

from collections.abc import Mapping
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.utils import timezone, translation

from detection.checking import PolicyRules
from detection.scans.models import Scan
from detection.scans.tasks import scan_split
from lexicon.files.storage import folder_delete
from lexicon.jobs import QueueUnavailable
from lexicon.selectors import current_revision

_OPTIONS = ("format", "encoding", "sheet", "text_column", "id_column", "flagged_only", "record")


def scan_start(
    upload: UploadedFile,
    rules: PolicyRules,
    options: Mapping[str, Any],
    *,
    author: str,
    client_id: int | None = None,
) -> Scan:
    """Store the upload and queue its scan. On QueueUnavailable or OSError, nothing is left."""
    scan = Scan(
        author=author,
        client_id=client_id,
        language=translation.get_language() or "en",
        options={name: options[name] for name in _OPTIONS if options.get(name)},
        rules=rules.for_format(options.get("text_format")).as_json(),
        revision=current_revision(),
    )
    if client_id is not None:
        scan.options["by_client"] = True  # `client` is emptied when the client is deleted
    scan.save_with_upload(upload)
    try:
        scan_split.enqueue(scan.pk)
    except QueueUnavailable:
        scan_delete(scan)
        raise
    scan.refresh_from_db()
    return scan


def scan_cancel(scan: Scan) -> None:
    if scan.cancel(finished_at=timezone.now()):
        folder_delete(scan.folder)
    scan.refresh_from_db()


def scan_delete(scan: Scan) -> None:
    scan_cancel(scan)
    scan.discard()
