"""The log, on standard error."""

from typing import Any

from wordguard.logs import RedactingFormatter, is_not_readiness_answer
from wordguard.settings.base import DEBUG, env

LOGGING: dict[str, Any] = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "plain": {
            "()": "logging.Formatter" if DEBUG else RedactingFormatter,
            "fmt": "%(asctime)s %(levelname)s %(name)s: %(message)s",
        }
    },
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["stderr"], "level": env.log_level("WORDGUARD_LOG_LEVEL")},
    "loggers": {
        "django": {"handlers": [], "level": "NOTSET"},
        # A line for each 4xx would let any caller fill the log.
        "django.request": {"level": "ERROR", "filters": [is_not_readiness_answer]},
        # These quote a page's variables, and the Referer with its query string.
        "django.template": {"level": "WARNING"},
        "django.security.csrf": {"level": "NOTSET" if DEBUG else "ERROR"},
        # This quotes a webhook's address and its receiver's answer.
        "urllib3.connection": {"level": "ERROR"},
    },
}
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
