"""`wordguard train`, and the nightly job."""

import json
import subprocess
import sys
from datetime import timedelta

import numpy as np
import pytest
from django.core.management import CommandError, call_command
from django.utils import timezone
from django_celery_beat.models import PeriodicTask

from detection.copies import CopyGroups, letters_of
from detection.engine.scoring import Model
from detection.learning import examples, services, training
from detection.learning.fitting.example import Example
from detection.learning.fitting.figures import HeldOut
from detection.learning.fitting.process import folds_of
from detection.learning.fitting.regression import Regression
from detection.learning.models import LearningState, Scorer, Training
from detection.learning.tasks import training_nightly
from detection.models import DailyCount, DecisionClock, Review
from detection.services.reviews import reviews_erase
from lexicon.jobs.schedule import schedule_install
from tests.learning.corpus import ADVERT, INNOCENT, JARGON, labelled, posts, write_labelled
from tests.learning.versions import VERSION

pytestmark = pytest.mark.django_db
NEW_JARGON = ["澜仙阁", "荷官", "首充", "彩金"]


@pytest.fixture
def train(tmp_path, capsys):
    def run(rows, *options):
        files = [write_labelled(tmp_path / "posts.jsonl", rows)] if rows else []
        call_command("train", *files, "--json", *options)
        printed = capsys.readouterr()
        return json.loads(printed.out) | {"warnings": printed.err}

    return run


def decide(rows, **fields):
    """Harmful texts come from the queue, and clean ones from spot checks."""
    DecisionClock.objects.update(last_decided_at=timezone.now())
    return Review.objects.bulk_create(
        Review(
            text=text,
            status="rejected" if harmful else "approved",
            **{"action": "review" if harmful else "pass", "policy": "default"}
            | {"spot_check_rate": None if harmful else 0.1}
            | fields,
        )
        for text, harmful in rows
    )


def example(text="", harmful=False, action="pass", weight=1, is_random=True, group=0):
    return Example(text, [], action, [], harmful, weight, is_random, group, group)


def test_train_in_a_child_process_then_serve(api, tmp_path, capsys):
    call_command("train", write_labelled(tmp_path / "posts.jsonl", labelled()), "--activate")
    printed = capsys.readouterr().out
    assert "Trained on 80 harmful and 150 clean texts" in printed
    assert "on held-out texts" in printed
    assert [api.detect(text)["action"] for text in (ADVERT, INNOCENT)] == ["review", "pass"]
    scorer = Scorer.objects.get()
    assert (scorer.sources, scorer.format) == (["posts.jsonl"], "ngrams-1")
    assert {term["text"] for term in scorer.terms[:8]} <= set(JARGON)


def test_serving_imports_no_numpy():
    code = (
        "import sys, wordguard.wsgi, wordguard.urls, detection.learning.tasks;"
        "print({'numpy', 'sklearn', 'detection.engine.scoring'} & sys.modules.keys())"
    )
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert run.stdout == "{'detection.engine.scoring'}\n"


def test_training_and_serving_give_the_same_scores():
    rows = [*labelled(), ("Free SPINS 🧧 加v 13812345678", 1), ("free time, 加油", 0)]
    known = [example(text, bool(label), group=at) for at, (text, label) in enumerate(rows)]
    known[:9] = [each._replace(hits=[(1, "ads", "medium")]) for each in known[:9]]
    regression = Regression(known, ["盘口"])
    model = Model(regression.fit(np.ones(len(known))), ["盘口"])
    fitted = regression.classifier.decision_function(regression.matrix)
    # A longer text is also scored by its passages.
    short = [at for at, each in enumerate(known) if len(each.text) <= 24 or "SPINS" in each.text]
    served = [model.margin(*known[at][:2]) for at in short]
    assert len(short) > 200
    assert served == pytest.approx(fitted[short], abs=1e-4)


def test_a_new_version_changes_nothing_until_it_is_activated(api, train, requests):
    assert train(labelled())["active"] is False
    assert api.detect(ADVERT)["score"] is None


