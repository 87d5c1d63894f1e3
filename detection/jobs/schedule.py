from lexicon.jobs.schedule import run_due_jobs, schedule_install

__all__ = ["run_due_jobs", "schedule_install"]
