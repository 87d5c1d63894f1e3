"""Stores the schedule in django-celery-beat's tables, and runs it when there is no Redis."""

import json
from functools import partial

from django.db.models import F
from django.utils import timezone
from django.utils.module_loading import autodiscover_modules
from django_celery_beat.models import CrontabSchedule, IntervalSchedule, PeriodicTask

from lexicon.jobs import HOURS, SCHEDULE, app
from lexicon.jobs.former_names import FORMER_NAMES
from lexicon.jobs.threads import run_safely


def schedule_install() -> None:
    """Update former job names and add the jobs that have no row. Keep the operator's edits."""
    autodiscover_modules("tasks")
    for name in FORMER_NAMES.keys() & app.tasks.keys():
        PeriodicTask.objects.filter(task=FORMER_NAMES[name]).update(task=name)
    scheduled = set(PeriodicTask.objects.values_list("task", flat=True))
    for title, (job, seconds) in SCHEDULE.items():
        if job.name not in scheduled:
            PeriodicTask.objects.get_or_create(
                name=title,
                defaults={
                    "task": job.name,
                    "queue": job.queue,
                    "interval": None if title in HOURS else _interval(seconds),
                    "crontab": _daily(HOURS[title]) if title in HOURS else None,
                    # Runs must not pile up while no worker takes them.
                    "expire_seconds": max(seconds, 60),
                },
            )


def _interval(seconds: int) -> IntervalSchedule:
    fields = {"every": seconds, "period": IntervalSchedule.SECONDS}
    existing = IntervalSchedule.objects.filter(**fields).first()
    return existing or IntervalSchedule.objects.create(**fields)


def _daily(hour: int) -> CrontabSchedule:
    fields = {"minute": "0", "hour": str(hour), "timezone": timezone.get_default_timezone()}
    return CrontabSchedule.objects.create(**fields)


def run_due_jobs() -> None:
    """Run the scheduled jobs that are due, in place of beat and a worker."""
    autodiscover_modules("tasks")
    for row in PeriodicTask.objects.filter(enabled=True).select_related("interval", "crontab"):
        if row.task in app.tasks and _is_due(row) and _claim(row):
            task = app.tasks[row.task]
            run_safely(partial(task.run, *json.loads(row.args), **json.loads(row.kwargs)))


def _is_due(row: PeriodicTask) -> bool:
    now = timezone.now()
    if (row.start_time and now < row.start_time) or (row.expires and now > row.expires):
        return False
    return bool(row.schedule.is_due(row.last_run_at or row.date_changed).is_due)


def _claim(row: PeriodicTask) -> bool:
    """Record a run, and return False if another server process recorded it first."""
    unclaimed = PeriodicTask.objects.filter(pk=row.pk, total_run_count=row.total_run_count)
    return bool(
        unclaimed.update(
            last_run_at=timezone.now(),
            total_run_count=F("total_run_count") + 1,
            enabled=not row.one_off,
        )
    )
