"""An import's progress, kept in the file storage: the database shows nothing until it commits."""

import json
import time
from contextlib import suppress
from typing import Any

from django.core.files.storage import default_storage

from lexicon.files.terminal import Progress
from lexicon.imports.models import WordImport

_SECONDS_BETWEEN_WRITES = 0.3


def progress_writer(job: WordImport) -> Progress:
    written_at = 0.0

    def write(stage: str, share: float | None) -> None:
        nonlocal written_at
        if (now := time.time()) - written_at >= _SECONDS_BETWEEN_WRITES:
            written_at = now
            with suppress(OSError), default_storage.open(_name(job), "wb") as file:
                file.write(json.dumps({"stage": stage, "share": share, "at": now}).encode())

    return write


def progress_read(job: WordImport) -> dict[str, Any]:
    """Empty before the first write, and in the middle of one."""
    with suppress(OSError, ValueError), default_storage.open(_name(job), "rb") as file:
        return dict(json.loads(file.read()))
    return {}


def _name(job: WordImport) -> str:
    return f"{job.folder}/progress-{job.step}"
