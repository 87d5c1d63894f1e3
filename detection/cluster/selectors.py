from typing import NamedTuple

from django.conf import settings
from django.db.models import BigIntegerField, F, Sum
from django.db.models.functions import Greatest
from django.utils import timezone

from detection.cluster.models import SILENCE_LIMIT, Outbox, Process
from lexicon.models import Batch
from lexicon.selectors import current_revision

# A process reports a new revision within a second of reaching it.
_REPORTING_SLACK_SECONDS = 2


class ProcessStatus(NamedTuple):
    process: Process
    revisions_behind: int
    # The age of the oldest change that the process lacks.
    lag_seconds: float

    @property
    def silent_seconds(self) -> float:
        return max(0.0, (timezone.now() - self.process.seen_at).total_seconds())

    @property
    def up_to_date(self) -> bool:
        allowed = settings.WORDGUARD_POLL_SECONDS + _REPORTING_SLACK_SECONDS
        return self.process.revision is not None and self.lag_seconds <= allowed


def process_statuses() -> list[ProcessStatus]:
    processes = list(Process.objects.filter(seen_at__gt=timezone.now() - SILENCE_LIMIT))
    newest = current_revision()
    return [_status(process, newest) for process in processes]


def unpublished_changes() -> int:
    published = Outbox.objects.values_list("published_revision", flat=True).first() or 0
    return _changes_between(published, current_revision())


def _changes_between(reached: int, newest: int) -> int:
    """Count the changes after `reached` by batch, since a restore skips many revisions."""
    batches = Batch.objects.filter(last_revision__gt=reached, first_revision__lte=newest)
    first = Greatest("first_revision", reached + 1, output_field=BigIntegerField())
    sizes = Sum(F("last_revision") + 1 - first, default=0, output_field=BigIntegerField())
    return int(batches.aggregate(changes=sizes)["changes"])


def _status(process: Process, newest: int) -> ProcessStatus:
    reached = process.revision or 0
    if reached >= newest:
        return ProcessStatus(process, 0, 0.0)
    lacking = Batch.objects.filter(first_revision__gt=reached).order_by("first_revision")
    written_at = lacking.values_list("created_at", flat=True).first() or process.seen_at
    lag = timezone.now() - max(written_at, process.started_at)
    return ProcessStatus(process, _changes_between(reached, newest), max(0.0, lag.total_seconds()))
