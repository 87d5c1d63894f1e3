import uuid

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy


class ImportStatus(models.TextChoices):
    CHECKING = "checking", pgettext_lazy("import", "Checking")
    PREVIEWED = "previewed", pgettext_lazy("import", "Not confirmed")
    SAVING = "saving", pgettext_lazy("import", "Saving")
    DONE = "done", pgettext_lazy("import", "Imported")
    FAILED = "failed", pgettext_lazy("import", "Failed")


BUSY = (ImportStatus.CHECKING, ImportStatus.SAVING)


class WordImport(models.Model):
    """A file uploaded in the console, on its way from preview to import."""

    name = models.CharField(max_length=255)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    author = models.CharField(max_length=200)
    language = models.CharField(max_length=16)
    key = models.UUIDField(default=uuid.uuid4)
    upload = models.CharField(max_length=255)
    options = models.JSONField()
    # Goes up with each preview and confirmation, so that a stale page or job changes nothing.
    step = models.PositiveIntegerField(default=0)
    status = models.CharField(max_length=16, choices=ImportStatus, default=ImportStatus.CHECKING)
    report = models.JSONField(default=dict)
    error = models.TextField(blank=True)
    created_at = models.DateTimeField(default=timezone.now)
    touched_at = models.DateTimeField(default=timezone.now)

    class Meta:
        default_permissions = ()
        ordering = ["-id"]
        verbose_name = _("import")
        verbose_name_plural = _("imports")

    def __str__(self) -> str:
        return self.name

    @property
    def folder(self) -> str:
        return f"imports/{self.key.hex}"

    @property
    def is_busy(self) -> bool:
        return self.status in BUSY
