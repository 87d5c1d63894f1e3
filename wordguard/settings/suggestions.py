"""The starter lexicon and suggestions."""

from .base import INSTALLED_APPS

INSTALLED_APPS += ["lexicon.starter"]
