"""Prometheus figures. With several workers they are summed over files in a shared folder."""

import os
from collections.abc import Sequence
from functools import cache
from operator import attrgetter
from typing import Any

from django.conf import settings
from django.utils.module_loading import import_string
from prometheus_client import CollectorRegistry, Counter, Histogram, generate_latest
from prometheus_client.multiprocess import MultiProcessCollector

from detection.checking import Verdict

LATENCY_BUCKETS = (0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1.0, 5.0)

_outcome = attrgetter("action", "categories")


class _Instruments:
    def __init__(self) -> None:
        self.requests = Counter(
            "wordguard_requests",
            "Detection requests answered.",
            ["route", "status"],
            registry=None,
        )
        self.latency = Histogram(
            "wordguard_request_duration_seconds",
            "Time taken to answer a detection request.",
            ["route"],
            buckets=LATENCY_BUCKETS,
            registry=None,
        )
        self.texts = Counter("wordguard_texts", "Texts checked.", ["action"], registry=None)
        self.flagged = Counter(
            "wordguard_texts_with_hits", "Texts with a hit.", ["category"], registry=None
        )
        self.unstored = Counter(
            "wordguard_unstored_texts", "Texts that could not be stored.", registry=None
        )


_instruments = cache(_Instruments)


@cache
def _series(instrument: str, *labels: str | int) -> Any:
    """Return the series with these labels. Looking it up costs more than counting in it."""
    return getattr(_instruments(), instrument).labels(*labels)


def request_observe(route: str, status: int, seconds: float) -> None:
    _series("requests", route, status).inc()
    _series("latency", route).observe(seconds)


def verdicts_observe(verdicts: Sequence[Verdict]) -> None:
    outcomes: dict[tuple[str, Sequence[str]], int] = {}
    for outcome in map(_outcome, verdicts):
        outcomes[outcome] = outcomes.get(outcome, 0) + 1
    for (action, categories), count in outcomes.items():
        _series("texts", action).inc(count)
        for slug in categories:
            _series("flagged", slug).inc(count)


def unstored_observe(count: int) -> None:
    _instruments().unstored.inc(count)


def metrics_render() -> bytes:
    registry = CollectorRegistry()
    instruments = _instruments()
    if os.environ.get("PROMETHEUS_MULTIPROC_DIR"):
        MultiProcessCollector(registry)
    else:
        for instrument in vars(instruments).values():
            registry.register(instrument)
    for path in settings.WORDGUARD_METRICS_COLLECTORS:
        registry.register(import_string(path)())
    return generate_latest(registry)
