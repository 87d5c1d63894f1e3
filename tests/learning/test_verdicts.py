"""What an active scorer does to answers."""

import json

import pytest
from django.core.management import call_command

from detection import live
from detection.checking import PolicyRules, policy_rules, text_check
from detection.learning import services
from detection.learning.models import Scorer
from detection.live.follower import Follower
from detection.models import Review
from lexicon.selectors import current_revision
from tests.files.jobs import upload
from tests.learning.corpus import write_labelled
from tests.learning.versions import VERSION, version_fields


def outcome(answer):
    return answer["action"], answer["masked"]


def test_without_a_scorer_the_score_is_null(api, words):
    Scorer.objects.create(**VERSION)
    assert [api.detect("龙虎斗")[name] for name in ("score", "action")] == [None, "pass"]


def test_a_high_score_goes_to_review_with_no_hit(api, activate):
    activate()
    answer = api.detect("来玩龍虎鬥吧")
    assert (*outcome(answer), answer["hits"]) == ("review", "来玩龍虎鬥吧", [])
    assert (answer["score"], answer["reason"]) == (0.8808, "a high score")
    review = Review.objects.get(pk=answer["review_id"])
    assert (review.status, review.score, review.score_spans) == ("pending", 0.8808, [[2, 5]])
    assert api.get(f"/api/v1/reviews/{review.pk}").json()["score"] == 0.8808


def test_scoring_makes_no_query(api, activate, django_assert_num_queries):
    activate()
    api.detect("warm")
    with django_assert_num_queries(0):
        assert api.detect("你好")["score"] == 0.0474


@pytest.mark.parametrize(
    ("policy", "text", "action", "masked"),
    [
        ({}, "笨蛋龙虎斗", "review", "**龙虎斗"),
        ({}, "包赢", "review", "包赢"),
        ({}, "色情网站龙虎斗", "block", "****龙虎斗"),
        ({}, "赌博电影", "review", "**电影"),
        ({"reviews_high_scores": False}, "包赢", "pass", "包赢"),
        ({"review_score": 0.9}, "龙虎斗", "pass", "龙虎斗"),
        ({"block_score": 0.99}, "包赢", "block", "包赢"),
        ({"block_score": 0.99}, "龙虎斗", "review", "龙虎斗"),
        ({"skips_low_scores": True}, "赌博电影", "pass", "赌博电影"),
        ({"skips_low_scores": True}, "笨蛋赌博电影", "mask", "**赌博电影"),
        ({"skips_low_scores": True}, "色情网站赌博电影", "block", "******电影"),
        ({"skips_low_scores": True}, "赌博", "review", "**"),
        ({"skips_low_scores": True, "skip_score": 0.1}, "赌博", "pass", "赌博"),
        ({"skip_score": 0.1}, "赌博", "review", "**"),
    ],
)
def test_policy_decides_what_a_score_does(
    api, words, activate, set_policy, policy, text, action, masked
):
    activate()
    set_policy(**policy)
    assert outcome(api.detect(text)) == (action, masked)
    stored = json.loads(json.dumps(policy_rules().as_json()))
    assert text_check(text, PolicyRules.from_json(stored)).action == action


def test_a_skipped_review_is_explained_and_not_stored(api, words, activate, set_policy):
    activate()
    set_policy(skips_low_scores=True)
    answer = api.detect("赌博电影")
    assert answer["reason"].endswith("a low score skipped the review")
    assert ([hit["word"] for hit in answer["hits"]], answer["review_id"]) == (["赌博"], None)


def test_a_word_that_the_scorer_never_met_does_not_skip_review(
    api, words, add_word, activate, set_policy
):
    activate()
    add_word("murder")
    set_policy(skips_low_scores=True)
    actions = [api.detect(text)["action"] for text in ("赌博电影", "murder 赌博电影")]
    assert actions == ["pass", "review"]


def test_a_version_with_no_skip_score_skips_nothing(api, words, activate, set_policy):
    activate(VERSION | {"skip_score": None})
    set_policy(skips_low_scores=True)
    assert api.detect("赌博电影")["action"] == "review"


