from django.db import models
from django.utils import timezone


class FirstRun(models.Model):
    """A single row that records that the starter lexicon was installed or skipped.

    The lists cannot show that, since moderators may delete them, and the history is pruned.
    """

    at = models.DateTimeField(default=timezone.now)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.at.isoformat()
