"""Which chunks of a scan exist, are taken and are done. Each step holds the scan's row lock.

A chunk may be checked twice, by a slow worker and its stand-in, but only the first result is
entered. That, and not the queue, is why no row is lost or repeated.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta

from django.conf import settings
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from detection.scans.models import ACTIVE, Chunk, Scan, ScanStatus
from detection.scans.scanning import Summary
from lexicon.files import FileError
from lexicon.files.storage import folder_delete

_MAX_ATTEMPTS = 6


def stalled_before() -> datetime:
    return timezone.now() - timedelta(seconds=settings.WORDGUARD_SCAN_STALL_SECONDS)


@contextmanager
def _locked(scan_id: int) -> Iterator[Scan | None]:
    """The scan if it is still active. It is saved afterwards, and closed if nothing is left."""
    with transaction.atomic():
        scan = Scan.objects.select_for_update().filter(pk=scan_id, status__in=ACTIVE).first()
        yield scan
        if scan:
            scan.status, scan.touched_at = ScanStatus.RUNNING, timezone.now()
            if scan.is_split and scan.rows_done == scan.rows_read:
                scan.status, scan.finished_at = ScanStatus.DONE, scan.touched_at
            scan.save()


def chunk_add(chunk: Chunk, share_read: float) -> bool:
    """False if the scan has ended, or another reader of the file added this chunk first."""
    with _locked(chunk.scan_id) as scan:
        if scan is None or scan.chunks.filter(number=chunk.number).exists():
            return False
        chunk.save()
        scan.rows_read += chunk.rows
        scan.share_read = share_read
        return True


def split_finish(scan_id: int, notes: list[str]) -> None:
    with _locked(scan_id) as scan:
        if scan:
            scan.is_split, scan.share_read, scan.notes = True, 1, notes


def chunks_waiting(scan: Scan) -> QuerySet[Chunk]:
    """Those never taken, then those whose worker may be dead.

    Once all else is taken, an idle worker doubles up on a chunk in hand rather than wait to
    learn whether its worker died.
    """
    waiting = Q(attempts=0) | Q(taken_at__lt=stalled_before())
    if scan.is_split:
        waiting |= Q(attempts=1)
    return scan.chunks.filter(waiting, result="").order_by("attempts", "number")


def chunk_take(scan_id: int) -> Chunk | None:
    with _locked(scan_id) as scan:
        chunk = chunks_waiting(scan).first() if scan else None
        if chunk:
            if chunk.attempts >= _MAX_ATTEMPTS:
                raise FileError(_("Workers stopped again and again on one part of the file."))
            chunk.attempts += 1
            chunk.taken_at = timezone.now()
            chunk.save(update_fields=["attempts", "taken_at"])
        return chunk


def chunk_finish(chunk: Chunk, result: str, summary: Summary) -> bool:
    """False if the result is not wanted: the scan has ended, or another worker was first."""
    with _locked(chunk.scan_id) as scan:
        if scan is None or not scan.chunks.filter(pk=chunk.pk, result="").update(result=result):
            return False
        scan.rows_done += chunk.rows
        scan.summary = Summary.total([scan.summary, summary.as_json()]).as_json()
        return True


def scan_stop(scan: Scan, status: ScanStatus, error: str = "") -> bool:
    """End an active scan early and delete its files. False if it had ended already."""
    active = Scan.objects.filter(pk=scan.pk, status__in=ACTIVE)
    if stopped := active.update(status=status, error=error, finished_at=timezone.now()):
        folder_delete(scan.folder)
    return bool(stopped)
