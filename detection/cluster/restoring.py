"""Keeping a restored database from issuing the ids and revisions that it lost with the restore.

A backup cannot know what was issued after it, but the clock can: numbering continues from the
count of microseconds since 2025. No table issues a million ids a second, so that count is above
every earlier id, however many restores there were. It stays below 2**53 until the year 2310.
"""

from datetime import UTC, datetime, timedelta

from django.apps import apps
from django.db import connection, transaction
from django.db.models import BigAutoField
from django.utils import timezone

from detection.cluster.sequences import last_ids, last_ids_raise
from detection.models import DecisionClock
from lexicon.selectors import current_revision
from lexicon.services.journal import revisions_skip

_EPOCH = datetime(2025, 1, 1, tzinfo=UTC)
# A lost decision may have been timed by a host whose clock is ahead of this one's.
_CLOCK_SKEW = timedelta(minutes=1)


class ClockBehind(Exception):
    """The clock gives no number above those that the database has issued."""


def numbering_advance(*, author: str) -> int:
    """Move ids, the revision and the decision clock past all issued ones. Returns the revision."""
    now = timezone.now()
    start = (now - _EPOCH) // timedelta(microseconds=1)
    if start <= max([current_revision(), *last_ids(connection).values()]):
        raise ClockBehind(
            f"This host's clock says {now:%Y-%m-%d %H:%M} UTC, which is before the database was "
            "last written. Correct the clock and try again."
        )
    # The tables with 32-bit ids are those of Django and its add-ons, which no client sees.
    models = [model for model in apps.get_models() if isinstance(model._meta.pk, BigAutoField)]
    last_ids_raise(connection, {model._meta.db_table: start for model in models})
    with transaction.atomic():
        clock, _ = DecisionClock.objects.select_for_update().get_or_create(pk=1)
        clock.last_decided_at = max(clock.last_decided_at, now + _CLOCK_SKEW)
        clock.save()
    return revisions_skip(past=start, author=author)
