import threading
from datetime import timedelta

import pytest
from django.db import transaction
from django.urls import reverse
from django.utils import timezone
from django_celery_beat.models import PeriodicTask

from detection.cluster import tasks
from detection.jobs import background
from lexicon.jobs import SCHEDULE, app, background_job
from lexicon.jobs.former_names import FORMER_NAMES
from lexicon.jobs.schedule import run_due_jobs, schedule_install
from lexicon.models import Batch, Change, Word
from wordguard.translations import PACKAGES

ran = threading.Event()
HOUR_AGO = timezone.now() - timedelta(hours=1)


@background_job("tests.note_run")
def note_run(fail):
    if fail:
        raise RuntimeError("a failing job must not end its thread")
    ran.set()


@pytest.fixture
def overdue_word(add_word):
    word = add_word("damn", expires_at=timezone.now() + timedelta(hours=1))
    Word.objects.update(expires_at=HOUR_AGO)
    return word


def test_the_jobs_are_there_after_migrate_and_keep_their_edits(db):
    titles = set(PeriodicTask.objects.values_list("name", flat=True))
    assert titles >= {"Expire words", "Sweep the outbox", "Prune old history"}
    PeriodicTask.objects.filter(name="Expire words").update(name="Mine", enabled=False)
    schedule_install()
    assert PeriodicTask.objects.count() == len(titles)
    assert not PeriodicTask.objects.get(task=tasks.expire_words.name).enabled


def test_a_job_can_be_opened_and_run_in_the_admin(admin_client, overdue_word):
    job = PeriodicTask.objects.get(name="Expire words")
    page = admin_client.get(reverse("admin:django_celery_beat_periodictask_change", args=[job.pk]))
    assert f'<option value="{job.task}"' in page.text
    jobs = reverse("admin:django_celery_beat_periodictask_changelist")
    admin_client.post(jobs, {"action": "run_tasks", "_selected_action": [job.pk]})
    assert Word.objects.get().expired


def test_a_job_can_be_rescheduled_in_the_admin(admin_client):
    job = PeriodicTask.objects.get(name="Expire words")
    hourly = PeriodicTask.objects.get(name="Prune old history").interval
    form = {"name": job.name, "task": job.task, "interval": hourly.pk, "enabled": "on"}
    admin_client.post(reverse("admin:django_celery_beat_periodictask_change", args=[job.pk]), form)
    job.refresh_from_db()
    assert job.interval == hourly
    jobs = reverse("admin:django_celery_beat_periodictask_changelist")
    assert "处理过期词条" in admin_client.get(jobs, headers={"Accept-Language": "zh-CN"}).text


def test_every_job_is_safe_to_run_twice(overdue_word):
    for job, _seconds in SCHEDULE.values():
        job()
        job()
    assert Change.objects.filter(action="expire").count() == 1


@pytest.mark.django_db(transaction=True)
def test_without_redis_a_job_runs_once_when_it_is_due_and_enabled(overdue_word):
    job = PeriodicTask.objects.filter(name="Expire words")
    for state in ({"last_run_at": timezone.now()}, {"last_run_at": HOUR_AGO, "enabled": False}):
        job.update(**state)
        run_due_jobs()
        assert not Word.objects.get().expired
    job.update(enabled=True)
    run_due_jobs()
    run_due_jobs()
    assert Word.objects.get().expired
    assert job.get().total_run_count == 1


@pytest.mark.parametrize(("days", "kept"), [(30, ["new"]), (0, ["old", "new"])])
def test_history_is_pruned_by_age(add_word, settings, days, kept):
    settings.WORDGUARD_HISTORY_DAYS = days
    add_word("old")
    Batch.objects.update(created_at=timezone.now() - timedelta(days=31))
    add_word("new")
    tasks.prune_history()
    words = Change.objects.filter(subject="word").order_by("revision")
    assert [change.label for change in words] == kept


@pytest.mark.django_db(transaction=True)
def test_without_redis_a_job_runs_in_a_thread_after_the_commit(settings):
    settings.WORDGUARD_JOBS_INLINE = False
    with transaction.atomic():
        for fail in (True, True, False):
            note_run.enqueue(fail)
        assert not ran.wait(0.05)
    assert ran.wait(30)


def test_every_shipped_job_has_a_fixed_name():
    app.loader.import_default_modules()
    module_paths = {name for name in app.tasks if name.startswith(PACKAGES)}
    assert module_paths == set(FORMER_NAMES.values())
    assert [
        name for name, old in FORMER_NAMES.items() if app.tasks.get(name) is not app.tasks[old]
    ] == []


def test_job_declared_without_a_name_is_named_by_its_module():
    @background
    def unnamed():
        pass

    assert app.tasks.pop(f"{__name__}.unnamed").name == unnamed.name
