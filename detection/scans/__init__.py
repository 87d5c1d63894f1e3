"""Checking whole files of texts: by command, or as a job that workers share."""
