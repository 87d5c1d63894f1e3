"""Previewing and saving a console import in the background."""

from dataclasses import asdict
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.dispatch import Signal
from django.utils import timezone, translation

from lexicon.files import reading_options
from lexicon.files.storage import file_store, folder_delete, stored_file
from lexicon.files.uploads import upload_name
from lexicon.imports.importing import ImportOptions, open_import
from lexicon.imports.models import ImportStatus, WordImport

# Sent with import_id and step. The app that has the job queue answers by calling `import_run`.
import_queued = Signal()

_RETENTION_DAYS = 7


def import_upload(upload: UploadedFile, options: dict[str, Any], user: Any) -> WordImport:
    job = WordImport(name=upload_name(upload), user=user, author=user.get_username(), options={})
    try:
        job.upload = file_store(job.folder, upload)
        job.save()
    except Exception:
        folder_delete(job.folder)
        raise
    import_preview(job, options)
    return job


def import_preview(job: WordImport, options: dict[str, Any]) -> bool:
    """False if the import has been confirmed in the meantime."""
    if job.status in (ImportStatus.SAVING, ImportStatus.DONE):
        return False
    return _queue(job, ImportStatus.CHECKING, options)


def import_confirm(job: WordImport, *, step: int, skip_bad: bool) -> bool:
    """False unless the preview that the moderator saw, at ``step``, is still the current one."""
    if (job.status, job.step) != (ImportStatus.PREVIEWED, step):
        return False
    return _queue(job, ImportStatus.SAVING, job.options | {"skip_bad": skip_bad})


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
        import_queued.send(WordImport, import_id=job.pk, step=job.step + 1)
    return bool(moved)


def import_fail(import_id: int, step: int, reason: str) -> None:
    for job in WordImport.objects.filter(pk=import_id, step=step):
        job.fail(reason)


def import_run(import_id: int, step: int) -> None:
    if job := WordImport.active().filter(pk=import_id, step=step).first():
        job.run(_preview_or_save)


def _options(chosen: dict[str, Any]) -> ImportOptions:
    return ImportOptions(
        list_name=chosen["list_name"] or None,
        defaults={name: chosen[name] for name in ("category", "rank", "kind") if chosen[name]},
        reading=reading_options(chosen),
        date_order=chosen["date_order"] or None,
        update=not chosen["keep_existing"],
        skip_bad=chosen.get("skip_bad", False),
        create_lists=chosen["create_lists"],
    )


def _preview_or_save(job: WordImport) -> None:
    options = _options(job.options)
    with (
        stored_file(job.upload) as file,
        open_import(file, options, name=job.name, progress=job.report_progress) as words,
    ):
        if job.status == ImportStatus.SAVING:
            # The words and the new status commit together, so the words are saved only once.
            report = words.save(
                author=job.author,
                note=job.name,
                on_saved=lambda report: job.finish(ImportStatus.DONE, report=asdict(report)),
            )
            if report.saved:
                folder_delete(job.folder)
                return
        # A row can also turn bad after its preview, as when its category is deleted.
        job.finish(ImportStatus.PREVIEWED, report=asdict(words.preview()))


def import_discard(job: WordImport) -> bool:
    """Stop and delete an import. Return False if its words have been saved."""
    # On SQLite the deletion waits for an import that is saving, which stops when its file is gone.
    folder_delete(job.folder)
    deleted, _ = WordImport.objects.filter(pk=job.pk).exclude(status=ImportStatus.DONE).delete()
    return bool(deleted)


def imports_tidy() -> None:
    """Delete old imports, and queue the stalled ones again."""
    WordImport.prune(days=_RETENTION_DAYS, since="touched_at")
    for job in WordImport.stalled():
        import_queued.send(WordImport, import_id=job.pk, step=job.step)
