from django.db import models
from django.utils import timezone

from detection.models import Review
from lexicon.models import Word


class ProposedPhrase(models.Model):
    """An allow phrase that a reviewer proposed, waiting for an editor's decision."""

    text = models.CharField(max_length=255)
    # The phrase is a piece of a user's text, so it is erased with that text.
    review = models.ForeignKey(Review, models.CASCADE, related_name="+")
    # No constraint: the lexicon deletes words in bulk, and knows nothing of this table.
    word = models.ForeignKey(Word, models.DO_NOTHING, db_constraint=False, related_name="+")
    proposed_by = models.CharField(max_length=150)
    proposed_at = models.DateTimeField(default=timezone.now)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.text


class Claim(models.Model):
    """A waiting text that was handed to a reviewer, and is kept from the others until it lapses."""

    review = models.OneToOneField(Review, models.CASCADE, db_constraint=False, related_name="+")
    # The id of the first text on its card.
    card = models.BigIntegerField()
    reviewer = models.CharField(max_length=150)
    lapses_at = models.DateTimeField()
    # The reviewer's cursor is on the card, or it is selected.
    in_use = models.BooleanField(default=False)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"#{self.review_id} {self.reviewer}"
