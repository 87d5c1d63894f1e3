"""Re-exports `lexicon.jobs` for programs that import it from here."""

from lexicon.jobs import SCHEDULE, Job, QueueUnavailable, app, periodic

__all__ = ["SCHEDULE", "Job", "QueueUnavailable", "app", "background", "periodic"]

background = Job
