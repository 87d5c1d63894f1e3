import logging
import os
import sys
from importlib import import_module

from django.apps import AppConfig
from django.conf import settings
from django.db.backends.signals import connection_created

from wordguard.database import require_recent_sqlite
from wordguard.translations import compile_catalogues

logger = logging.getLogger(__name__)

_IMPORT_PATH_BEFORE_APPS = sys.path.copy()


class WordguardConfig(AppConfig):
    name = "wordguard"

    def ready(self) -> None:
        _restore_import_path()
        # Celery and other WSGI servers skip the set-up. Commands that open no database still run.
        connection_created.connect(lambda **_: require_recent_sqlite(), weak=False)
        # A wheel's catalogues were compiled by the build.
        if (settings.BASE_DIR / "manage.py").exists():
            _compile_checkout_catalogues()


def _restore_import_path() -> None:
    """Take back the current folder, which making a Celery application puts first on the path.

    Child processes inherit the path, and would import a clone instead of the installed package.
    """
    import_module("lexicon.jobs")
    added = os.getcwd()
    if sys.path.count(added) > _IMPORT_PATH_BEFORE_APPS.count(added):
        sys.path.remove(added)


def _compile_checkout_catalogues() -> None:
    try:
        compile_catalogues(settings.BASE_DIR)
    except ModuleNotFoundError:
        logger.warning("To compile this checkout's Chinese, run: pip install polib")
    except OSError:
        pass  # A read-only checkout stays in English.
