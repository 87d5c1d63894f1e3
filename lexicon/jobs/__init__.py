"""Runs background jobs: on Celery when Redis is set, and in a thread of this process otherwise.

Declare a job in its app's `tasks.py` with `background_job` or `periodic`. It takes JSON arguments
and must be safe to run twice. Its name is stored in the schedule and in queued messages, so the
name must never change. A job with a status and progress keeps them in a `models.JobRecord`.
"""

from collections.abc import Callable
from functools import partial
from typing import Generic, ParamSpec

from celery import Celery, Task
from celery.signals import task_prerun
from django.conf import settings
from django.db import close_old_connections, transaction
from kombu.exceptions import OperationalError

from lexicon.jobs import threads
from lexicon.jobs.errors import QueueUnavailable
from lexicon.jobs.former_names import FORMER_NAMES

__all__ = ["SCHEDULE", "Job", "QueueUnavailable", "app", "background_job", "periodic"]

P = ParamSpec("P")

app = Celery("wordguard")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
app.set_default()


@task_prerun.connect
def _drop_broken_connections(task: Task, **kwargs: object) -> None:
    if not task.request.is_eager:
        close_old_connections()


class Job(Generic[P]):
    """A function that can be called directly or queued. `name` defaults to its module path."""

    def __init__(self, function: Callable[P, object], queue: str = "jobs", name: str = "") -> None:
        self.function = function
        self.queue = queue
        self.name = name or f"{function.__module__}.{function.__name__}"
        # Workers take both names, and messages carry the one that older workers know too.
        self._task = app.task(function, name=FORMER_NAMES.get(name, self.name), lazy=False)
        app.tasks[self.name] = self._task

    def __call__(self, *args: P.args, **kwargs: P.kwargs) -> None:
        self.function(*args, **kwargs)

    def enqueue(self, *args: P.args, **kwargs: P.kwargs) -> None:
        """Run in the background once the current transaction, if any, has committed.

        Raises QueueUnavailable, at the commit, when Redis is set but down.
        """
        if settings.WORDGUARD_JOBS_INLINE:
            self.function(*args, **kwargs)
        elif settings.WORDGUARD_REDIS_URL:
            transaction.on_commit(partial(self._send, args, kwargs))
        else:
            transaction.on_commit(partial(threads.submit, partial(self.function, *args, **kwargs)))

    def _send(self, args: tuple[object, ...], kwargs: dict[str, object]) -> None:
        try:
            self._task.apply_async(args, kwargs, queue=self.queue, retry_policy={"max_retries": 1})
        except OperationalError as error:
            raise QueueUnavailable(f"Redis did not take the job: {error}") from error


# The periodic jobs as shipped: title -> (job, seconds between runs).
SCHEDULE: dict[str, tuple[Job[[]], int]] = {}
# By title, the local hour of each job that runs at one time of day.
HOURS: dict[str, int] = {}


def background_job(name: str) -> Callable[[Callable[P, object]], Job[P]]:
    """Declare a job that runs when it is queued."""
    return lambda function: Job(function, name=name)


def periodic(
    title: str, *, every: int = 86_400, hour: int | None = None, queue: str = "jobs", name: str = ""
) -> Callable[[Callable[[], object]], Job[[]]]:
    """Declare a job that `migrate` schedules every so many seconds, or daily at an hour.

    Operators can edit that.
    """

    def register(function: Callable[[], object]) -> Job[[]]:
        job = Job(function, queue, name)
        SCHEDULE[title] = (job, every)
        if hour is not None:
            HOURS[title] = hour
        return job

    return register
