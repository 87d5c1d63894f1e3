import re
from datetime import timedelta

import pytest
from django.utils import timezone

from lexicon import services
from lexicon.imports import tasks
from lexicon.imports.models import WordImport
from lexicon.models import Batch, Word, WordList
from tests.files.jobs import HeldJobs, sign_in, stored_files, upload

SHEET = "清单\n敏感词,等级,来源\n赌博,高,x\n笨蛋,低,x\n賭博,高,x\n<script>,很高,x\n"


@pytest.fixture(autouse=True)
def editor(db, client, settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path
    return sign_in(client, "Lexicon editor")


def preview(client, data, name="w.csv", **options):
    form = {"file": upload(name, data), "list_name": "default", **options}
    return client.post("/admin/import/", form, follow=True)


def confirm(client, job=None, **form):
    job = job or WordImport.objects.get()
    return client.post(f"/admin/import/{job.pk}/confirm/{job.step}/", form, follow=True)


def test_browser_demands_nothing_but_the_file(client):
    controls = re.findall(r"<(?:input|select) [^>]*>", client.get("/admin/import/").text)
    assert ['name="file"' in control for control in controls if " required" in control] == [True]


def test_preview_tells_all_and_saves_nothing(client, add_word):
    add_word("笨蛋", rank="high")
    page = preview(client, SHEET.encode("gbk"))
    counts = {"new": 1, "changed": 1, "unchanged": 0, "duplicate": 1, "bad": 1}
    assert page.context["report"]["counts"] == counts
    for shown in ("GBK", "等级 → rank", "来源", "Line 6", "很高", "&lt;script&gt;"):
        assert shown in page.text
    assert list(Word.objects.values_list("text", "rank")) == [("笨蛋", "high")]


def test_bad_rows_stop_the_import_until_they_are_skipped(client, editor, settings):
    preview(client, SHEET)
    assert "Nothing is saved yet" in confirm(client).text
    assert not Word.objects.exists()

    page = confirm(client, skip_bad="on")
    assert "Words saved: 2" in page.text
    batch = Batch.objects.get(pk=page.context["report"]["batch_id"])
    assert (batch.author, batch.note, batch.size) == (editor.username, "w.csv", 2)
    assert stored_files(settings) == []


def test_whole_import_is_undone_in_one_step(client, add_word):
    add_word("笨蛋", rank="high")
    preview(client, SHEET)
    batch_id = confirm(client, skip_bad="on").context["report"]["batch_id"]
    services.changes_undo(Batch.objects.get(pk=batch_id).changes.all(), author="test")
    assert list(Word.objects.values_list("text", "rank")) == [("笨蛋", "high")]


def test_ambiguous_file_is_previewed_again_with_a_choice(client):
    page = preview(client, "学校".encode("gbk"), "w.txt")
    assert "The encoding could be" in page.text
    client.post(page.request["PATH_INFO"], {"encoding": "gbk", "list_name": "new", "rank": "low"})
    confirm(client)
    assert list(Word.objects.values_list("text", "list__name", "rank")) == [("学校", "new", "low")]


@pytest.mark.parametrize(("split", "words"), [("", 2), ("True", 2), ("False", 1)])
def test_choice_to_split_a_line(client, split, words):
    assert preview(client, "a,b", "w.txt", split=split).context["report"]["counts"]["new"] == words


def test_confirming_an_outdated_preview_saves_nothing(client):
    page = preview(client, "a\n")
    outdated = WordImport.objects.get()
    client.post(page.request["PATH_INFO"], {"list_name": "other"})
    assert "has moved on" in confirm(client, outdated).text
    assert not Word.objects.exists()


def test_row_that_turns_bad_after_the_preview_saves_nothing(client):
    category = services.category_create(slug="bets", name="Bets", author="test")
    preview(client, "text,category\na,ads\nb,bets\n")
    services.category_delete(category, author="test")
    counts = confirm(client).context["report"]["counts"]
    assert (counts["new"], counts["bad"], Word.objects.count()) == (1, 1, 0)


def test_job_delivered_twice_imports_once(client, monkeypatch):
    preview(client, "a\n")
    held = HeldJobs(monkeypatch)
    page = confirm(client)
    assert client.get(page.request["PATH_INFO"] + "?progress").json()["busy"] is True
    held[0]()
    services.word_delete(Word.objects.get(), author="test")
    held.run_all()
    assert not Word.objects.exists()
    state = client.get(page.request["PATH_INFO"] + "?progress").json()
    assert state["busy"] is False


def test_lost_job_is_queued_again_and_old_uploads_go(client, monkeypatch, settings):
    held = HeldJobs(monkeypatch)
    preview(client, "a\n")
    held.clear()
    WordImport.objects.update(touched_at=timezone.now() - timedelta(minutes=5))
    tasks.imports_resume_and_prune()
    held.run_all()
    assert WordImport.objects.get().status == "previewed"

    WordImport.objects.update(touched_at=timezone.now() - timedelta(days=8))
    tasks.imports_resume_and_prune()
    assert not WordImport.objects.exists()
    assert stored_files(settings) == []


@pytest.mark.parametrize("confirmed", [False, True])
def test_waiting_import_is_cancelled(client, monkeypatch, settings, confirmed):
    path = preview(client, "a\n").request["PATH_INFO"]
    held = HeldJobs(monkeypatch)
    page = confirm(client) if confirmed else client.post(path, {}, follow=True)
    assert "Cancel the import" in page.text
    assert "Nothing was imported." in client.post(f"{path}discard/", follow=True).text
    held.run_all()
    assert (Word.objects.count(), WordImport.objects.count(), stored_files(settings)) == (0, 0, [])


def test_import_that_is_done_cannot_be_cancelled(client):
    path = preview(client, "a\n").request["PATH_INFO"]
    confirm(client)
    page = client.post(f"{path}discard/", follow=True)
    assert "has moved on" in page.text
    assert "Words saved: 1" in page.text


def test_upload_past_the_limit_is_refused(client, settings):
    settings.WORDGUARD_MAX_UPLOAD_MB = 1
    assert "at most 1 MB" in preview(client, "a\n" * 600_000).text
    assert stored_files(settings) == []


def test_reasons_come_in_the_moderators_language(client):
    client.cookies["django_language"] = "zh-hans"
    assert "第 6 行" in preview(client, SHEET).text


def test_import_needs_its_permissions(client):
    path = preview(client, "a\n").request["PATH_INFO"]
    sign_in(client, "Lexicon editor")
    assert client.get(path).status_code == 404
    sign_in(client, "Reviewer")
    assert {preview(client, "a").status_code, confirm(client).status_code} == {403}
    sign_in(client, permissions=["add_word", "change_word"])
    assert "you may not add lists" in preview(client, "a", list_name="new").text
    assert client.get("/admin/export/").status_code == 403


def test_reviewer_cannot_export(client, add_word):
    form = {"action": "export_json", "_selected_action": [add_word("a").pk], "index": 0}
    sign_in(client, "Reviewer")
    assert client.get("/admin/export/", {"format": "csv"}).status_code == 403
    assert not client.post("/admin/lexicon/word/", form).streaming
    assert "/admin/export/" not in client.get("/admin/lexicon/wordlist/").text


def test_export_page_downloads_one_list(client, add_word):
    services.list_create(name='聊天"/', author="test")
    add_word("a")
    add_word("=b", list='聊天"/')
    chosen = WordList.objects.get(name='聊天"/')
    response = client.get("/admin/export/", {"list": chosen.pk, "format": "csv"})
    assert "%E8%81%8A%E5%A4%A9__-" in response["Content-Disposition"]
    assert [line.split(",")[0] for line in response.getvalue().decode().split()[1:]] == ["'=b"]


def test_export_action_downloads_the_selected_words(client, add_word):
    add_word("a")
    form = {"action": "export_json", "_selected_action": [add_word("b").pk], "index": 0}
    body = client.post("/admin/lexicon/word/", form).getvalue()
    assert b'"text":"b"' in body
    assert b'"text":"a"' not in body
