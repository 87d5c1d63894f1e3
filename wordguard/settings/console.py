"""The console's own pages, detectors and rate limits."""
