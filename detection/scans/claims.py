"""Adds, claims and finishes the chunks of a scan, each time under the scan's row lock.

Two workers may check the same chunk, but only the first result is stored. So no row is lost or
repeated, however often a message is delivered.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import transaction
from django.db.models import Case, Q, QuerySet, When
from django.utils import timezone

from detection.scans.models import Chunk, Scan, ScanStatus
from detection.scans.scanning import Summary
from lexicon.jobs.errors import TooManyAttempts

_MAX_ATTEMPTS = 6


@contextmanager
def _locked(scan_id: int) -> Iterator[Scan | None]:
    """Lock and yield the scan if it is active. Then save it, as done if no work is left."""
    with transaction.atomic():
        scan = Scan.active().select_for_update().filter(pk=scan_id).first()
        yield scan
        if scan:
            scan.status, scan.touched_at = ScanStatus.RUNNING, timezone.now()
            if scan.is_split and scan.rows_done == scan.rows_read:
                scan.status, scan.finished_at = ScanStatus.DONE, scan.touched_at
            scan.save()


def chunk_add(chunk: Chunk, share_read: float) -> bool:
    """Save a chunk. Return False if the scan has ended or another worker saved it first."""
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
    """Return the chunks that a worker may claim: the stalled ones, then the unclaimed ones.

    Stalled chunks come first, so that a scan whose every chunk kills its worker soon fails. At the
    end, an idle worker also checks a claimed chunk, in case that chunk's worker has died.
    """
    stalled = Q(taken_at__lt=Scan.stalled_before())
    waiting = stalled | Q(attempts__lte=1 if scan.is_split else 0)
    stalled_first = Case(When(stalled, then=0), default=1)
    return scan.chunks.filter(waiting, result="").order_by(stalled_first, "attempts", "number")


def chunk_claim(scan_id: int) -> Chunk | None:
    with _locked(scan_id) as scan:
        chunk = chunks_waiting(scan).first() if scan else None
        if chunk:
            if chunk.attempts >= _MAX_ATTEMPTS:
                raise TooManyAttempts(chunk.attempts)
            chunk.attempts += 1
            chunk.taken_at = timezone.now()
            chunk.save(update_fields=["attempts", "taken_at"])
        return chunk


def chunk_finish(chunk: Chunk, result: str, summary: Summary) -> bool:
    """Store a result. Return False if the scan has ended or another worker stored one first."""
    with _locked(chunk.scan_id) as scan:
        if scan is None or not scan.chunks.filter(pk=chunk.pk, result="").update(result=result):
            return False
        scan.rows_done += chunk.rows
        scan.summary = Summary.total([scan.summary, summary.as_json()]).as_json()
        return True
