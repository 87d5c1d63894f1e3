"""No foreign key here has a constraint, since words and stored texts are deleted in bulk by code
that does not know these tables."""

from django.db import models
from django.utils import timezone

from detection.models import Review
from lexicon.models import Word


class Decision(models.Model):
    """A reviewer's decision on a stored text, once for each word that hit it.

    A text's hits are JSON, which no index can search by word.
    """

    review = models.ForeignKey(
        Review, models.CASCADE, db_constraint=False, db_index=False, related_name="+"
    )
    word = models.ForeignKey(
        Word, models.DO_NOTHING, db_constraint=False, db_index=False, related_name="+"
    )
    received_at = models.DateTimeField()
    approved = models.BooleanField()

    class Meta:
        default_permissions = ()
        constraints = (
            models.UniqueConstraint(fields=("review", "word"), name="one_decision_per_word"),
        )
        indexes = (
            models.Index(fields=("word", "received_at", "approved"), name="decisions_of_word"),
        )

    def __str__(self) -> str:
        return f"#{self.review_id}/{self.word_id}"


class Remedy(models.Model):
    """A change that was made against a word's false hits. Earlier hits no longer rank the word."""

    class Kind(models.TextChoices):
        ALLOW = "allow"
        MATCH = "match"
        SOUND = "sound"
        RANK = "rank"
        DISABLE = "disable"
        EDIT = "edit"

    word = models.ForeignKey(Word, models.DO_NOTHING, db_constraint=False, related_name="+")
    kind = models.CharField(max_length=8, choices=Kind)
    created_at = models.DateTimeField(default=timezone.now, db_index=True)
    # Of the change in the history.
    revision = models.PositiveBigIntegerField()
    # The allow phrase that was added, or else the values that the word's changed fields had.
    phrase = models.ForeignKey(
        Word, models.DO_NOTHING, null=True, db_constraint=False, related_name="+"
    )
    replaced = models.JSONField(default=dict)
    # Hits are counted by the day. These are the ones of that day that came before the remedy.
    earlier_hits = models.PositiveBigIntegerField()
    earlier_sound_hits = models.PositiveBigIntegerField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.kind} #{self.word_id}"
