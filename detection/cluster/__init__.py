"""Many processes, one lexicon: the broadcast, the scheduled jobs, and who is up to date."""
