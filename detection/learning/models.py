from typing import Any, Self

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from detection.engine.weights import Weights
from detection.learning.errors import TrainingError
from lexicon.jobs.models import FileJobRecord
from lexicon.models import Snapshot

SUBJECT = "scorer"
DEFAULT_FALSE_HITS = 1.0
LEAST_FALSE_HITS, MOST_FALSE_HITS = 0.01, 50


class Scorer(models.Model):
    """One trained version. Nothing in it changes after it is stored."""

    created_at = models.DateTimeField(_("trained at"), default=timezone.now)
    author = models.CharField(_("author"), max_length=200)
    # The names of its files, with "" for the decisions.
    sources = models.JSONField()
    # `detection.engine.weights` defines these three.
    format = models.CharField(max_length=32)
    table = models.BinaryField()
    numbers = models.JSONField()
    # The percentage of clean texts that `review_score` was chosen to send to review.
    false_hits = models.FloatField()
    review_score = models.FloatField()
    skip_score = models.FloatField(null=True)
    # The entries and detectors that sent its texts to review. No other's hit skips review.
    alarm_words = models.JSONField()
    # `fitting.figures` and `fitting.terms` describe these two.
    figures = models.JSONField()
    terms = models.JSONField()
    # A 32-bit checksum of each text, so that a later version is compared on other texts.
    seen = models.BinaryField()
    activated_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ("-id",)
        verbose_name = _("scorer")
        verbose_name_plural = _("scorers")

    def __str__(self) -> str:
        return gettext("Version %(number)d") % {"number": self.pk}

    def weights(self) -> Weights:
        return Weights.read(self.format, bytes(self.table), self.numbers)


class LearningState(models.Model):
    """The one row that says which version serves, and how the next ones are made."""

    active = models.ForeignKey(Scorer, models.PROTECT, null=True, related_name="+")
    barred_terms = models.JSONField(default=list)
    trains_nightly = models.BooleanField(default=False)
    false_hits = models.FloatField(default=DEFAULT_FALSE_HITS)
    daily_spot_checks = models.PositiveSmallIntegerField(default=20)
    spot_checked_at = models.DateTimeField(null=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"#{self.active_id}"

    @classmethod
    def load(cls) -> Self:
        """Return the row, or the defaults if there is none yet."""
        return cls.objects.first() or cls(pk=1)

    def snapshot(self) -> Snapshot:
        """Return what serving processes need, as the change log records it."""
        return {"version": self.active_id, "barred_terms": list(self.barred_terms)}


class Training(FileJobRecord):
    """A training from the console or the nightly job. Without a file, `upload` is empty."""

    PARENT_FOLDER = "trainings"
    EXPECTED_ERRORS = (*FileJobRecord.EXPECTED_ERRORS, TrainingError)

    is_nightly = models.BooleanField(default=False)
    stage = models.CharField(max_length=100, blank=True)
    share = models.FloatField(null=True)
    notes = models.JSONField(default=list)
    scorer = models.ForeignKey(Scorer, models.SET_NULL, null=True, related_name="trainings")

    class Meta:
        ordering = ("-id",)
        default_permissions = ()

    def store_progress(self, stage: str, share: float | None) -> bool:
        return bool(self.current().update(stage=stage, share=share))


def versions() -> "models.QuerySet[Any]":
    """Return the versions, newest first, without their large columns."""
    return Scorer.objects.defer("table", "seen", "alarm_words")
