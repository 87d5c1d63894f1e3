from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.core.checks import CheckMessage, Error, Warning, register

from .broker import native, routes


@register("cluster")
def check_redis_url(**kwargs: Any) -> list[CheckMessage]:
    url = settings.WORDGUARD_REDIS_URL
    try:
        parts = urlsplit(url)
        if not url or (parts.scheme in ("redis", "rediss") and parts.hostname and parts.port != 0):
            return []
    except ValueError:
        pass
    hint = "Write it as redis://:password@host:6379/0, or rediss:// for TLS."
    return [Error("WORDGUARD_REDIS_URL is not a Redis address.", hint=hint, id="cluster.E001")]


@register("cluster")
def check_rocketmq(**kwargs: Any) -> list[CheckMessage]:
    if not settings.WORDGUARD_ROCKETMQ_NAMESRV:
        return []
    try:
        routes.name_servers()
        native.load_client()
    except native.BrokerError as error:
        return [Error(str(error), hint=error.fix, id="cluster.E002")]
    return []


@register("cluster")
def check_polling(**kwargs: Any) -> list[CheckMessage]:
    seconds = settings.WORDGUARD_POLL_SECONDS
    if seconds < 0:
        hint = "Give a number of seconds, or leave it unset."
        return [Error("WORDGUARD_POLL_SECONDS is negative.", hint=hint, id="cluster.E003")]
    if seconds == 0 and not settings.WORDGUARD_ROCKETMQ_NAMESRV:
        message = "Polling is off and there is no broker: other processes' changes never arrive."
        hint = "Unset WORDGUARD_POLL_SECONDS, or set WORDGUARD_ROCKETMQ_NAMESRV."
        return [Warning(message, hint=hint, id="cluster.W001")]
    return []
