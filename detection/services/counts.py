"""Daily counts of texts, gathered in memory and added to the database in the background."""

import threading
import time
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, datetime, timedelta
from operator import attrgetter

from django.conf import settings
from django.db import connection, transaction
from django.utils import timezone

from detection.checking import Verdict
from detection.live.grants import Grant
from detection.models import Client, DailyCount

# The ORM has no upsert that adds, and takes half a second over a few thousand words.
_INSERT = f"INSERT INTO {DailyCount._meta.db_table} (kind, day, `key`, label, count) VALUES "
# Not `executemany`: on SQLite that gives up the GIL at each row, and in a busy process waits
# milliseconds to get it back, all the while holding the lock that storing a text needs.
_ROWS_PER_INSERT = 2000
_OR_ADD = {
    "sqlite": "ON CONFLICT (kind, day, `key`) DO UPDATE "
    "SET label = excluded.label, count = count + excluded.count",
    "mysql": "ON DUPLICATE KEY UPDATE label = VALUES(label), count = count + VALUES(count)",
}

_outcome = attrgetter("action", "categories")
# The kind of count, and the word's id and text.
_Word = tuple[str, int | None, str]
_WORD, _SOUND = DailyCount.Kind.WORD.value, DailyCount.Kind.SOUND.value
_Sender = Client | Grant | None


class _Tally:
    """One day's counts, in the form that is cheapest to add to."""

    def __init__(self) -> None:
        self.outcomes: Counter[tuple[str, tuple[str, ...]]] = Counter()
        self.words: Counter[_Word] = Counter()
        self.clients: Counter[tuple[int, str]] = Counter()

    def add(self, verdicts: Sequence[Verdict], words: list[_Word], client: _Sender) -> None:
        self.words.update(words)
        self.outcomes.update(map(_outcome, verdicts))
        if client and verdicts:
            self.clients[client.id, client.name] += len(verdicts)

    def rows(self) -> Iterator[tuple[str, str, str, int]]:
        """Kind, key, label and count. A key can come more than once."""
        for (action, categories), count in self.outcomes.items():
            yield DailyCount.Kind.ACTION, action, action, count
            for slug in categories:
                yield DailyCount.Kind.CATEGORY, slug, slug, count
        for (kind, word_id, word), count in self.words.items():
            yield kind, str(word_id or word), word, count
        for (client_id, name), count in self.clients.items():
            yield DailyCount.Kind.CLIENT, str(client_id), name, count


class _Buffer:
    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.tallies: defaultdict[date, _Tally] = defaultdict(_Tally)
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

    def take(self) -> dict[date, _Tally]:
        with self.lock:
            taken, self.tallies = self.tallies, defaultdict(_Tally)
        return taken

    def give_back(self, taken: dict[date, _Tally]) -> None:
        with self.lock:
            for day, tally in taken.items():
                self.tallies[day].outcomes.update(tally.outcomes)
                self.tallies[day].words.update(tally.words)
                self.tallies[day].clients.update(tally.clients)


_buffer = _Buffer()


def counts_add(verdicts: Sequence[Verdict], client: _Sender = None) -> None:
    """Count each text once under its action, its client, and each of its categories and words."""
    # Every request needs the lock, and a text can have a million hits.
    words = _words(verdicts)
    with _buffer.lock:
        _buffer.tallies[_buffer.today()].add(verdicts, words, client)


def counts_store(verdicts: Sequence[Verdict], client: _Sender = None) -> None:
    """As `counts_add`, but straight to the database, in the caller's transaction."""
    tally = _Tally()
    tally.add(verdicts, _words(verdicts), client)
    _counts_write({_buffer.today(): tally})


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


def _words(verdicts: Sequence[Verdict]) -> list[_Word]:
    """List each word once for each text that it hit, and again if it hit only by sound."""
    words: list[_Word] = []
    for verdict in verdicts:
        if verdict.hits:
            found = {(hit.word_id, hit.word, hit.via == "sound") for hit in verdict.hits}
            for word_id, word, by_sound in found:
                if not by_sound:
                    words.append((_WORD, word_id, word))
                elif (word_id, word, False) not in found:
                    words += (_WORD, word_id, word), (_SOUND, word_id, word)
    return words


def _counts_write(tallies: dict[date, _Tally]) -> None:
    # In one order, so that two processes' flushes cannot deadlock.
    rows = sorted(
        (str(kind), day.isoformat(), key, label, count)
        for day, tally in tallies.items()
        for kind, key, label, count in tally.rows()
    )
    with transaction.atomic(), connection.cursor() as cursor:
        for start in range(0, len(rows), _ROWS_PER_INSERT):
            page = rows[start : start + _ROWS_PER_INSERT]
            places = ", ".join(["(%s, %s, %s, %s, %s)"] * len(page))
            statement = f"{_INSERT}{places} {_OR_ADD[connection.vendor]}"
            cursor.execute(statement, [value for row in page for value in row])


def counts_prune() -> int:
    """Delete the counts past their retention. Returns how many."""
    days = settings.WORDGUARD_COUNT_RETENTION_DAYS
    if not days:
        return 0
    oldest = timezone.localdate() - timedelta(days=days)
    return DailyCount.objects.filter(day__lt=oldest).delete()[0]
