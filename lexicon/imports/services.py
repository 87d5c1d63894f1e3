"""Starts, confirms and discards an import from the console."""

from collections.abc import Sequence
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.utils import timezone, translation

from lexicon.files.storage import folder_delete
from lexicon.imports.holding import Hold
from lexicon.imports.models import ImportStatus, WordImport
from lexicon.imports.tasks import import_run
from lexicon.jobs import QueueUnavailable


def import_upload(upload: UploadedFile, options: dict[str, Any], user: Any) -> WordImport:
    job = WordImport(user=user, author=user.get_username(), options={})
    job.save_with_upload(upload)
    import_preview(job, options)
    return job


def import_preview(job: WordImport, options: dict[str, Any]) -> bool:
    """Queue a preview. Return False if the import has been confirmed in the meantime."""
    if job.status in (ImportStatus.SAVING, ImportStatus.DONE):
        return False
    return _queue(job, ImportStatus.CHECKING, options | {"hold": "unstated", "not_held": []})


def import_confirm(
    job: WordImport,
    *,
    step: int,
    skip_bad: bool,
    hold: Hold = "unstated",
    not_held: Sequence[str] = (),
) -> bool:
    """Queue the saving. Return False if the preview seen at ``step`` is no longer current."""
    if (job.status, job.step) != (ImportStatus.PREVIEWED, step):
        return False
    # A preview that release 1.0 made has not said that anything would be held back.
    holding = {"hold": hold if "risk" in job.report else "none", "not_held": list(not_held)}
    return _queue(job, ImportStatus.SAVING, job.options | {"skip_bad": skip_bad} | holding)


def _queue(job: WordImport, status: ImportStatus, options: dict[str, Any]) -> bool:
    moved = WordImport.objects.filter(pk=job.pk, step=job.step).update(
        step=job.step + 1,
        status=status,
        attempt=0,
        options=options,
        language=translation.get_language() or "en",
        report={},
        error="",
        touched_at=timezone.now(),
    )
    if moved:
        job.step, job.attempt = job.step + 1, 0
        try:
            import_run.enqueue(job.pk, job.step)
        except QueueUnavailable as error:
            job.fail(str(error))
    return bool(moved)


def import_discard(job: WordImport) -> bool:
    """Stop and delete an import. Return False if its words have been saved."""
    # On SQLite the deletion waits for an import that is saving, which stops when its file is gone.
    folder_delete(job.folder)
    deleted, _ = WordImport.objects.filter(pk=job.pk).exclude(status=ImportStatus.DONE).delete()
    return bool(deleted)
