from typing import Any

from django.db import models
from django.db.models.signals import pre_delete
from django.dispatch import receiver
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from detection.models.client import Client
from detection.models.json_index import JsonIndex
from detection.models.policy import Action, TextFormat
from lexicon.models import Rank

MAX_LABEL_LENGTH = 255


class ReceivedText(models.Model):
    """A user's text and its sender, which erasure and retention go by. A subclass adds `client`."""

    created_at = models.DateTimeField(_("received at"), default=timezone.now, db_index=True)
    # Set when the client is deleted. `client` cannot keep the id: a database that was moved or
    # restored may give it to a new client, which could then read these texts.
    deleted_client_id = models.BigIntegerField(null=True, editable=False)
    deleted_client_name = models.CharField(max_length=100, null=True, editable=False)  # noqa: DJ001
    request_id = models.JSONField(_("request id"), null=True, blank=True)
    user = models.CharField(_("user"), max_length=MAX_LABEL_LENGTH, blank=True, db_index=True)
    ip = models.GenericIPAddressField(_("IP address"), null=True, blank=True)
    text = models.TextField(_("text"))
    policy = models.CharField(_("policy"), max_length=50)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"#{self.pk}"


class Review(ReceivedText):
    """A text that a policy asked to keep, with its verdict and any moderator's decision."""

    class Status(models.TextChoices):
        PENDING = "pending", _("Waiting")
        LOGGED = "logged", _("Only stored")
        APPROVED = "approved", _("Approved")
        REJECTED = "rejected", _("Rejected")

    # No constraint: a process may still serve a client for a moment after its deletion.
    client = models.ForeignKey(
        Client,
        models.SET_NULL,
        verbose_name=_("API client"),
        null=True,
        blank=True,
        db_constraint=False,
        related_name="reviews",
    )
    text_format = models.CharField(
        _("format"),
        max_length=8,
        choices=TextFormat,
        default=TextFormat.TEXT,
        db_default=TextFormat.TEXT.value,
    )
    action = models.CharField(_("action"), max_length=8, choices=Action)
    reason = models.TextField(_("reason"), blank=True)
    rank = models.CharField(_("rank"), max_length=8, choices=Rank, blank=True)
    categories = models.JSONField(_("categories"), default=list, blank=True)
    hits = models.JSONField(_("hits"), default=list, blank=True)
    score = models.FloatField(_("score"), null=True, blank=True)
    # The start and end of each passage behind a score that is high.
    score_spans = models.JSONField(null=True, blank=True)
    # Set for a spot check: the probability that the text had of being kept for the sample.
    spot_check_rate = models.FloatField(null=True, blank=True, db_index=True)
    status = models.CharField(_("status"), max_length=8, choices=Status, default=Status.PENDING)
    # When a reviewer last changed the status. After an undo, an undecided text has it too.
    decided_at = models.DateTimeField(_("decided at"), null=True, blank=True)
    decided_by = models.CharField(_("decided by"), max_length=150, blank=True)
    note = models.CharField(_("note"), max_length=MAX_LABEL_LENGTH, blank=True)

    class Meta:
        verbose_name = _("stored text")
        verbose_name_plural = _("stored texts")
        indexes = (
            models.Index(fields=("status", "id"), name="review_queue"),
            models.Index(fields=("client", "decided_at"), name="review_decisions"),
            models.Index(fields=("status", "-score"), name="review_queue_by_score"),
            JsonIndex(fields=("request_id",), name="review_request_id"),
        )

    @property
    def is_spot_check(self) -> bool:
        return self.spot_check_rate is not None

    @property
    def status_for_client(self) -> str:
        """The status, but a waiting spot check counts as logged: its text is not being held."""
        is_waiting = self.is_spot_check and self.status == self.Status.PENDING
        return self.Status.LOGGED if is_waiting else self.status

    @property
    def is_decided(self) -> bool:
        return self.status in DECIDED


DECIDED = (Review.Status.APPROVED, Review.Status.REJECTED)


class ReviewDecision(models.Model):
    """One entry in a stored text's history: a decision, or the undoing of one."""

    # No constraint: release 1.0 deletes stored texts, and knows nothing of this table.
    review = models.ForeignKey(Review, models.CASCADE, db_constraint=False, related_name="+")
    status = models.CharField(max_length=8, choices=Review.Status)
    previous_status = models.CharField(max_length=8, choices=Review.Status)
    is_undo = models.BooleanField(default=False)
    decided_at = models.DateTimeField()
    decided_by = models.CharField(max_length=150)
    note = models.CharField(max_length=MAX_LABEL_LENGTH, blank=True)
    # Shared by the texts that were decided together. Null for a decision of release 1.0.
    batch = models.UUIDField(null=True, db_index=True)

    class Meta:
        default_permissions = ()
        indexes = (models.Index(fields=("decided_by", "decided_at"), name="decisions_of_reviewer"),)

    def __str__(self) -> str:
        return f"#{self.review_id} {self.status}"


@receiver(pre_delete, sender=Client)
def _record_deleted_client(instance: Client, **kwargs: Any) -> None:
    instance.reviews.update(deleted_client_id=instance.pk, deleted_client_name=instance.name)


class DecisionClock(models.Model):
    """One row, locked by whoever decides.

    Decisions therefore commit in the order of their distinct times, and a client that polls
    with the last time it saw misses none.
    """

    last_decided_at = models.DateTimeField(default=timezone.now)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.last_decided_at.isoformat()
