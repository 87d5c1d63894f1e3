"""The database, Redis and RocketMQ. With none of them set, one host runs alone on SQLite."""

import ssl
from typing import Any
from urllib.parse import urlsplit

from django.core.exceptions import ImproperlyConfigured

from wordguard.settings.api import WORDGUARD_METRICS_COLLECTORS
from wordguard.settings.base import DATABASES, INSTALLED_APPS, MIDDLEWARE, env

INSTALLED_APPS += ["django_celery_beat", "detection.cluster"]
MIDDLEWARE += ["detection.cluster.middleware.WriterQueueMiddleware"]
WORDGUARD_METRICS_COLLECTORS += ["detection.cluster.metrics.ClusterCollector"]


def _mysql(url: str) -> dict[str, Any]:
    try:
        parts = urlsplit(url)
        valid = parts.scheme == "mysql" and bool(parts.path.strip("/")) and parts.port != 0
    except ValueError:
        valid = False
    if not valid:
        raise ImproperlyConfigured(
            "WORDGUARD_DATABASE_URL must look like mysql://user:password@host:3306/name, with "
            "special characters in the password percent-encoded. Leave it unset to use SQLite."
        )
    database: dict[str, Any] = env.db_url_config(url, engine="wordguard.mysql")
    database["OPTIONS"] = {
        "charset": "utf8mb4",
        "connect_timeout": 3,
        "init_command": "SET sql_mode = 'STRICT_ALL_TABLES,NO_ENGINE_SUBSTITUTION'",
        **database.get("OPTIONS", {}),
    }
    return database


if _database_url := env.str("WORDGUARD_DATABASE_URL", default=""):
    DATABASES["default"] = {
        **_mysql(_database_url),
        "CONN_MAX_AGE": 600,
        "CONN_HEALTH_CHECKS": True,
    }

WORDGUARD_REDIS_URL = env.str("WORDGUARD_REDIS_URL", default="")
WORDGUARD_ROCKETMQ_NAMESRV = env.str("WORDGUARD_ROCKETMQ_NAMESRV", default="").strip()
WORDGUARD_ROCKETMQ_TOPIC = env.str("WORDGUARD_ROCKETMQ_TOPIC", default="wordguard-changes")

# Seconds between looks at the database's revision; 0 turns polling off.
WORDGUARD_POLL_SECONDS = env.float(
    "WORDGUARD_POLL_SECONDS", default=5.0 if WORDGUARD_ROCKETMQ_NAMESRV else 0.5
)
# Days of change history to keep; 0 keeps it for ever.
WORDGUARD_HISTORY_DAYS = env.int("WORDGUARD_HISTORY_DAYS", default=365)
# For tests, which never commit: run jobs and apply changes at once, in the caller's thread.
WORDGUARD_JOBS_INLINE = False

CELERY_BROKER_URL = WORDGUARD_REDIS_URL or "memory://"
if WORDGUARD_REDIS_URL.startswith("rediss://"):
    # Celery would otherwise trust any certificate. Options in the URL take this one's place.
    CELERY_BROKER_USE_SSL = {"ssl_cert_reqs": ssl.CERT_REQUIRED}
# Makes the admin's "run now" action work without a worker.
CELERY_TASK_ALWAYS_EAGER = not WORDGUARD_REDIS_URL
CELERY_BROKER_TRANSPORT_OPTIONS = {
    "socket_connect_timeout": 1,
    "socket_timeout": 5,
    "global_keyprefix": "wordguard:celery:",
    # The job of a worker that was killed outright is handed out again after this long.
    "visibility_timeout": env.positive("WORDGUARD_JOB_REDELIVERY_SECONDS", 3600),
}
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
# Publishing has a queue of its own, so that it need not wait behind a long scan.
CELERY_TASK_QUEUES: dict[str, dict[str, str]] = {
    name: {"exchange": name, "routing_key": name} for name in ("jobs", "feed")
}
CELERY_TASK_DEFAULT_QUEUE = "jobs"
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_ACKS_LATE = True
CELERY_TASK_REJECT_ON_WORKER_LOST = True
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_WORKER_CANCEL_LONG_RUNNING_TASKS_ON_CONNECTION_LOSS = False
# Celery otherwise reconnects to the database for every task.
CELERY_DB_REUSE_MAX = 1000
CELERY_BEAT_SCHEDULER = "lexicon.jobs.beat:Scheduler"
# Store each run at once: `doctor` and the admin read it.
CELERY_BEAT_SYNC_EVERY = 1
CELERY_RESULT_EXPIRES = None
