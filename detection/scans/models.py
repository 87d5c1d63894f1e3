from typing import Any

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from lexicon.jobs.models import FileJobRecord


class ScanStatus(models.TextChoices):
    QUEUED = "queued", pgettext_lazy("scan", "Waiting")
    RUNNING = "running", pgettext_lazy("scan", "Running")
    DONE = "done", pgettext_lazy("scan", "Done")
    FAILED = "failed", pgettext_lazy("scan", "Failed")
    CANCELLED = "cancelled", pgettext_lazy("scan", "Cancelled")


class Scan(FileJobRecord):
    """A file to check, with the policy and the lexicon's revision as they were at the start.

    `attempt` counts the attempts to split the file. Each chunk counts its own.
    """

    PARENT_FOLDER = "scans"

    client = models.ForeignKey("detection.Client", models.SET_NULL, null=True, related_name="+")
    rules = models.JSONField()
    revision = models.PositiveBigIntegerField()

    status = models.CharField(
        max_length=16, choices=ScanStatus, default=ScanStatus.QUEUED, db_index=True
    )
    share_read = models.FloatField(default=0)
    is_split = models.BooleanField(default=False)
    rows_read = models.PositiveBigIntegerField(default=0)
    rows_done = models.PositiveBigIntegerField(default=0)
    summary = models.JSONField(default=dict)
    notes = models.JSONField(default=list)
    finished_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-id"]
        verbose_name = _("scan")
        verbose_name_plural = _("scans")

    @property
    def policy(self) -> str:
        return str(self.rules["name"])

    @property
    def progress(self) -> float:
        if self.status == ScanStatus.DONE:
            return 1
        return round(self.share_read * self.rows_done / max(1, self.rows_read), 4)

    @classmethod
    def stall_seconds(cls) -> float:
        return float(settings.WORDGUARD_SCAN_STALL_SECONDS)

    def finish(self, status: str, **fields: Any) -> None:
        super().finish(status, finished_at=timezone.now(), **fields)


class Chunk(models.Model):
    """Some rows of a scan. They count as done when, and only when, ``result`` names a file."""

    scan = models.ForeignKey(Scan, models.CASCADE, related_name="chunks")
    number = models.PositiveIntegerField()
    rows = models.PositiveIntegerField()
    source = models.CharField(max_length=255)
    result = models.CharField(max_length=255, blank=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    taken_at = models.DateTimeField(null=True)

    class Meta:
        default_permissions = ()
        constraints = [
            models.UniqueConstraint(fields=["scan", "number"], name="chunk_unique_in_scan")
        ]

    def __str__(self) -> str:
        return f"{self.scan_id}/{self.number}"
