from lexicon.jobs.beat import Scheduler

__all__ = ["Scheduler"]
