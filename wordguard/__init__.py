"""Wordguard's Python API. Importing it needs no settings, database or Django set-up."""

from detection.engine import Hit, Matcher, Stream
from lexicon.text import Entry, EntryError

__all__ = ["Entry", "EntryError", "Hit", "Matcher", "Stream"]
