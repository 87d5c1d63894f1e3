"""Where `celery -A wordguard` finds the application."""

import os

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "wordguard.settings")

from lexicon.jobs import app

__all__ = ["app"]
