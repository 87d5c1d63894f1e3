from datetime import timedelta
from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.urls import reverse
from django.utils import timezone

from detection import live
from detection.cluster.heartbeat import Heartbeat, process_name
from detection.cluster.metrics import ClusterCollector
from detection.cluster.models import Process
from lexicon.models import Batch
from lexicon.selectors import current_revision


def ago(seconds):
    return timezone.now() - timedelta(seconds=seconds)


@pytest.fixture
def processes(add_word):
    before = current_revision()
    add_word("damn")
    Batch.objects.update(created_at=ago(60))
    live.current()
    Heartbeat().beat()
    Process.objects.create(name="<late>", started_at=ago(99), seen_at=ago(1), revision=before)
    Process.objects.create(name="dead:1", started_at=ago(99), seen_at=ago(90), revision=before)


def test_the_page_shows_each_live_process(admin_client, processes):
    page = admin_client.get(reverse("admin:cluster_process_changelist")).text
    for shown in (process_name(), "Up to date", "&lt;late&gt;", "Behind", "1 change"):
        assert shown in page
    assert "dead:1" not in page


def test_the_page_needs_its_permission(client, django_user_model):
    client.force_login(django_user_model.objects.create_user("clerk", is_staff=True))
    assert client.get(reverse("admin:cluster_process_changelist")).status_code == 403


def test_metrics_cover_each_live_process(processes):
    gauges = {
        metric.name: {sample.labels.get("process"): sample.value for sample in metric.samples}
        for metric in ClusterCollector().collect()
    }
    assert gauges["wordguard_process_words"] == {process_name(): 1, "<late>": 0}
    assert gauges["wordguard_process_lag_revisions"] == {process_name(): 0, "<late>": 1}
    assert gauges["wordguard_process_lag_seconds"]["<late>"] >= 60
    assert gauges["wordguard_process_broker_fed"] == {process_name(): 0, "<late>": 0}


def test_a_quiet_process_does_not_write_at_every_beat(django_assert_num_queries):
    heartbeat = Heartbeat()
    heartbeat.beat()
    with django_assert_num_queries(0):
        heartbeat.beat()
    heartbeat.unregister()
    assert not Process.objects.exists()


@pytest.mark.django_db(transaction=True)
def test_doctor_passes_a_lone_installation():
    report = StringIO()
    call_command("doctor", stdout=report)
    lines = [line.split() for line in report.getvalue().splitlines()]
    assert [line[1] for line in lines if line[0] != "skipped"] == ["database", "lock", "processes"]


@pytest.mark.django_db(transaction=True)
def test_doctor_names_a_process_that_is_behind(processes):
    report = StringIO()
    with pytest.raises(CommandError, match="To mend: processes"):
        call_command("doctor", stdout=report)
    assert "Behind the database: <late>." in report.getvalue()


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("WORDGUARD_REDIS_URL", "cache:6379"),
        ("WORDGUARD_REDIS_URL", "redis://cache:port"),
        ("WORDGUARD_ROCKETMQ_NAMESRV", "mq"),
        ("WORDGUARD_ROCKETMQ_NAMESRV", "mq1:9876,mq2:9876"),
        ("WORDGUARD_POLL_SECONDS", -1),
    ],
)
def test_a_bad_setting_fails_the_system_check(settings, name, value):
    setattr(settings, name, value)
    with pytest.raises(CommandError, match=name):
        call_command("check", tag=["cluster"])