def test_a_repeated_post_does_not_skip_review(api, activate, set_policy):
    activate()
    set_policy(skips_low_scores=True, rules=[("spam", "", "review")])
    actions = [api.detect("这部电影真不错", user="u")["action"] for _ in range(4)]
    assert actions == ["pass", "pass", "pass", "review"]


def test_html_is_scored_as_it_is_shown(api, activate):
    activate()
    assert api.detect('<a class="龙虎斗">你好</a>', format="html")["action"] == "pass"
    for html, marked in [("<p>龙<b>虎</b>斗", "龙<b>虎</b>斗"), ('好<img alt="龙虎斗">', "龙虎斗")]:
        review = Review.objects.get(pk=api.detect(html, format="html")["review_id"])
        assert [html[start:end] for start, end in review.score_spans] == [marked]
    assert api.detect("", format="html")["score"] == 0.0474


def test_score_is_in_batches_and_openais_format(api, activate):
    activate()
    results = api.batch("龙虎斗", "你好").json()["results"]
    assert [result["score"] for result in results] == [0.8808, 0.0474]
    (result,) = api.request("POST", "/v1/moderations", {"input": "龙虎斗"}).json()["results"]
    assert (result["flagged"], result["wordguard"]["score"]) == (True, 0.8808)


def test_a_hidden_score_is_nowhere(caller, activate):
    activate()
    api = caller("--hide", "score")
    answer = api.detect("龙虎斗")
    review = api.get(f"/api/v1/reviews/{answer['review_id']}")
    moderation = api.request("POST", "/v1/moderations", {"input": "龙虎斗"})
    assert "score" not in answer
    assert "0.88" not in json.dumps([answer, review.json()["reason"], moderation.json()])
    assert "score" not in review.json()


def test_scan_and_evaluate_use_the_scorer(activate, tmp_path, capsys):
    activate()
    path = write_labelled(tmp_path / "posts.jsonl", [("龙虎斗", 1), ("你好", 0)])

    def printed(*arguments):
        call_command(*arguments)
        return [json.loads(line) for line in capsys.readouterr().out.splitlines()]

    assert [line["score"] for line in printed("scan", path)] == [0.8808, 0.0474]
    (figures,) = printed("evaluate", path, "--json")
    assert (figures["recall"], list(figures["harmful"]["via"])) == (1, ["score"])
    assert printed("evaluate", path, "--json", "--no-scorer")[0]["recall"] == 0


def test_a_scan_job_has_a_column_for_the_score(activate, caller, settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path
    api = caller("--manage")

    def last_column():
        file = {"file": upload("posts.txt", "龙虎斗")}
        scan = api.http.post("/api/v1/scans", file, headers={"x-api-key": api.key}).json()
        result = api.get(f"/api/v1/scans/{scan['id']}/result?format=csv").getvalue().decode()
        return [line.rpartition(",")[2] for line in result.splitlines()]

    assert last_column() == ["error", ""]
    activate()
    assert last_column() == ["score", "0.8808"]


def test_other_processes_follow_activation_barring_and_rollback(activate):
    other = Follower()

    def action(text):
        other.catch_up()
        return text_check(text, policy_rules(), other.current()).action

    assert action("龙虎斗") == "pass"
    first = activate()
    revision = current_revision()
    assert action("龙虎斗") == "review"
    services.term_bar("龙虎斗", author="test")
    assert (action("龙虎斗"), action("包赢")) == ("pass", "review")
    activate(version_fields({"返水": 5}))
    assert (action("包赢"), action("返水")) == ("pass", "review")
    services.scorer_activate(first.pk, author="test")
    services.term_unbar("龙虎斗", author="test")
    assert (action("龙虎斗"), action("返水")) == ("review", "pass")
    services.scorer_activate(None, author="test")
    assert (action("龙虎斗"), other.current().scorer) == ("pass", None)
    assert live.snapshot(revision=revision).scorer.version == first.pk
    assert live.snapshot(revision=revision - 1).scorer is None


def test_a_version_from_a_later_release_does_not_stop_the_words(api, words, activate, caplog):
    Scorer.objects.filter(pk=activate().pk).update(format="ngrams-9")
    live.reset()
    assert [api.detect("赌博")[name] for name in ("action", "score")] == ["review", None]
    assert "later release" in caplog.text
