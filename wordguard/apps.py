import logging
from contextlib import suppress

from django.apps import AppConfig
from django.conf import settings

from wordguard.translations import compile_catalogues

logger = logging.getLogger(__name__)


class WordguardConfig(AppConfig):
    name = "wordguard"

    def ready(self) -> None:
        # A wheel's catalogues were compiled by the build. A read-only checkout speaks English.
        if (settings.BASE_DIR / "manage.py").exists():
            try:
                with suppress(OSError):
                    compile_catalogues(settings.BASE_DIR)
            except ModuleNotFoundError:
                logger.warning("To compile this checkout's Chinese, run: pip install polib")
