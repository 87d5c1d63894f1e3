from typing import Any

from django.db import models
from django.db.models.signals import pre_delete
from django.dispatch import receiver
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from detection.models.client import Client
from detection.models.policy import Action, TextFormat
from detection.models.review import ReceivedText


class SampledText(ReceivedText):
    """A text that its policy would not store, kept at random to stand for ordinary traffic."""

    client = models.ForeignKey(
        Client,
        models.SET_NULL,
        verbose_name=_("API client"),
        null=True,
        blank=True,
        db_constraint=False,
        related_name="sampled_texts",
    )
    # Of a long text only the beginning is kept.
    is_truncated = models.BooleanField(_("truncated"), default=False)
    text_format = models.CharField(
        _("format"), max_length=8, choices=TextFormat, default=TextFormat.TEXT
    )
    action = models.CharField(_("action"), max_length=8, choices=Action, default=Action.PASS)
    # The probability that this text had of being kept. It stands for 1 / rate texts.
    # 0 marks a text that was not chosen at random: an example for a list on trial.
    rate = models.FloatField(_("sampling rate"), default=1.0)

    class Meta:
        # The permissions of stored texts apply.
        default_permissions = ()
        verbose_name = _("sampled text")
        verbose_name_plural = _("sampled texts")


@receiver(pre_delete, sender=Client)
def _record_deleted_client(instance: Client, **kwargs: Any) -> None:
    texts = SampledText.objects.filter(client=instance)
    texts.update(deleted_client_id=instance.pk, deleted_client_name=instance.name)


class Erasure(models.Model):
    """A recent erasure of a user's texts, for processes that still hold some in memory."""

    user_hash = models.CharField(max_length=64, db_index=True)
    # Null stands for every client.
    client_id = models.BigIntegerField(null=True)
    created_at = models.DateTimeField(default=timezone.now, db_index=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.user_hash


class SampleLock(models.Model):
    """One row, locked by whoever adds to the sample or records an erasure."""

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"#{self.pk}"
