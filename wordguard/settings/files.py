"""Imports, exports and bulk scans."""

from .base import INSTALLED_APPS

INSTALLED_APPS += ["lexicon.imports"]
