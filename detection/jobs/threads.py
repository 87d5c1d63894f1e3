from lexicon.jobs.threads import run_safely, spawn

__all__ = ["run_safely", "spawn"]
