import pytest

from detection.models import DailyCount, Review
from detection.services.counts import counts_flush
from lexicon.models import Batch, Word

PASSAGE = {"kind": "block", "list": "default", "category": "abuse", "rank": "high"}


def check(client, text, policy="default"):
    return client.post("/admin/try/check/", {"text": text, "policy": policy})


def test_hit_is_marked_and_explained_but_not_kept(reviewer, add_word):
    add_word("赌博", category="prohibited", description="gambling")
    answer = check(reviewer, "😀<b>賭 博</b>").json()
    assert answer["marked"] == '😀&lt;b&gt;<mark class="medium">賭 博</mark>&lt;/b&gt;'
    for shown in ("Send to review", "赌博", "default", "Prohibited", "Medium", "variants or noise"):
        assert shown in answer["result"]
    counts_flush()
    assert not Review.objects.exists()
    assert not DailyCount.objects.exists()


def test_overlap_takes_the_higher_rank(reviewer, add_word):
    add_word("赌博", rank="low")
    add_word("博彩", rank="high")
    marked = check(reviewer, "赌博彩").json()["marked"]
    assert marked == '<mark class="low">赌</mark><mark class="high">博彩</mark>'


def test_cancelled_hit_names_its_allow_phrase(reviewer, add_word):
    add_word("黄色")
    add_word("黄色的香蕉", kind="allow")
    answer = check(reviewer, "黃色的香蕉").json()
    assert answer["marked"] == '<mark class="allowed">黃色的香蕉</mark>'
    assert "No hits" in answer["result"]
    assert "黄色的香蕉" in answer["result"].partition("Cancelled by an allow phrase")[2]


def test_verdict_follows_the_chosen_policy(reviewer, add_word):
    add_word("damn")
    assert check(reviewer, "xxdamnxx").json()["marked"] == "xxdamnxx"
    assert "<mark" in check(reviewer, "xxdamnxx", "nickname").json()["marked"]


@pytest.mark.parametrize(
    ("text", "policy", "cause"),
    [("x" * 20_001, "default", "at most 20000 characters"), ("x", "gone", "no longer exists")],
    ids=["long text", "unknown policy"],
)
def test_bad_trial_names_the_cause(reviewer, text, policy, cause):
    response = check(reviewer, text, policy)
    assert response.status_code == 400
    assert cause in response.json()["error"]


def test_passage_is_listed_once_under_the_editors_name(editor):
    assert editor.post("/admin/try/add/", {**PASSAGE, "text": "蠢材蛋"}).status_code == 200
    word = Word.objects.get()
    assert (word.text, word.category.slug, word.rank) == ("蠢材蛋", "abuse", "high")
    assert Batch.objects.latest("pk").author == "user0"
    assert (
        "already" in editor.post("/admin/try/add/", {**PASSAGE, "text": "蠢材蛋"}).json()["error"]
    )


def test_common_word_is_listed_only_after_a_warning(editor):
    passage = {**PASSAGE, "text": "我们"}
    assert "very common" in editor.post("/admin/try/add/", passage).json()["warning"]
    assert not Word.objects.exists()
    editor.post("/admin/try/add/", {**passage, "confirmed": "true"})
    assert Word.objects.get().text == "我们"
