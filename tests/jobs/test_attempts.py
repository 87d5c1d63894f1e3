"""Claiming a job, with a search as the example."""

from datetime import timedelta

import pytest
from django.db import OperationalError
from django.utils import timezone

from detection.suggestions.models import Search
from tests.live_server import wait_until


@pytest.fixture(autouse=True)
def search(db):
    return Search.objects.create(seeds=["a"], top=1, language="en")


def stall():
    Search.objects.update(touched_at=timezone.now() - timedelta(hours=1))


def test_second_message_for_a_running_job_does_nothing(search):
    def work(job):
        for _ in range(5):
            Search.objects.get().run(lambda other: other.finish("failed"))
        job.finish("done")

    search.run(work)
    assert Search.objects.values_list("status", "attempt").get() == ("done", 1)


@pytest.mark.parametrize(
    "late_write",
    [
        lambda job: job.finish("done"),
        lambda job: job.report_progress("Late", 1),
        lambda job: job.fail("Late"),
    ],
)
def test_attempt_that_was_replaced_writes_nothing(search, late_write):
    def work(job):
        stall()
        Search.objects.get().run(lambda other: other.report_progress("Second", 0))
        late_write(job)

    search.run(work)
    assert Search.objects.values_list("status", "stage", "error").get() == ("queued", "Second", "")


def test_job_is_tried_again_after_an_outage_but_not_for_ever(search):
    def work(job):
        raise OperationalError

    for _ in range(3):
        with pytest.raises(OperationalError):
            Search.objects.get().run(work)
        stall()
    Search.stalled().get().run(work)
    assert "interrupted 3 times" in Search.objects.get(status="failed").error


def test_unexpected_error_is_not_shown(search):
    search.run(lambda job: int("a user's text"))
    assert Search.objects.get(status="failed").error == "The server's log has the cause."


@pytest.mark.django_db(transaction=True)
def test_job_that_reports_no_progress_does_not_stall(search, monkeypatch):
    monkeypatch.setattr(Search, "stall_seconds", classmethod(lambda cls: 1))

    def work(job):
        stall()
        wait_until(lambda: not Search.stalled().exists(), 20, what="a heartbeat", interval=0.1)
        job.finish("done")

    search.run(work)
    assert Search.objects.get().status == "done"
