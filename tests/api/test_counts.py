import time
from datetime import UTC, date, datetime, timedelta
from types import SimpleNamespace

import pytest
from django.db import OperationalError
from django.utils import timezone

from detection.models import DailyCount
from detection.services import counts
from detection.tasks import logs_prune


def stored(kind):
    return dict(DailyCount.objects.filter(kind=kind).values_list("label", "count"))


def test_texts_are_counted_once_under_each_heading(api, words):
    for _ in range(2):
        api.batch("你好", "笨蛋和笨蛋", "笨蛋打13812345678")
        counts.counts_flush()
    assert stored("action") == {"pass": 2, "mask": 2, "review": 2}
    assert stored("category") == {"abuse": 4, "ads": 2}
    assert stored("word") == {"笨蛋": 4, "phone": 2}
    assert stored("client") == {"app": 6}


def test_thousands_of_rows_take_a_few_statements(db, django_assert_max_num_queries):
    hits = [
        SimpleNamespace(word_id=number, word=f"word{number}", via="text")
        for number in range(1, 5001)
    ]
    counts.counts_add([SimpleNamespace(hits=hits, action="mask", categories=())])
    with django_assert_max_num_queries(5) as queries:
        counts.counts_flush()
    assert not any(" times: " in query["sql"] for query in queries), "one statement for each row"
    assert stored("word") == {hit.word: 1 for hit in hits}


def test_counts_outlast_an_outage(api, database_down):
    api.detect("a")
    with database_down(), pytest.raises(OperationalError):
        counts.counts_flush()
    api.detect("b")
    counts.counts_flush()
    assert stored("action") == {"pass": 2}


def test_day_turns_at_local_midnight(api, settings, monkeypatch):
    settings.TIME_ZONE = "Asia/Shanghai"
    midnight = datetime(2020, 3, 1, 16, tzinfo=UTC).timestamp()
    for moment in (midnight - 1, midnight, midnight + 1):
        monkeypatch.setattr(time, "time", lambda moment=moment: moment)
        api.detect("a")
    counts.counts_flush()
    days = DailyCount.objects.filter(kind="action").values_list("day", "count")
    assert dict(days) == {date(2020, 3, 1): 1, date(2020, 3, 2): 2}


def test_old_counts_are_pruned(db, settings):
    settings.WORDGUARD_COUNT_RETENTION_DAYS = 10
    for age in (10, 11):
        day = timezone.localdate() - timedelta(days=age)
        DailyCount.objects.create(day=day, kind="action", key="pass", label="pass", count=age)
    logs_prune()
    assert stored("action") == {"pass": 10}
