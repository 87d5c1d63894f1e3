"""Daily counts of texts, gathered in memory and added to the database in the background."""

import threading
import time
from collections import defaultdict
from collections.abc import Sequence
from datetime import date, datetime, timedelta
from typing import Protocol

from django.conf import settings
from django.db import transaction
from django.db.models import F
from django.utils import timezone

from detection.checking import Verdict
from detection.models import DailyCount

ROWS_PER_STATEMENT = 500

_Key = tuple[date, str, str | int, str]  # day, kind, key, label


class _Client(Protocol):
    @property
    def id(self) -> int: ...
    @property
    def name(self) -> str: ...


class _Buffer:
    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.counts: defaultdict[_Key, int] = defaultdict(int)
        self._day = date.min
        self._day_span = (0.0, 0.0)

    def today(self) -> date:
        now = time.time()
        if not self._day_span[0] <= now < self._day_span[1]:
            start = datetime.fromtimestamp(now, timezone.get_default_timezone()).replace(
                hour=0, minute=0, second=0, microsecond=0
            )
            self._day = start.date()
            self._day_span = (start.timestamp(), (start + timedelta(days=1)).timestamp())
        return self._day

    def take(self) -> dict[_Key, int]:
        with self.lock:
            taken, self.counts = self.counts, defaultdict(int)
        return taken

    def give_back(self, taken: dict[_Key, int]) -> None:
        with self.lock:
            for key, count in taken.items():
                self.counts[key] += count


_buffer = _Buffer()


def counts_add(verdicts: Sequence[Verdict], client: _Client | None = None) -> None:
    """Count each text once under its action, its client, and each of its categories and words."""
    with _buffer.lock:
        day, counts = _buffer.today(), _buffer.counts
        if client and verdicts:
            counts[day, "client", client.id, client.name] += len(verdicts)
        for verdict in verdicts:
            counts[day, "action", verdict.action, verdict.action] += 1
            if verdict.hits:
                for slug in verdict.categories:
                    counts[day, "category", slug, slug] += 1
                for word_id, word in {(hit.word_id, hit.word) for hit in verdict.hits}:
                    counts[day, "word", word_id or word, word] += 1


def counts_flush() -> None:
    """Add what this process has counted. If that fails, the counts wait for the next flush."""
    taken = _buffer.take()
    if not taken:
        return
    try:
        _counts_write(taken)
    except Exception:
        _buffer.give_back(taken)
        raise


def counts_discard() -> None:
    _buffer.take()


@transaction.atomic
def _counts_write(counts: dict[_Key, int]) -> None:
    labels: dict[tuple[date, str, str], str] = {}
    totals: defaultdict[tuple[date, str, str], int] = defaultdict(int)
    for (day, kind, key, label), count in counts.items():
        labels[day, kind, str(key)] = label
        totals[day, kind, str(key)] += count
    # Writing every row first and in one order takes its lock, so flushes cannot deadlock.
    DailyCount.objects.bulk_create(
        [
            DailyCount(day=day, kind=kind, key=key, label=label)
            for (day, kind, key), label in sorted(labels.items())
        ],
        batch_size=ROWS_PER_STATEMENT,
        update_conflicts=True,
        update_fields=["label"],
        unique_fields=_conflict_target(),
    )
    keys_by_step = defaultdict(list)
    for (day, kind, name), count in totals.items():
        keys_by_step[day, kind, count].append(name)
    for (day, kind, count), keys in keys_by_step.items():
        for start in range(0, len(keys), ROWS_PER_STATEMENT):
            DailyCount.objects.filter(
                day=day, kind=kind, key__in=keys[start : start + ROWS_PER_STATEMENT]
            ).update(count=F("count") + count)


def _conflict_target() -> list[str] | None:
    features = transaction.get_connection().features
    return ["kind", "day", "key"] if features.supports_update_conflicts_with_target else None


def counts_prune() -> int:
    """Delete the counts past their retention. Returns how many."""
    days = settings.WORDGUARD_COUNT_RETENTION_DAYS
    if not days:
        return 0
    oldest = timezone.localdate() - timedelta(days=days)
    return DailyCount.objects.filter(day__lt=oldest).delete()[0]
