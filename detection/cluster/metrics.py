from collections.abc import Iterator

from django.conf import settings
from django.db import Error as DatabaseFailure
from prometheus_client.core import GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

from detection.cluster.selectors import process_statuses, unpublished_changes

_GAUGES = {
    "revision": "The revision that a serving process has reached.",
    "words": "Words in its matcher.",
    "lag_revisions": "Changes that it lacks.",
    "lag_seconds": "The age of the oldest change that it lacks.",
    "broker_fed": "1 if RocketMQ's broadcasts reach it.",
}


class ClusterCollector(Collector):
    """Reports on every running process of every host, whichever of them is asked."""

    def collect(self) -> Iterator[Metric]:
        try:
            metrics, answered = list(_from_database()), 1
        except DatabaseFailure:
            metrics, answered = [], 0
        yield GaugeMetricFamily("wordguard_database_up", "1 if the database answers.", answered)
        yield from metrics


def _from_database() -> Iterator[Metric]:
    gauges = [
        GaugeMetricFamily(f"wordguard_process_{name}", meaning, labels=["process"])
        for name, meaning in _GAUGES.items()
    ]
    for process, behind, lag in process_statuses():
        values = (process.revision or 0, process.words, behind, lag, process.fed_by_broker)
        for gauge, value in zip(gauges, values, strict=True):
            gauge.add_metric([process.name], value)
    yield from gauges
    if settings.WORDGUARD_ROCKETMQ_NAMESRV:
        meaning = "Changes not yet published to RocketMQ."
        yield GaugeMetricFamily("wordguard_outbox_pending", meaning, unpublished_changes())
