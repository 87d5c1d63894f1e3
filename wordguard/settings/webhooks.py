"""Telling clients of decisions."""

from wordguard.settings.base import INSTALLED_APPS

INSTALLED_APPS += ["detection.webhooks"]
