"""Recording reviewers' decisions under the words that hit."""

from typing import Any

from detection.health.models import Decision
from detection.models import Review
from detection.models.review import DECIDED

_ROWS_PER_INSERT = 1000


def decisions_record(*, ids: list[int], **kwargs: Any) -> None:
    """Record the current decision on each of these stored texts, in place of any earlier one."""
    Decision.objects.filter(review__in=ids).delete()
    decided = Review.objects.filter(pk__in=ids, status__in=DECIDED)
    reviews = decided.values_list("pk", "created_at", "status", "hits")
    decisions = [
        Decision(
            review_id=pk,
            word_id=word_id,
            received_at=received_at,
            approved=status == Review.Status.APPROVED,
        )
        for pk, received_at, status, hits in reviews.iterator(chunk_size=50)
        for word_id in {hit.get("word_id") for hit in hits} - {None}
    ]
    Decision.objects.bulk_create(decisions, batch_size=_ROWS_PER_INSERT)
