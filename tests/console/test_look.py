"""What is the same on every page: times, empty choices, refused forms and names."""

import re
from datetime import UTC, date, datetime

import polib
import pytest
from django.contrib.auth.models import User
from django.test import Client
from django.utils import timezone, translation
from django.utils.module_loading import autodiscover_modules
from django_celery_beat.models import PeriodicTask

from detection.services.clients import client_create
from lexicon import services
from lexicon.files.flags import advice, flags_hidden
from lexicon.jobs import SCHEDULE
from lexicon.models import Batch, Word
from lexicon.pages import server_date
from lexicon.starter import STARTER_NOTE
from tests.files.jobs import upload
from tests.live_server import ROOT
from wordguard.translations import catalogues

CHINESE = {"Accept-Language": "zh-CN"}
MOMENT = datetime(2031, 3, 4, 22, 30, 15, tzinfo=UTC)


@pytest.mark.parametrize("headers", [{}, CHINESE])
@pytest.mark.parametrize(
    ("zone", "shown"),
    [
        ("Asia/Shanghai", "2031-03-05 06:30"),
        ("America/New_York", "2031-03-04 17:30"),
        *((unknown, "2031-03-04 22:30") for unknown in ("", "Mars/Base", "../x", "Asia")),
    ],
)
def test_times_are_in_the_readers_zone_and_one_format(admin_client, add_word, zone, shown, headers):
    add_word("listed", expires_at=MOMENT)
    Batch.objects.update(created_at=MOMENT)
    User.objects.update(last_login=MOMENT)
    admin_client.cookies["wordguard_zone"] = zone
    for page in ("lexicon/word", "lexicon/batch", "auth/user"):
        assert re.search(f"{shown}(?!:)", admin_client.get(f"/admin/{page}/", headers=headers).text)


def test_typed_time_is_in_the_zone_that_the_form_names(admin_client):
    admin_client.cookies["wordguard_zone"] = "Asia/Shanghai"
    page = admin_client.get("/admin/lexicon/word/add/")
    assert "In Asia/Shanghai time" in page.text
    form = page.context["adminform"].form
    fields = {field.name: field.value() for field in form if field.value() not in (None, False)}
    typed = {"text": "zorbet", "expires_at": "2031-03-05T06:30"}
    admin_client.post("/admin/lexicon/word/add/", fields | typed)
    assert Word.objects.get().expires_at == MOMENT.replace(second=0)
    assert timezone.get_current_timezone_name() == "UTC"


def test_api_and_daily_counts_keep_the_servers_zone(client, db):
    headers = {"Authorization": f"Bearer {client_create(name='a', author='t', can_manage=True)[1]}"}
    client.cookies["wordguard_zone"] = "Asia/Shanghai"
    word = {"text": "zorbet", "expires_at": "2031-03-04T22:30:15"}
    client.post("/api/v1/words", word, "application/json", headers=headers)
    assert Word.objects.get().expires_at == MOMENT
    with timezone.override("Asia/Shanghai"):
        assert server_date(MOMENT) == date(2031, 3, 4)


@pytest.mark.parametrize(
    "page",
    [
        *("lexicon/word/", "lexicon/word/add/", "lexicon/word/paste/", "auth/user/"),
        *("detection/policy/add/", "detection/client/add/", "django_celery_beat/periodictask/add/"),
    ],
)
def test_no_choice_is_a_row_of_dashes(admin_client, add_word, page):
    add_word("listed")
    text = admin_client.get(f"/admin/{page}").text
    assert "<select" in text
    assert "-----" not in text


@pytest.mark.parametrize(
    ("headers", "advice"),
    [({}, "out of date"), (CHINESE, "页面已经过期"), ({"Origin": "https://a.test"}, "a proxy")],
)
def test_refused_form_gets_the_consoles_own_page(db, headers, advice):
    page = Client(enforce_csrf_checks=True).post("/admin/login/", headers=headers)
    assert page.status_code == 403
    assert advice in page.text
    assert "notice-page" in page.text


def test_history_tells_an_allow_phrase_from_a_word(admin_client, add_word):
    add_word("黄色")
    services.word_delete(add_word("黄色的香蕉", kind="allow"), author="test")
    named = r'<span class="muted">([a-z ]+)</span> <b class="user-text">(黄色\w*)'
    phrase, word = ("allow phrase", "黄色的香蕉"), ("word", "黄色")
    assert re.findall(named, admin_client.get("/admin/lexicon/batch/").text) == [
        phrase,
        phrase,
        word,
    ]
    newest = admin_client.get(f"/admin/lexicon/batch/{Batch.objects.latest('pk').pk}/change/")
    assert re.findall(named, newest.text) == [phrase]


def test_starter_lexicon_is_named_in_the_readers_language(admin_client):
    with services.journal("Wordguard", note=STARTER_NOTE):
        services.word_create(text="listed", author="Wordguard")
    assert ">Starter lexicon<" in admin_client.get("/admin/lexicon/batch/").text
    assert ">初始词库<" in admin_client.get("/admin/lexicon/batch/", headers=CHINESE).text


def test_every_job_is_named_in_chinese_on_every_page(admin_client):
    autodiscover_modules("tasks")
    with translation.override("zh-hans"):
        assert [title for title in SCHEDULE if translation.gettext(title) == title] == []
    job = PeriodicTask.objects.get(task="trainings.nightly")
    for page in ("", f"{job.pk}/change/", f"{job.pk}/delete/"):
        text = admin_client.get(
            f"/admin/django_celery_beat/periodictask/{page}", headers=CHINESE
        ).text
        assert "夜间训练评分模型" in text
        assert job.name not in text


def test_job_that_is_saved_in_chinese_keeps_its_name(admin_client):
    job = PeriodicTask.objects.get(task="words.expire")
    url = f"/admin/django_celery_beat/periodictask/{job.pk}/change/"
    admin_client.post(url, {"task": job.task, "interval": job.interval_id}, headers=CHINESE)
    job.refresh_from_db()
    assert (job.name, job.enabled) == ("Expire words", False)


@pytest.mark.parametrize("headers", [{}, CHINESE])
@pytest.mark.parametrize("page", ["scans", "import"])
def test_failed_job_names_no_flag(admin_client, settings, tmp_path, page, headers):
    settings.MEDIA_ROOT = tmp_path
    form = {"file": upload("a.csv", "a,(--b)\n1,2"), "policy": "default", "text_column": "c"}
    shown = admin_client.post(f"/admin/{page}/", form, headers=headers, follow=True).text
    assert "(--b)" in shown
    assert "--text" not in shown


def test_every_message_with_a_flag_reads_without_it():
    entries = [entry for path in catalogues(ROOT) for entry in polib.pofile(str(path))]
    messages = [text for entry in entries for text in (entry.msgid, entry.msgstr) if "--" in text]
    assert len(messages) >= 20
    assert list(map(advice, messages)) == messages
    with flags_hidden():
        assert [message for message in messages if "--" in advice(message)] == []
