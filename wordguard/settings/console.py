"""The console's own pages."""

from wordguard.settings.base import INSTALLED_APPS

INSTALLED_APPS += ["detection.console", "detection.health"]
