import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from detection.learning import services
from detection.learning.models import LearningState, Scorer, Training
from detection.scans.models import Scan
from lexicon.models import Change
from tests.learning.corpus import labelled
from tests.learning.versions import VERSION, version_fields


@pytest.fixture
def admin(client_as):
    return client_as("Administrator")


def post(client, path, **fields):
    return client.post(f"/admin/scorer/{path}", fields, follow=True).content.decode()


def csv_of(rows):
    lines = ["内容,类型", *(f"{text},{'广告' if label else '正常'}" for text, label in rows)]
    return SimpleUploadedFile("posts.csv", "\n".join(lines).encode("gbk"))


def test_a_file_is_trained_on_and_then_deleted(admin, requests, settings):
    options = {"label_column": "类型", "clean_label": "正常", "false_hits": 2}
    page = post(admin, "", file=csv_of(labelled()), **options)
    assert "Trained on 80 harmful and 150 clean texts" in page
    assert (Scorer.objects.get().false_hits, LearningState.load().active_id) == (2, None)
    assert [path for path in settings.MEDIA_ROOT.rglob("*") if path.is_file()] == []


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"decisions": "on", "false_hits": 1}, "needs 50 more harmful"),
        ({"false_hits": 1}, "Use the decisions, a file, or both."),
        ({"decisions": "on", "false_hits": 0}, "greater than or equal to 0.01"),
    ],
)
def test_a_training_that_cannot_run_says_why(admin, requests, fields, cause):
    assert cause in post(admin, "", **fields)


def test_one_training_runs_at_a_time_and_can_be_cancelled(admin):
    job = Training.objects.create(options={}, status="running", stage="Fitting", share=0.5)
    progress = admin.get(f"/admin/scorer/trainings/{job.pk}/?progress").json()
    assert progress == {"busy": True, "stage": "Fitting", "share": 0.5}
    assert "Another training is running" in post(admin, "", decisions="on", false_hits=1)
    post(admin, f"trainings/{job.pk}/")
    assert not Training.objects.exists()


def test_activation_is_in_the_history_of_those_who_may_see_the_scorer(admin, client_as, api):
    scorer = Scorer.objects.create(**VERSION)
    post(admin, f"versions/{scorer.pk}/activate/")
    assert Change.objects.latest("pk").after == {"version": scorer.pk, "barred_terms": []}
    post(admin, "bar/", term="某个词")
    page = f"/admin/lexicon/batch/{Change.objects.latest('pk').batch_id}/change/"
    assert "某个词" in admin.get(page).content.decode()
    assert client_as("Lexicon editor").get(page).status_code == 404


def test_a_manage_key_does_not_see_barred_terms(caller):
    services.term_bar("某个词", author="test")
    changes = caller("--manage").get("/api/v1/changes").json()
    assert "某个词" not in json.dumps(changes, ensure_ascii=False)


def test_turning_the_scorer_off_also_stops_the_nightly_training(admin, activate):
    activate()
    post(admin, "configure/", trains_nightly="on", false_hits=0.5, daily_spot_checks=7)
    assert LearningState.load().trains_nightly
    post(admin, "turn-off/")
    state = LearningState.load()
    assert (state.active_id, state.trains_nightly, state.daily_spot_checks) == (None, False, 7)


def test_the_active_version_cannot_be_deleted_nor_a_deleted_one_activated(admin, activate):
    old, new = activate().pk, activate().pk
    assert "cannot be deleted" in post(admin, f"versions/{new}/delete/")
    scan = Scan.objects.create(options={}, rules={}, revision=1)
    assert "A running scan may use" in post(admin, f"versions/{old}/delete/")
    scan.delete()
    assert "was deleted" in post(admin, f"versions/{old}/delete/")
    assert "has been deleted" in post(admin, f"versions/{old}/activate/")


def test_an_unreadable_version_is_not_activated(admin):
    scorer = Scorer.objects.create(**VERSION | {"format": "ngrams-9"})
    assert "later release" in post(admin, f"versions/{scorer.pk}/activate/")
    assert LearningState.load().active_id is None


@pytest.mark.parametrize("term", ["", "!!!", "x" * 41, "a\0b"])
def test_a_bad_term_is_not_barred(admin, term):
    assert "A term needs a letter" in post(admin, "bar/", term=term)
    assert LearningState.load().barred_terms == []


def test_terms_can_be_listed_or_barred_and_groups_are_warned_of(admin, activate, add_word):
    scorer = activate(version_fields({"<b>包赢": 6, "龙虎斗": 2, "穆斯林": 5}))
    add_word("龙虎斗")
    page = admin.get(f"/admin/scorer/versions/{scorer.pk}/").content.decode()
    assert "<b>包赢" not in page and "?text=%3Cb%3E%E5%8C%85%E8%B5%A2" in page
    assert page.count("Already hits") == 1
    assert "我是穆斯林" in page
    page = post(admin, "bar/", term="穆斯林", version=scorer.pk)
    assert "Strongest terms" in page and "穆斯林" not in page
    post(admin, "bar/", term="穆 斯 林")
    assert LearningState.load().barred_terms == ["穆斯林"]


def test_try_a_text_marks_the_passage_behind_the_score(client_as, activate):
    activate()
    fields = {"text": "<i>来玩龙虎斗", "policy": "default"}
    answer = client_as("Reviewer").post("/admin/try/check/", fields).json()
    assert answer["marked"] == '&lt;i&gt;来玩<mark class="scored">龙虎斗</mark>'
    assert "Score 0.88" in answer["result"] and "high score decided" in answer["result"]


def test_the_queue_marks_the_passage_behind_the_score(client_as, activate, api):
    activate()
    api.detect("来玩龙虎斗")
    page = client_as("Reviewer").get("/admin/queue/").content.decode()
    assert '来玩<mark class="scored">龙虎斗</mark>' in page and "Score 0.88" in page
