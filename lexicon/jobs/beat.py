"""The scheduler that `celery beat` runs."""

import logging
from typing import Any

from django_celery_beat.schedulers import DatabaseScheduler

from lexicon.outages import DATABASE_FAILURES

logger = logging.getLogger(__name__)


class Scheduler(DatabaseScheduler):
    def all_as_schedule(self) -> Any:
        """Read the schedule again, or keep the old one in an outage, where the library exits."""
        try:
            return super().all_as_schedule()
        except DATABASE_FAILURES as error:
            if self._schedule is None:
                raise
            logger.warning("Keeping the old schedule: the database failed: %s", error)
            return self._schedule
