"""The base models of every background job that has a status, progress and a result."""

import logging
import threading
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from datetime import datetime, timedelta
from typing import Any, ClassVar, Self

from celery import current_task
from django.core.files.uploadedfile import UploadedFile
from django.db import connection, models
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from lexicon.files import FileError
from lexicon.files.flags import flags_hidden
from lexicon.files.storage import file_store, folder_delete
from lexicon.files.uploads import upload_name
from lexicon.jobs.errors import JobStopped, QueueUnavailable, TooManyAttempts
from lexicon.outages import DATABASE_FAILURES

logger = logging.getLogger(__name__)

_SECONDS_BETWEEN_REPORTS = 0.3


class JobRecord(models.Model):
    """The stored state of one job, which workers claim and run until an attempt ends it.

    An attempt writes only through `current` and `finish`, so it changes nothing once the job
    has been cancelled, deleted or claimed again.
    """

    ACTIVE_STATUSES: ClassVar[tuple[str, ...]] = ("queued", "running")
    # Their messages are shown to the user. Those of other errors may quote a text.
    EXPECTED_ERRORS: ClassVar[tuple[type[Exception], ...]] = (TooManyAttempts, FileError, OSError)
    MAX_ATTEMPTS: ClassVar[int] = 3

    status = models.CharField(max_length=16, default="queued")
    language = models.CharField(max_length=16)
    # The number of the latest attempt, or 0 before the first.
    attempt = models.PositiveSmallIntegerField(default=0, db_default=0)
    error = models.TextField(blank=True)
    created_at = models.DateTimeField(default=timezone.now)
    touched_at = models.DateTimeField(default=timezone.now)

    _next_report_at = 0.0

    class Meta:
        abstract = True

    @classmethod
    def stall_seconds(cls) -> float:
        """Return how long after its last heartbeat a job counts as stalled."""
        return 120

    @classmethod
    def stalled_before(cls) -> datetime:
        return timezone.now() - timedelta(seconds=cls.stall_seconds())

    @classmethod
    def active(cls) -> models.QuerySet[Self]:
        return cls._default_manager.filter(status__in=cls.ACTIVE_STATUSES)

    @classmethod
    def stalled(cls) -> models.QuerySet[Self]:
        """Return the jobs to queue again, because their worker died or their message was lost."""
        return cls.active().filter(touched_at__lt=cls.stalled_before())

    @classmethod
    def prune(cls, *, days: int, since: str = "created_at") -> None:
        """Discard the jobs whose field `since` is that many days old. With 0 days, keep all."""
        old = {f"{since}__lt": timezone.now() - timedelta(days=days)}
        for job in cls._default_manager.filter(**old) if days else ():
            job.discard()

    @property
    def is_active(self) -> bool:
        return self.status in self.ACTIVE_STATUSES

    def run(self, work: Callable[[Self], object]) -> None:
        """Claim the job and call `work` with it, unless it has ended or is running elsewhere."""
        with self.handling_errors():
            self._claim()
            with self._heartbeat():
                work(self)

    def current(self) -> models.QuerySet[Self]:
        """Return this job's row, or no row if the job has ended or a later attempt has begun."""
        return self.active().filter(pk=self.pk, attempt=self.attempt)

    def finish(self, status: str, **fields: Any) -> None:
        """End the job with this status, or raise JobStopped if this attempt is not current."""
        if not self.current().update(status=status, **fields):
            raise JobStopped

    def fail(self, error: str) -> None:
        with suppress(JobStopped):
            self.finish("failed", error=error)

    def cancel(self, **fields: Any) -> bool:
        """End the job, and return False if it had ended already."""
        return bool(self.active().filter(pk=self.pk).update(status="cancelled", **fields))

    def discard(self) -> None:
        """Delete the job, which also stops it. Override this to delete its files too."""
        self.delete()

    def report_progress(self, stage: str, share: float | None) -> None:
        """Store the progress a few times a second, and raise JobStopped if the job must stop."""
        if time.monotonic() >= self._next_report_at:
            self._next_report_at = time.monotonic() + _SECONDS_BETWEEN_REPORTS
            if not self.store_progress(stage, share):
                raise JobStopped

    def store_progress(self, stage: str, share: float | None) -> bool:
        """Return whether this attempt is current. Override this to keep the progress for a page."""
        return self.current().exists()

    @contextmanager
    def handling_errors(self) -> Iterator[None]:
        """Run a block in the user's language, and fail the job with the cause if it raises."""
        with translation.override(self.language), flags_hidden():
            try:
                yield
            except JobStopped:
                pass
            except self.EXPECTED_ERRORS as error:
                self.fail(str(error))
            except (*DATABASE_FAILURES, QueueUnavailable):
                raise  # The job stalls, and is queued again after the outage.
            except Exception:
                logger.exception("%s %s failed", type(self).__name__, self.pk)
                self.fail(_("The server's log has the cause."))

    def _claim(self) -> None:
        # Celery delivers a message again as soon as its worker dies, before the job stalls.
        delivery = (current_task and current_task.request.delivery_info) or {}
        is_running = self.attempt > 0 and self.touched_at >= self.stalled_before()
        if is_running and not delivery.get("redelivered"):
            raise JobStopped
        if self.attempt >= self.MAX_ATTEMPTS:
            raise TooManyAttempts(self.attempt)
        if not self.current().update(attempt=self.attempt + 1, touched_at=timezone.now()):
            raise JobStopped
        self.attempt += 1

    @contextmanager
    def _heartbeat(self) -> Iterator[None]:
        """Update `touched_at` from a thread, so that a slow step is not taken for a dead worker."""
        ended = threading.Event()

        def beat() -> None:
            while not ended.wait(self.stall_seconds() / 4):
                with closing(connection), suppress(*DATABASE_FAILURES):
                    self.current().update(touched_at=timezone.now())

        threading.Thread(target=beat, name="Job heartbeat", daemon=True).start()
        try:
            yield
        finally:
            ended.set()


class FileJobRecord(JobRecord):
    """A job on an uploaded file, with a folder of its own in the file storage."""

    PARENT_FOLDER: ClassVar[str]

    name = models.CharField(max_length=255)
    author = models.CharField(max_length=200)
    key = models.UUIDField(default=uuid.uuid4)
    upload = models.CharField(max_length=255)
    options = models.JSONField()

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.name

    @property
    def folder(self) -> str:
        return f"{self.PARENT_FOLDER}/{self.key.hex}"

    def save_with_upload(self, upload: UploadedFile) -> None:
        """Store the file and save the new job. If either fails, nothing is left."""
        try:
            self.name, self.upload = upload_name(upload), file_store(self.folder, upload)
            self.save()
        except Exception:
            folder_delete(self.folder)
            raise

    def discard(self) -> None:
        folder_delete(self.folder)
        self.delete()
