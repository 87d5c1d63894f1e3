from django.db import models
from django.utils import timezone


class FirstRun(models.Model):
    """The one row that says this database has had its chance of the starter lexicon.

    The lists cannot say so, since moderators may delete them, nor the history, which is pruned.
    """

    at = models.DateTimeField(default=timezone.now)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.at.isoformat()
