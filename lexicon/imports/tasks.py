"""The background jobs that preview and save an import from the console."""

from dataclasses import asdict
from typing import Any

from lexicon.files import reading_options
from lexicon.files.storage import folder_delete, stored_file
from lexicon.imports.importing import ImportOptions, open_import
from lexicon.imports.models import ImportStatus, WordImport
from lexicon.imports.traffic import sample
from lexicon.jobs import background_job, periodic

_RETENTION_DAYS = 7


@background_job("imports.run")
def import_run(import_id: int, step: int) -> None:
    if job := WordImport.active().filter(pk=import_id, step=step).first():
        job.run(_preview_or_save)


@periodic("Resume stalled imports and prune old ones", every=60, name="imports.resume_and_prune")
def imports_resume_and_prune() -> None:
    WordImport.prune(days=_RETENTION_DAYS, since="touched_at")
    for job in WordImport.stalled():
        import_run.enqueue(job.pk, job.step)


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
        report = words.preview(on_traffic=sample.is_readable_by(job.user))
        job.finish(ImportStatus.PREVIEWED, report=asdict(report))


def _options(chosen: dict[str, Any]) -> ImportOptions:
    return ImportOptions(
        list_name=chosen["list_name"] or None,
        defaults={name: chosen[name] for name in ("category", "rank", "kind") if chosen[name]},
        reading=reading_options(chosen),
        date_order=chosen["date_order"] or None,
        update=not chosen["keep_existing"],
        skip_bad=chosen.get("skip_bad", False),
        create_lists=chosen["create_lists"],
        # A job that release 1.0 queued has none of these.
        syntaxes=tuple(chosen.get("syntax", ())),
        hold=chosen.get("hold", "none"),
        not_held=frozenset(chosen.get("not_held", ())),
        trial=chosen.get("trial", False),
    )
