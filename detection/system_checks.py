"""System checks of the API's settings."""

import ipaddress
from collections.abc import Iterator
from typing import Any

from django.conf import settings
from django.core.checks import Error, register

from detection.limits import Limit

MIN_METRICS_TOKEN_LENGTH = 16


@register()
def api_settings_check(**kwargs: Any) -> Iterator[Error]:
    for proxy in settings.WORDGUARD_TRUSTED_PROXIES:
        try:
            ipaddress.ip_network(proxy, strict=False)
        except ValueError:
            yield Error(
                f'WORDGUARD_TRUSTED_PROXIES holds "{proxy}", which is no address or network.',
                hint="Separate them by commas: 127.0.0.1,10.0.0.0/8",
                id="detection.E001",
            )
    try:
        if settings.WORDGUARD_FAILED_KEY_RATE:
            Limit.parse(settings.WORDGUARD_FAILED_KEY_RATE)
    except ValueError as error:
        yield Error("WORDGUARD_FAILED_KEY_RATE is no rate.", hint=str(error), id="detection.E002")
    if 0 < len(settings.WORDGUARD_METRICS_TOKEN) < MIN_METRICS_TOKEN_LENGTH:
        yield Error(
            "WORDGUARD_METRICS_TOKEN is short enough to guess.",
            hint=f"Use at least {MIN_METRICS_TOKEN_LENGTH} random characters.",
            id="detection.E003",
        )
