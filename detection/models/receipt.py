from django.db import models
from django.utils import timezone


class Receipt(models.Model):
    """One thing that a request which may come again created: a stored text or a job.

    The request has an `Idempotency-Key`, or is a gateway's.
    """

    key_hash = models.CharField(max_length=64)
    request_hash = models.CharField(max_length=64)
    # Of the text in its batch.
    position = models.PositiveIntegerField(default=0)
    # Null while a job is being started. No foreign key: a retry must not bring back an erased text.
    result_id = models.BigIntegerField(null=True)
    created_at = models.DateTimeField(default=timezone.now, db_index=True)

    class Meta:
        default_permissions = ()
        constraints = (
            models.UniqueConstraint(fields=("key_hash", "position"), name="receipt_unique_for_key"),
        )

    def __str__(self) -> str:
        return f"{self.key_hash}/{self.position}"
