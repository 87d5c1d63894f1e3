"""Keeps many processes on one lexicon: the broadcast, scheduled jobs and process status."""