def test_false_hits_sets_the_share_of_fresh_clean_texts(api, train, requests):
    """Some clean posts hold one word of the jargon, so the two labels overlap."""

    def clean(count, seed):
        return posts(count, seed=seed) + [
            text for word in JARGON for text in posts(count // 16, jargon=[word], seed=seed)
        ]

    harmful = [text for word in JARGON for text in posts(25, jargon=[word], seed=2)]
    rows = labelled(200, 0) + [(text, 1) for text in harmful] + [(t, 0) for t in clean(640, 0)]
    train(rows, "--false-hits", "10", "--activate")
    results = api.batch(*clean(640, 1)).json()["results"]
    assert 0.06 < np.mean([result["action"] == "review" for result in results]) < 0.14


@pytest.mark.parametrize(
    ("rows", "counts"),
    [
        (labelled(30, 150), "needs 20 more harmful and 0 more clean"),
        (labelled(60, 0), "needs 0 more harmful and 50 more clean"),
        ([*labelled(0, 60), *((f"龍虎鬥，包赢{n}🧧", 1) for n in range(99))], "49 more harmful"),
        (None, "needs 50 more harmful and 50 more clean"),
    ],
    ids=["few", "one label", "copies", "no decisions"],
)
def test_too_few_labels_are_refused(train, rows, counts):
    with pytest.raises(CommandError, match=counts):
        train(rows)
    assert not Scorer.objects.exists()


@pytest.mark.parametrize("rate", ["0", "-1", "51", "nan"])
def test_a_bad_rate_is_refused(train, rate):
    with pytest.raises(CommandError, match="--false-hits is a percentage"):
        train(labelled(), f"--false-hits={rate}")


def test_a_bad_row_is_named(train):
    with pytest.raises(CommandError, match=r"posts\.jsonl.* 231.*maybe"):
        train([*labelled(), ("text", "maybe")])


def test_a_missing_extra_is_named(train, monkeypatch):
    monkeypatch.setattr(training, "is_installed", lambda: False)
    with pytest.raises(CommandError, match=r"\[learn\]"):
        train(labelled())


def test_a_child_that_dies_is_reported(train, monkeypatch):
    monkeypatch.setattr(training, "PROGRAM", "import os; os.kill(os.getpid(), 9)")
    with pytest.raises(CommandError, match="lack of memory"):
        train(labelled())


def test_past_the_limit_a_file_is_refused_and_old_decisions_are_left_out(
    train, requests, monkeypatch
):
    monkeypatch.setattr(examples, "MAX_TEXTS", 200)
    with pytest.raises(CommandError, match="at most 200 texts"):
        train(labelled())
    decide(labelled())
    figures = train(None)
    assert (figures["harmful"], figures["clean"]) == (50, 150)
    assert "oldest were left out" in figures["warnings"]


def test_copies_count_once_and_the_majority_labels_them(train, requests):
    copies = [("加我微信领红包1", 0), ("加我微信，領紅包 22", 1), ("加我微信领红包🧧", 1)]
    figures = train(labelled() + copies)
    assert (figures["harmful"], figures["clean"], figures["copies"]) == (81, 150, 2)


def test_near_copies_never_straddle_a_split():
    groups, originals = CopyGroups(0.6), ["".join(posts(4, seed=seed)) for seed in range(40)]
    edited = [f"{text[:20]}改{text[21:]}" for text in originals]
    known = [example(group=groups.group_of(letters_of(text))) for text in originals + edited]
    folds = folds_of(known).tolist()
    assert folds[:40] == folds[40:]
    assert [folds[:40].count(fold) for fold in range(5)] == [8] * 5


def test_decisions_are_weighted_as_traffic_is(train, requests):
    decide(labelled())
    decide([("这条没人审", 1)], action="block")
    Review.objects.create(text="等待审核", action="review")
    for action, count in {"pass": 30_000, "mask": 1000, "review": 240}.items():
        DailyCount.objects.create(day=timezone.localdate(), kind="action", key=action, count=count)
    train([("文件里的一条", 0)], "--decisions")
    weights = [(each.harmful, round(each.weight)) for each in requests[0]["examples"]]
    assert weights == [(False, 200), (True, 1)] + [(False, 200)] * 150 + [(True, 3)] * 80


def test_masked_texts_do_not_stand_for_those_that_passed(train, requests, add_word):
    add_word("笨蛋", rank="low")
    decide(labelled(80, 0))
    decide([(f"{text}笨蛋", 0) for text in posts(150)], action="mask", spot_check_rate=1)
    for action, count in {"pass": 300_000, "mask": 300}.items():
        DailyCount.objects.create(day=timezone.localdate(), kind="action", key=action, count=count)
    assert train(None)["ordinary_clean"] == 0
    assert requests[0]["examples"][0].weight == 2


def test_a_version_that_is_only_as_good_seldom_counts_as_better():
    chance, harmful = np.random.default_rng(1), np.arange(200) < 100
    held_out = HeldOut([example(harmful=label) for label in harmful], np.ones(200))

    def wins(lead):
        noisy = [chance.normal(2 * harmful, size=(30, 200)) for _rival in range(2)]
        return sum(
            held_out.comparison(new + lead * harmful, old, np.ones(200, bool), 0.01)["is_better"]
            for new, old in zip(*noisy, strict=True)
        )

    assert wins(0) <= 6 and wins(2) >= 27


def test_a_damaged_active_version_does_not_stop_a_training(train, requests, activate):
    Scorer.objects.filter(pk=activate().pk).update(table=b"x")
    assert "comparison" not in train(labelled())


def review_score(clean, scores, harmful_score=0.0):
    known = [*clean, example(harmful=True)]
    return HeldOut(known, np.ones(len(known))).review_score(np.append(scores, harmful_score), 0.05)


def test_a_word_of_one_training_text_may_not_skip_review():
    examples = [example()._replace(alarm_words=words) for words in (["once", "twice"], ["twice"])]
    assert HeldOut(examples, np.ones(2)).known_words == ["twice"]


def test_the_threshold_follows_the_weights():
    """The queue's approved texts are many, but stand for little traffic."""
    clean = [example(is_random=False)] * 200 + [example(weight=1000)] * 200
    scores = [np.full(200, 0.9), np.linspace(0.001, 0.2, 200)]
    assert review_score(clean, scores) == pytest.approx(0.192)


def test_texts_that_the_words_hold_do_not_count_as_sent():
    clean = [example(action="review")] * 100 + [example()] * 100
    scores = [np.full(100, 0.9), np.linspace(0.001, 0.1, 100)]
    assert review_score(clean, scores) == pytest.approx(0.091)


def test_no_false_hits_are_spent_where_they_find_nothing():
    scores = np.linspace(0.001, 0.1, 100)
    assert 0.1 < review_score([example()] * 100, scores, harmful_score=0.9) < 0.9


def test_the_queue_alone_gives_a_strict_threshold_and_a_warning(train, requests, add_word):
    add_word("赌博")
    decide([(f"{text}赌博", label) for text, label in labelled()], spot_check_rate=None)
    figures = train(None)
    assert "rests on 0 clean texts" in figures["warnings"]
    assert figures["review_score"] >= figures["curve"][5][2]
    assert Scorer.objects.get().alarm_words == ["赌博"]
    assert figures["skipping"]["kept"] >= 0.985 and figures["skipping"]["cleared"] > 0.9


def test_erased_texts_are_absent_from_the_next_training(train, requests):
    decide(labelled())
    decide(labelled(10, 0, jargon=NEW_JARGON), user="gone")
    reviews_erase("gone")
    train(None, "--activate")
    assert len(requests[0]["examples"]) == 230
    assert not any(word in each.text for each in requests[0]["examples"] for word in NEW_JARGON)


def test_html_and_long_texts_are_learned_from_what_mattered(train, requests):
    decide(labelled())
    decide([("<script>x</script><p>澜<b>仙</b>台", 1)], text_format="html")
    decide([(f"{'晴' * 9000}荷官{'雨' * 9000}", 1)], score_spans=[[9000, 9002]])
    train(None)
    long, html = (each.text for each in requests[0]["examples"][:2])
    assert (html, len(long), "荷官" in long) == ("澜仙台", examples.KEPT_LENGTH, True)


def test_flagged_groups_are_named_until_they_are_barred(train, requests):
    rows = labelled() + labelled(80, 0, jargon=["河南人"])
    assert "河南人" in train(rows)["flagged_groups"]
    services.term_bar("河南人", author="test")
    assert "河南人" not in train(rows)["warnings"]


def test_versions_are_compared_only_on_texts_new_to_both(train, requests):
    train(labelled(), "--activate")
    assert train(labelled())["comparison"] == {
        "version": LearningState.load().active_id,
        "harmful": 0,
        "clean": 0,
        "is_better": None,
    }
    comparison = train(labelled() + labelled(40, 60, jargon=NEW_JARGON, seed=1))["comparison"]
    assert (comparison["harmful"], comparison["clean"], comparison["is_better"]) == (40, 60, True)


def test_the_nightly_job_activates_only_a_better_version(requests):
    def night():
        training_nightly()
        ids = list(Scorer.objects.order_by("pk").values_list("pk", flat=True))
        active = LearningState.load().active_id
        return len(ids), active and ids.index(active) + 1

    decide(labelled())
    assert night() == (0, None)
    services.learning_configure(trains_nightly=True, false_hits=1, daily_spot_checks=0, author="a")
    assert night() == (1, 1)
    assert night() == (1, 1), "nothing new was decided"
    decide(labelled(30, 30, seed=1))
    assert night() == (2, 1), "as good is not better"
    decide(labelled(40, 40, jargon=NEW_JARGON, seed=2))
    assert night() == (3, 3)
    decide(labelled(80, 40, jargon=["河南人"], seed=3))
    assert night() == (4, 3), "it flags a group of people"
    assert Scorer.objects.first().figures["obstacles"] == ["groups"]
    services.scorer_activate(Scorer.objects.last().pk, author="a")
    decide(labelled(5, 5, seed=4))
    assert night() == (4, 1), "a step back is not undone"


def test_the_nightly_job_does_not_forget_a_file(train, requests, admin_client):
    train(labelled(), "--activate")
    decide(labelled(jargon=NEW_JARGON, seed=1))
    services.learning_configure(trains_nightly=True, false_hits=1, daily_spot_checks=0, author="a")
    training_nightly()
    nightly, from_file = Scorer.objects.all()
    assert (nightly.figures["obstacles"], LearningState.load().active) == (["file"], from_file)
    assert "trained on a file" in admin_client.get(f"/admin/scorer/versions/{nightly.pk}/").text


@pytest.mark.parametrize(
    "rows",
    [labelled(80, 60), [(text, at % 3 == 0) for at, text in enumerate(posts(300))]],
    ids=["threshold not measured", "labels at random"],
)
def test_the_nightly_job_leaves_a_doubtful_first_version_inactive(requests, rows):
    decide(rows)
    services.learning_configure(trains_nightly=True, false_hits=1, daily_spot_checks=0, author="a")
    training_nightly()
    assert (Training.objects.get().status, LearningState.load().active_id) == ("done", None)


def test_the_nightly_job_is_scheduled_at_night():
    schedule_install()
    crontab = PeriodicTask.objects.get(task="trainings.nightly").crontab
    assert (crontab.minute, crontab.hour) == ("0", "3")


def test_old_versions_are_pruned_but_not_those_to_go_back_to(activate, monkeypatch):
    monkeypatch.setattr(services, "KEPT_VERSIONS", 1)
    monkeypatch.setattr(services, "KEPT_ACTIVATED", 2)
    long_ago = timezone.now() - timedelta(days=9)
    Scorer.objects.create(**VERSION, activated_at=long_ago)
    kept = [activate(), activate()]
    Scorer.objects.create(**VERSION)
    kept.append(Scorer.objects.create(**VERSION))
    services.scorers_prune()
    assert list(Scorer.objects.order_by("pk")) == kept
