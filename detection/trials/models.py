from django.db import models
from django.utils import timezone

from detection.models import Action, SampledText
from lexicon.models import WordList


class Trial(models.Model):
    """The counts of a list's present trial. The row is deleted when the trial ends."""

    # No constraint: a process of release 1.0 must be able to delete the list.
    word_list = models.OneToOneField(
        WordList, models.DO_NOTHING, db_constraint=False, related_name="+"
    )
    started_at = models.DateTimeField(default=timezone.now)
    # What a process counted at an older revision belongs to an earlier trial.
    first_revision = models.PositiveBigIntegerField()
    checked = models.PositiveBigIntegerField(default=0)
    # Rows of [policy, action now, action with the list, texts].
    outcomes = models.JSONField(default=list)
    # Rows of [word id, effect, texts].
    entries = models.JSONField(default=list)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"#{self.pk}"


class Example(models.Model):
    """A text whose action the list would change. It is erased and expires with its `text`."""

    trial = models.ForeignKey(Trial, models.CASCADE, related_name="examples")
    text = models.OneToOneField(SampledText, models.CASCADE, related_name="trial_example")
    before = models.CharField(max_length=8, choices=Action)
    after = models.CharField(max_length=8, choices=Action)
    word_id = models.PositiveBigIntegerField()
    # Rows of [start, end, rank or "allowed"].
    marks = models.JSONField(default=list)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"#{self.pk}"
