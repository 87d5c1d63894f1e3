"""Runs the console's imports on the job queue, which `lexicon` may not import."""

from typing import Any

from django.dispatch import receiver

from detection.jobs import QueueUnavailable, background, periodic
from lexicon.imports import jobs


@background
def import_run(import_id: int, step: int) -> None:
    jobs.import_run(import_id, step)


@periodic("Resume stalled imports and prune old ones", every=60)
def imports_tidy() -> None:
    jobs.imports_tidy()


@receiver(jobs.import_queued)
def _enqueue(import_id: int, step: int, **kwargs: Any) -> None:
    try:
        import_run.enqueue(import_id, step)
    except QueueUnavailable as error:
        jobs.import_fail(import_id, step, str(error))
