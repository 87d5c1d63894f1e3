from django.db import models


class Folding(models.Model):
    """The fingerprint of the folding that made the stored keys. No row means it is unknown."""

    fingerprint = models.CharField(max_length=64, primary_key=True)
    # False until every word has been checked.
    complete = models.BooleanField(default=False)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.fingerprint
