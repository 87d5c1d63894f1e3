import json
from datetime import timedelta
from unittest.mock import Mock

import pytest
from django.db import OperationalError
from django.utils import timezone

from detection.models import Client, DailyCount, Review
from detection.scans import chunks, claims, recording, tasks
from detection.scans.models import Scan
from detection.services.clients import client_create
from lexicon import services
from lexicon.models import Word
from tests.files.jobs import HeldJobs, sign_in, stored_files, upload

POSTS = "id,text\n1,你个笨蛋\n2,fine\n3,a,b\n4,=赌博\n5,fine\n"
ACTIONS = ["mask", "pass", None, "review", "pass"]


def use_key(client, name="app", **fields):
    key = client_create(name=name, author="test", **{"can_manage": True, **fields})[1]
    client.defaults["HTTP_AUTHORIZATION"] = f"Bearer {key}"


@pytest.fixture
def api(client):
    use_key(client)
    return client


@pytest.fixture
def held(monkeypatch):
    return HeldJobs(monkeypatch)


def start(api, data=POSTS, **fields):
    response = api.post("/api/v1/scans", {"file": upload("posts.csv", data), **fields})
    assert response.status_code == 202, response.content
    return response["Location"]


def results(api, url):
    return [json.loads(line) for line in api.get(f"{url}/result").getvalue().splitlines()]


def stall():
    long_ago = timezone.now() - timedelta(hours=1)
    Scan.objects.update(touched_at=long_ago)
    Scan.objects.get().chunks.filter(attempts__gt=0).update(taken_at=long_ago)


def test_result_has_every_row_in_order(api):
    url = start(api)
    scan = api.get(url).json()
    assert (scan["status"], scan["progress"], scan["rows_done"]) == ("done", 1, 5)
    assert scan["summary"] == {
        "actions": {"pass": 2, "mask": 1, "review": 1, "block": 0},
        "categories": {"abuse": 1, "prohibited": 1},
        "bad": 1,
    }
    assert [each["action"] for each in results(api, url)] == ACTIONS
    assert api.get("/api/v1/scans/").json()["results"] == [scan]
    assert not Review.objects.exists()
    assert not DailyCount.objects.exists()


def recorded():
    counts = DailyCount.objects.filter(kind__in=["action", "client"]).values_list("label", "count")
    return list(Review.objects.values_list("request_id", "client__name")), dict(counts)


def test_recorded_once_although_a_chunk_is_checked_twice(api, held, monkeypatch):
    start(api, record="true")
    held.run_next()
    monkeypatch.setattr(chunks.default_storage, "delete", lambda name: None)
    scan = Scan.objects.get()
    for chunk in list(scan.chunks.all()) * 2:
        chunks.chunk_check(scan, chunk)
    assert recorded() == ([("4", "app")], {"pass": 2, "mask": 1, "review": 1, "app": 4})


def test_chunk_whose_recording_fails_is_not_done(api, held, monkeypatch):
    url = start(api, "id,text\n1,赌博\n", record="true")
    held.run_next()
    with monkeypatch.context() as patch:
        patch.setattr(recording, "counts_store", Mock(side_effect=OperationalError))
        with pytest.raises(OperationalError):
            held.run_next()
    assert (api.get(url).json()["rows_done"], recorded()) == (0, ([], {}))
    held.run_all()
    assert recorded() == ([("1", "app")], {"review": 1, "app": 1})


def test_console_records_when_asked(client):
    sign_in(client, "Lexicon editor")
    form = {"file": upload("m.csv", POSTS.encode("gbk")), "policy": "default", "record": "on"}
    assert "Read as GBK" in client.post("/admin/scans/", form, follow=True).text
    assert recorded() == ([("4", None)], {"pass": 2, "mask": 1, "review": 1})


@pytest.mark.parametrize("started_by", ["a key", "another user"])
def test_recorded_scan_of_another_needs_the_right_to_read_stored_texts(api, started_by):
    if started_by == "a key":
        start(api, record="true")
    else:
        sign_in(api, "Administrator")
        form = {"file": upload("posts.csv", POSTS), "policy": "default", "record": "on"}
        api.post("/admin/scans/", form)
    url = f"/admin/scans/{Scan.objects.get().pk}/"
    sign_in(api, "Lexicon editor")
    assert "posts.csv" not in api.get("/admin/scans/").text
    assert {api.get(url + page).status_code for page in ("", "?progress", "result/")} == {404}
    assert {api.post(url + action).status_code for action in ("cancel/", "delete/")} == {404}
    sign_in(api, "Lexicon editor", permissions=["view_review"])
    assert '=<mark class="medium">赌博' in api.get(url).text


def test_csv_result_holds_no_formula(api):
    url = start(api, flagged_only="true")
    lines = api.get(f"{url}/result?format=csv").getvalue().decode().splitlines()
    assert len(lines) == 4
    assert lines[3] == "5,4,review,medium,prohibited,赌博,'=**,"


def test_edits_during_a_scan_do_not_reach_it(api, held, add_word):
    url = start(api)
    services.word_delete(Word.objects.get(text="赌博"), author="test")
    add_word("fine")
    held.run_all()
    found = results(api, url)
    assert [each["action"] for each in found] == ACTIONS
    assert {each["revision"] for each in found if each["action"]} == {
        api.get(url).json()["revision"]
    }


