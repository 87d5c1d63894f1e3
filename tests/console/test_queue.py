import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from detection.models import Review
from tests.console.queue import decide, shown


@pytest.fixture(autouse=True)
def _words(add_word):
    add_word("赌博")
    add_word("色情网站", rank="high")


def test_tabs_filters_and_pages(reviewer, store):
    waiting = [store(f"赌博 {number}") for number in range(27)]
    blocked = [store("色情网站"), store("色情网站")]
    decide(reviewer, waiting[:1], "approved")
    assert shown(reviewer, "everyone=1") == waiting[1:26]
    assert shown(reviewer, f"everyone=1&after={waiting[25]}") == waiting[26:]
    assert [shown(reviewer) for _ in range(3)] == [waiting[1:11], waiting[11:21], waiting[21:]]
    assert shown(reviewer, "tab=stored") == blocked[::-1]
    assert shown(reviewer, "tab=decided") == waiting[:1]
    assert shown(reviewer, "everyone=1&rank=high") == []


def test_page_costs_the_same_queries_however_full(reviewer, store):
    def queries():
        with CaptureQueriesContext(connection) as captured:
            reviewer.get("/admin/queue/")
        return len(captured)

    store("赌博"), store("赌博")
    queries()
    with_one = queries()
    for number in range(20):
        store(f"赌博 {number // 2}")
    assert queries() == with_one


def test_long_text_shows_the_passages_around_its_hits(reviewer, store):
    prose = " ".join(f"word{number}x" for number in range(3000))
    store(f"{prose} 去赌博吧 {prose}")
    page = reviewer.get("/admin/queue/").text
    assert '去<mark class="medium">赌博</mark>吧' in page
    assert "These are excerpts" in page
    assert "word1500x" not in page


def test_nul_hides_nothing_from_the_reviewer(reviewer, store):
    store("hello\x00 去赌博吧")
    assert '<mark class="medium">赌博</mark>吧' in reviewer.get("/admin/queue/").text


def test_second_moderator_is_told_and_may_then_overrule(client_as, store):
    first, second = client_as("Reviewer"), client_as("Reviewer")
    taken, free = store("赌博"), store("赌博")
    decide(first, [taken], "approved")

    outcome = decide(second, [taken, free], "rejected")
    assert (outcome[taken]["status"], outcome[taken]["conflict"]) == ("approved", True)
    assert "user0" in outcome[taken]["html"]
    assert (outcome[free]["status"], outcome[free]["conflict"]) == ("rejected", False)

    decide(second, [taken], "rejected", seen=outcome[taken]["seen"])
    review = Review.objects.get(pk=taken)
    assert (review.status, review.decided_by) == ("rejected", "user1")


def test_decision_on_a_card_can_be_changed_in_any_time_zone(reviewer, store, settings):
    settings.TIME_ZONE = "Asia/Shanghai"
    review = store("赌博")
    decide(reviewer, [review], "approved")
    seen = re.search(r'data-seen="(.+?)"', reviewer.get("/admin/queue/?tab=decided").text)[1]
    assert decide(reviewer, [review], "rejected", seen=seen)[review]["status"] == "rejected"


def test_erased_text_is_left_out_of_the_outcome(reviewer):
    assert decide(reviewer, [12345], "approved") == {}


@pytest.mark.parametrize(
    "bad", [{"ids": "1,x"}, {"ids": "9" * 30}, {"ids": "1," * 600}, {"status": "pending"}]
)
def test_bad_decision_is_refused(reviewer, store, bad):
    fields = {"ids": store("赌博"), "status": "approved"} | bad
    assert reviewer.post("/admin/queue/decide/", fields).status_code == 400
    assert Review.objects.get().status == "pending"


def test_colleague_who_agrees_is_no_conflict(client_as, store):
    first, second, review = client_as("Reviewer"), client_as("Reviewer"), store("赌博")
    decide(first, [review], "approved")
    outcome = decide(second, [review], "approved")[review]
    assert (outcome["conflict"], outcome["mine"]) == (False, False)


def test_order_by_score_pages_through_ties_and_texts_with_none(reviewer, store):
    ids = [store(f"赌博 {number}") for number in range(5)]
    for pk, score in zip(ids, [None, 0.2, 0.9, 0.2, None], strict=True):
        Review.objects.filter(pk=pk).update(score=score)
    expected = [ids[place] for place in (2, 1, 3, 0, 4)]
    for place, pk in enumerate(expected, 1):
        assert shown(reviewer, f"order=score&everyone=1&after={pk}") == expected[place:]
    assert shown(reviewer, "order=score") == expected


def test_filters_by_category_word_policy_and_user(reviewer, store, add_word):
    add_word("贷款|借款 & 秒批", match="combo", category="ads")
    plain, combo = store("賭博", user="ann"), store("借款当天秒批", user="bob")
    phone = store("call 13800138000")
    Review.objects.filter(pk=phone).update(policy="nickname")
    for query, expected in {
        "category=ads&user=bob": [combo],
        "category=ad": [],
        "word=賭 博": [plain],
        "word=借款": [combo],
        "word=phone numbers": [phone],
        "word=%25": [],
        "policy=nickname": [phone],
        "user=ann": [plain],
    }.items():
        assert shown(reviewer, f"everyone=1&{query}") == expected, query
    assert shown(reviewer, "user=bob") == [combo]
