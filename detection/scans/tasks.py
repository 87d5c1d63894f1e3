"""Runs scans. A job checks one chunk and queues the next, so that other jobs can run between."""

from django.conf import settings
from django.utils import timezone

from detection import live
from detection.scans import chunks, claims
from detection.scans.models import Scan, ScanStatus
from lexicon.files.storage import folder_delete
from lexicon.jobs import background_job, periodic


def _parallel_jobs() -> int:
    # Threads of one process would only take turns, and slow its requests.
    return int(settings.WORDGUARD_SCAN_PARALLEL_CHUNKS) if settings.WORDGUARD_REDIS_URL else 1


@background_job("scans.split")
def scan_split(scan_id: int) -> None:
    if scan := Scan.active().filter(pk=scan_id, is_split=False).first():
        scan.run(_split)
        _clean_up_if_ended(scan)


def _split(scan: Scan) -> None:
    _enqueue_waiting_chunks(scan)  # those of an earlier attempt
    for _new_chunk in chunks.file_split(scan):
        # With more unchecked chunks than this, the queued jobs will come to the new one.
        if scan.chunks.filter(result="").count() <= _parallel_jobs():
            scan_check_chunk.enqueue(scan.pk)
    scan_check_chunk.enqueue(scan.pk)


@background_job("scans.check_chunk")
def scan_check_chunk(scan_id: int) -> None:
    if scan := Scan.active().filter(pk=scan_id).first():
        with scan.handling_errors():
            try:
                if chunk := claims.chunk_claim(scan_id):
                    chunks.chunk_check(scan, chunk)
                    scan_check_chunk.enqueue(scan_id)
            except live.RevisionUnavailable as error:
                scan.fail(str(error))
        _clean_up_if_ended(scan)


def _enqueue_waiting_chunks(scan: Scan) -> None:
    for _chunk in claims.chunks_waiting(scan)[: _parallel_jobs()]:
        scan_check_chunk.enqueue(scan.pk)


def _clean_up_if_ended(scan: Scan) -> None:
    status = Scan.objects.filter(pk=scan.pk).values_list("status", flat=True).first()
    if status not in Scan.ACTIVE_STATUSES:
        chunks.lexicon_at.cache_clear()
        if status != ScanStatus.DONE:
            folder_delete(scan.folder)


@periodic("Resume stalled scans", every=30, name="scans.resume")
def scans_resume() -> None:
    """Queue again the scans whose workers were killed or whose messages were lost."""
    if not Scan.active().exists():
        chunks.lexicon_at.cache_clear()
    for scan in Scan.stalled():
        if scan.is_split:
            scan.current().update(touched_at=timezone.now())
            _enqueue_waiting_chunks(scan)
        else:
            scan_split.enqueue(scan.pk)


@periodic("Prune old scans", every=3600, name="scans.prune")
def scans_prune() -> None:
    Scan.prune(days=settings.WORDGUARD_SCAN_RETENTION_DAYS, since="finished_at")