def test_progress_then_cancel(api, held, settings):
    url = start(api)
    assert api.get(url).json()["status"] == "queued"
    held.run_next()
    held.run_next()
    assert api.get(url).json()["progress"] == 0.4
    assert api.get(f"{url}/result").status_code == 409
    assert api.post(f"{url}/cancel").json()["status"] == "cancelled"
    held.run_all()
    assert api.get(url).json()["rows_done"] == 2
    assert stored_files(settings) == []


def test_chunk_checked_twice_counts_once(api, held, settings):
    url = start(api)
    held.run_next()
    scan = Scan.objects.get()
    slow = claims.chunk_claim(scan.pk)
    held.run_all()
    chunks.chunk_check(scan, slow)
    assert not claims.chunk_finish(slow, "late", claims.Summary(bad=1))
    assert [each["action"] for each in results(api, url)] == ACTIONS
    assert api.get(url).json()["summary"]["bad"] == 1
    assert len(stored_files(settings)) == 3 * 3  # each chunk has a result, an index and originals


def test_scan_resumes_when_its_reader_and_its_jobs_are_lost(api, held):
    url = start(api)
    held.clear()
    scan = Scan.objects.get()
    next(chunks.file_split(scan))
    claims.chunk_claim(scan.pk)
    tasks.scans_resume()
    assert not held
    stall()
    tasks.scans_resume()
    held.run_all()
    assert [each["action"] for each in results(api, url)] == ACTIONS


def test_chunk_that_kills_every_worker_fails_the_scan(api, held):
    url = start(api, "text\na\n")
    held.run_next()
    for _ in range(6):
        claims.chunk_claim(Scan.objects.get().pk)
        stall()
    held.run_all()
    assert "interrupted 6 times" in api.get(url).json()["error"]


def test_stalled_chunk_is_tried_before_the_rest(api, held):
    start(api)
    held.run_next()
    scan = Scan.objects.get()
    first = claims.chunk_claim(scan.pk)
    stall()
    assert claims.chunk_claim(scan.pk) == first


def test_unreadable_file_fails_with_the_cause(api, settings):
    scan = api.get(start(api, text_column="body")).json()
    assert scan["status"] == "failed"
    assert 'No column is named "body"' in scan["error"]
    assert stored_files(settings) == []


def test_file_without_rows_is_done(api):
    assert results(api, start(api, "id,text\n")) == []


@pytest.mark.parametrize("field", ["policy", "encoding", "format", "file"])
def test_bad_field_is_named(api, field):
    response = api.post("/api/v1/scans", {"file": upload("m.txt", "a"), field: "nope"})
    assert (response.status_code, list(response.json())) == (400, [field])


def test_upload_past_the_limit(api, settings):
    settings.WORDGUARD_MAX_UPLOAD_MB = 0
    assert api.post("/api/v1/scans", {"file": upload("m.txt", "a")}).status_code == 413


def test_hidden_fields_stay_hidden(client):
    use_key(client, hidden_fields=["hits", "categories"])
    url = start(client)
    assert "categories" not in client.get(url).json()["summary"]
    for format in ("jsonl", "csv"):
        body = client.get(f"{url}/result?format={format}").getvalue().decode()
        assert "你个**" in body
        assert "笨蛋" not in body
        assert "abuse" not in body


def test_only_its_own_manage_key_reaches_a_scan(api):
    url = start(api)
    use_key(api, "other")
    assert api.get("/api/v1/scans").json()["results"] == []
    assert {api.get(url).status_code, api.get(f"{url}/result").status_code} == {404}
    assert {api.delete(url).status_code, api.post(f"{url}/cancel").status_code} == {404}
    use_key(api, "detect only", can_manage=False)
    assert api.post("/api/v1/scans", {"file": upload("m.txt", "a")}).status_code == 403
    assert Client.objects.count() == 3


def test_deleted_and_old_scans_leave_no_files(api, settings):
    assert api.delete(start(api)).status_code == 204
    start(api)
    tasks.scans_prune()
    assert Scan.objects.count() == 1
    Scan.objects.update(finished_at=timezone.now() - timedelta(days=8))
    tasks.scans_prune()
    assert not Scan.objects.exists()
    assert stored_files(settings) == []


def test_console_starts_shows_and_downloads_a_scan(client, held):
    sign_in(client, "Lexicon editor")
    form = {"file": upload("<b>.csv", POSTS), "policy": "default", "flagged_only": "on"}
    url = client.post("/admin/scans/", form)["Location"]
    assert "Cancel the scan" in client.get(url).text
    assert client.get(f"{url}?progress").json()["busy"] is True
    held.run_all()
    page = client.get(url)
    assert dict(page.context["categories"]) == {"Abuse": 1, "Prohibited": 1}
    shown = [(row["line"], row["label"], *row["passages"]) for row in page.context["rows"]]
    assert shown == [
        (2, "Mask", '你个<mark class="low">笨蛋</mark>'),
        (4, "Not checked", ""),
        (5, "Send to review", '=<mark class="medium">赌博</mark>'),
    ]
    assert "<b>" not in page.text + client.get("/admin/scans/").text
    assert len(client.get(f"{url}result/").getvalue().splitlines()) == 3

    sign_in(client, "Reviewer")
    for path in ("/admin/scans/", url, f"{url}result/", f"{url}cancel/", f"{url}delete/"):
        assert client.post(path).status_code == 403
