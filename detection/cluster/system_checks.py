import re
from typing import Any
from urllib.parse import parse_qs, urlsplit

from django.conf import settings
from django.core.checks import CheckMessage, Error, Warning, register

from detection.cluster.broker import native, routes


@register("cluster")
def check_redis_url(**kwargs: Any) -> list[CheckMessage]:
    url = settings.WORDGUARD_REDIS_URL
    if not url or _is_redis_url(url):
        return []
    hint = (
        "Write it as redis://:password@host:6379/0, with special characters in the password "
        "percent-encoded. For TLS write rediss://. The only options are its ssl_ ones."
    )
    return [Error("WORDGUARD_REDIS_URL is not a Redis address.", hint=hint, id="cluster.E001")]


def _is_redis_url(url: str) -> bool:
    try:
        parts = urlsplit(url)
        has_address = bool(parts.hostname) and parts.port != 0
    except ValueError:
        return False
    # Celery and the rate limiter each read the URL, and agree only on the options for TLS.
    has_tls = parts.scheme == "rediss"
    return (
        has_address
        and (has_tls or parts.scheme == "redis")
        and all(has_tls and name.startswith("ssl_") for name in parse_qs(parts.query))
        and bool(re.fullmatch(r"(/[0-9]*)?", parts.path))
        # Celery takes it for the start of another address.
        and ";" not in url
    )


@register("cluster")
def check_rocketmq(**kwargs: Any) -> list[CheckMessage]:
    if not settings.WORDGUARD_ROCKETMQ_NAMESRV:
        return []
    try:
        routes.name_servers()
        routes.topic()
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
