"""A scan's jobs. Each checks one chunk and queues the next, so other jobs get their turn."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta

from django.conf import settings
from django.db import InterfaceError, OperationalError
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from detection import live
from detection.jobs import QueueUnavailable, background, periodic
from detection.scans import chunks, ledger
from detection.scans.models import ACTIVE, Scan, ScanStatus
from lexicon.files import FileError
from lexicon.files.storage import folder_delete

logger = logging.getLogger(__name__)


def _parallel_jobs() -> int:
    # Threads of one process would only take turns, and slow its requests.
    return int(settings.WORDGUARD_SCAN_PARALLEL_CHUNKS) if settings.WORDGUARD_REDIS_URL else 1


@contextmanager
def _running(scan: Scan) -> Iterator[None]:
    """Fail the scan with the reason, unless it is an outage that `scans_resume` gets over."""
    with translation.override(scan.language):
        try:
            yield
        except (OperationalError, InterfaceError, QueueUnavailable):
            raise
        except (FileError, live.RevisionUnavailable, OSError) as error:
            ledger.scan_stop(scan, ScanStatus.FAILED, str(error))
        except Exception:
            logger.exception("Scan %d failed", scan.pk)
            ledger.scan_stop(scan, ScanStatus.FAILED, _("The server's log has the cause."))
    status = Scan.objects.filter(pk=scan.pk).values_list("status", flat=True).first()
    if status not in ACTIVE:
        chunks.lexicon_at.cache_clear()
        if status != ScanStatus.DONE:
            folder_delete(scan.folder)


@background
def scan_split(scan_id: int) -> None:
    if scan := Scan.objects.filter(pk=scan_id, status__in=ACTIVE, is_split=False).first():
        with _running(scan):
            for _pause in chunks.file_split(scan):
                # With more than this in hand, the jobs under way will come to the new chunk.
                if scan.chunks.filter(result="").count() <= _parallel_jobs():
                    scan_work.enqueue(scan_id)
            scan_work.enqueue(scan_id)


@background
def scan_work(scan_id: int) -> None:
    if scan := Scan.objects.filter(pk=scan_id, status__in=ACTIVE).first():
        with _running(scan):
            if chunk := ledger.chunk_take(scan_id):
                chunks.chunk_check(scan, chunk)
                scan_work.enqueue(scan_id)


@periodic("Resume stalled scans", every=30)
def scans_resume() -> None:
    """Queue again the scans whose workers were killed or whose jobs were lost."""
    active = Scan.objects.filter(status__in=ACTIVE)
    if not active.exists():
        chunks.lexicon_at.cache_clear()
    for scan in active.filter(touched_at__lt=ledger.stalled_before()):
        active.filter(pk=scan.pk).update(touched_at=timezone.now())
        if not scan.is_split:
            scan_split.enqueue(scan.pk)
        for _chunk in ledger.chunks_waiting(scan)[: _parallel_jobs()]:
            scan_work.enqueue(scan.pk)


@periodic("Prune old scans", every=3600)
def scans_prune() -> None:
    if days := settings.WORDGUARD_SCAN_RETENTION_DAYS:
        for scan in Scan.objects.filter(finished_at__lt=timezone.now() - timedelta(days=days)):
            folder_delete(scan.folder)
            scan.delete()
