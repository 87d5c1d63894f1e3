from django.db import models


class DailyCount(models.Model):
    """How many texts had one action, category, word or client on one local day."""

    class Kind(models.TextChoices):
        ACTION = "action"
        CATEGORY = "category"
        WORD = "word"
        # Of a word's texts, those in which it hit only by sound.
        SOUND = "sound"
        CLIENT = "client"

    day = models.DateField()
    kind = models.CharField(max_length=8, choices=Kind)
    # An action, a slug, a detector's name or an id. Never a word's text: MySQL's collations
    # call different words equal.
    key = models.CharField(max_length=64)
    label = models.CharField(max_length=255)
    count = models.PositiveBigIntegerField(default=0)

    class Meta:
        default_permissions = ("view",)
        constraints = (
            models.UniqueConstraint(fields=("kind", "day", "key"), name="one_count_per_day"),
        )

    def __str__(self) -> str:
        return f"{self.day} {self.kind} {self.label}: {self.count}"
