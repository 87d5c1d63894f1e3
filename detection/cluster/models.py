import secrets
from datetime import timedelta

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

# A process reports every ten seconds at least, and the outbox sweep broadcasts as often.
SILENCE_LIMIT = timedelta(seconds=35)


def new_signing_key() -> str:
    return secrets.token_hex(32)


class Outbox(models.Model):
    """Records in one row how far the change log has been published. Publishers lock it."""

    published_revision = models.PositiveBigIntegerField(default=0)
    # Keeps out the messages of another installation, or a stranger, on the same topic.
    signing_key = models.CharField(max_length=64, default=new_signing_key)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return str(self.published_revision)


class Process(models.Model):
    """What a serving process last reported about itself."""

    name = models.CharField(_("process"), max_length=255, unique=True)
    started_at = models.DateTimeField(_("started at"))
    seen_at = models.DateTimeField(_("last report"))
    # Null until the lexicon is loaded.
    revision = models.PositiveBigIntegerField(_("revision"), null=True)
    words = models.PositiveIntegerField(_("words"), default=0)
    last_message_at = models.DateTimeField(_("last broadcast"), null=True)

    class Meta:
        ordering = ["name"]
        verbose_name = _("process")
        verbose_name_plural = _("processes")
        default_permissions = ("view",)

    def __str__(self) -> str:
        return self.name

    @property
    def fed_by_broker(self) -> bool:
        heard = self.last_message_at
        return heard is not None and timezone.now() - heard < SILENCE_LIMIT
