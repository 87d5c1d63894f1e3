import json
from contextlib import suppress
from typing import Any, Self

from django.conf import settings
from django.core.files.storage import default_storage
from django.db import DatabaseError, models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from lexicon.jobs.models import FileJobRecord


class ImportStatus(models.TextChoices):
    CHECKING = "checking", pgettext_lazy("import", "Checking")
    PREVIEWED = "previewed", pgettext_lazy("import", "Not confirmed")
    SAVING = "saving", pgettext_lazy("import", "Saving")
    DONE = "done", pgettext_lazy("import", "Imported")
    FAILED = "failed", pgettext_lazy("import", "Failed")


class WordImport(FileJobRecord):
    """A file uploaded in the console. One job previews it, and another saves its words."""

    ACTIVE_STATUSES = (ImportStatus.CHECKING, ImportStatus.SAVING)
    EXPECTED_ERRORS = (*FileJobRecord.EXPECTED_ERRORS, DatabaseError)
    PARENT_FOLDER = "imports"

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    # Goes up with each preview and confirmation, so that a stale page or job changes nothing.
    step = models.PositiveIntegerField(default=0)
    status = models.CharField(max_length=16, choices=ImportStatus, default=ImportStatus.CHECKING)
    report = models.JSONField(default=dict)

    class Meta:
        default_permissions = ()
        ordering = ["-id"]
        verbose_name = _("import")
        verbose_name_plural = _("imports")

    def current(self) -> models.QuerySet[Self]:
        return super().current().filter(step=self.step)

    def finish(self, status: str, **fields: Any) -> None:
        # A server of release 1.0.0 may queue the next step, and it does not reset the count.
        super().finish(status, attempt=0, **fields)

    def store_progress(self, stage: str, share: float | None) -> bool:
        """Write the progress to a file, because the database shows nothing until it commits."""
        with suppress(OSError), default_storage.open(self._progress_file, "wb") as file:
            file.write(json.dumps({"stage": stage, "share": share}).encode())
        return default_storage.exists(self.upload) and self.current().exists()

    def read_progress(self) -> dict[str, Any]:
        """Return the progress, which is empty before the first write and during each write."""
        with suppress(OSError, ValueError), default_storage.open(self._progress_file, "rb") as file:
            return dict(json.loads(file.read()))
        return {}

    @property
    def _progress_file(self) -> str:
        return f"{self.folder}/progress-{self.step}"
