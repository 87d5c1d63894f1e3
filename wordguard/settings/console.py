"""The console's own pages."""

from .base import INSTALLED_APPS

INSTALLED_APPS += ["detection.console"]
