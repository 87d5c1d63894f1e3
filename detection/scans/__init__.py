"""Checks whole files of texts, by command or in background jobs."""
