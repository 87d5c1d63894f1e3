from datetime import timedelta
from typing import Any

from django.db import migrations
from django.utils import timezone


def record_earlier_decisions(apps: Any, schema_editor: Any) -> None:
    """Give the words their approvals of the last 30 days at once."""
    Decision = apps.get_model("health", "Decision")
    database = schema_editor.connection.alias
    reviews = (
        apps.get_model("detection", "Review")
        .objects.using(database)
        .filter(decided_at__isnull=False, created_at__gte=timezone.now() - timedelta(days=30))
    )
    ids = list(reviews.values_list("pk", flat=True))
    for start in range(0, len(ids), 500):
        page = reviews.model.objects.using(database).filter(pk__in=ids[start : start + 500])
        Decision.objects.using(database).bulk_create(
            [
                Decision(
                    review_id=pk, word_id=word_id, received_at=at, approved=status == "approved"
                )
                for pk, at, status, hits in page.values_list("pk", "created_at", "status", "hits")
                for word_id in {hit.get("word_id") for hit in hits} - {None}
            ],
            batch_size=1000,
            ignore_conflicts=True,
        )


class Migration(migrations.Migration):
    dependencies = [("health", "0001_initial")]

    operations = [migrations.RunPython(record_earlier_decisions, migrations.RunPython.noop)]
