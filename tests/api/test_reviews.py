from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from detection.models import Review
from detection.services.reviews import reviews_decide
from detection.tasks import logs_prune

EPOCH = "/api/v1/reviews?decided_after=2000-01-01T00:00:00+00:00"


def send(api, count=1, **fields):
    results = api.batch(*({"text": f"赌博{n}", **fields} for n in range(count))).json()["results"]
    return [result["review_id"] for result in results]


def test_text_for_review_is_stored_with_its_author(api, words):
    answer = api.detect("😀去赌博", id=17, user="u-1", ip="192.0.2.1", offsets="utf16")
    review = Review.objects.get(pk=answer["review_id"])
    assert (review.text, review.user, review.ip) == ("😀去赌博", "u-1", "192.0.2.1")
    assert (review.client, review.status) == (api.client, "pending")
    shown = api.get(f"/api/v1/reviews/{review.pk}").json()
    assert (shown["request_id"], shown["status"], shown["decided_at"]) == (17, "pending", None)
    assert [(hit["word"], hit["start"]) for hit in shown["hits"]] == [("赌博", 2)]


def test_policy_chooses_what_else_is_stored(api, words, set_policy):
    texts = ["你好", "笨蛋", "赌博", "色情网站"]
    api.batch(*texts)
    stored = Review.objects.order_by("pk").values_list("action", "status")
    assert list(stored.all()) == [("review", "pending"), ("block", "logged")]
    Review.objects.all().delete()
    set_policy(logged_actions=["pass", "mask"])
    api.batch(*texts)
    assert [action for action, _ in stored.all()] == ["pass", "mask", "review"]


@pytest.mark.parametrize("padding", [0, 6000])
def test_each_id_of_a_batch_is_its_own_text(api, words, padding):
    texts = [f"赌博{n}" + " " * padding for n in range(60)]
    ids = [result["review_id"] for result in api.batch(*texts).json()["results"]]
    assert [Review.objects.get(pk=pk).text for pk in ids] == texts


def test_unstored_block_is_answered_but_an_unstored_review_is_not(api, words, database_down):
    api.detect("warm up")
    with database_down():
        answer = api.detect("色情网站")
        assert (answer["action"], answer["review_id"]) == ("block", None)
        assert api.post("赌博").status_code == 503
        assert api.batch("色情网站", "赌博").status_code == 503


def test_client_sees_only_its_own(caller, words):
    mine, other = caller(), caller("--manage")
    (pk,) = send(mine)
    reviews_decide([pk], status="approved", moderator="moderator")
    assert mine.get(f"/api/v1/reviews/{pk}/").json()["status"] == "approved"
    assert other.get(f"/api/v1/reviews/{pk}").status_code == 404
    assert other.get(EPOCH).json()["results"] == []


def test_polling_meets_every_decision_once_in_order(api, words, monkeypatch):
    ids = send(api, 7)
    frozen = timezone.now()
    monkeypatch.setattr(timezone, "now", lambda: frozen)
    reviews_decide(ids[4:6], status="rejected", moderator="moderator")
    reviews_decide(ids[:3], status="approved", moderator="moderator")
    seen, url = [], f"{EPOCH}&page_size=2"
    while url:
        page = api.get(url).json()
        seen += page["results"]
        url = page["next"]
    assert [review["id"] for review in seen] == ids[4:6] + ids[:3]
    reviews_decide(ids[6:], status="approved", moderator="moderator")
    later = api.get(f"/api/v1/reviews?decided_after={seen[-1]['decided_at']}").json()
    assert [review["id"] for review in later["results"]] == ids[6:]
    waiting = api.get("/api/v1/reviews?status=pending").json()
    assert [review["id"] for review in waiting["results"]] == [ids[3]]


@pytest.mark.parametrize(
    "moment", ["yesterday", "2026-13-01", "0001-01-01T00:00:00%2B23:00", "%00"]
)
def test_bad_time_is_refused_by_name(api, moment):
    response = api.get(f"/api/v1/reviews?decided_after={moment}")
    assert (response.status_code, list(response.json())) == (400, ["decided_after"])


@pytest.mark.parametrize("size", [1, 30])
def test_queries_do_not_grow_with_the_rows(api, words, size, django_assert_num_queries):
    api.detect("warm up")
    with CaptureQueriesContext(connection) as queries:
        send(api, size)
    inserts = 1 if connection.features.can_return_rows_from_bulk_insert else size
    assert len([each for each in queries if "SAVEPOINT" not in each["sql"]]) == inserts
    with django_assert_num_queries(1):
        assert len(api.get("/api/v1/reviews").json()["results"]) == size


def test_decision_is_overruled_only_by_one_who_saw_it(api, words):
    first, second = send(api, 2)
    reviews_decide([first], status="approved", moderator="one")
    done, (conflict,) = reviews_decide([first, second], status="rejected", moderator="two")
    assert (done, conflict.decided_by, conflict.status) == ([second], "one", "approved")
    seen = {"moderator": "two", "seen_decided_at": conflict.decided_at}
    assert reviews_decide([first], status="rejected", **seen).done == [first]
    assert reviews_decide([first], status="approved", **seen).done == []


@pytest.mark.django_db(transaction=True)
def test_one_of_racing_moderators_wins():
    review = Review.objects.create(text="a", action="review", policy="default")

    def decide(moderator):
        try:
            return reviews_decide([review.pk], status="approved", moderator=moderator).done
        finally:
            connection.close()

    with ThreadPoolExecutor(6) as pool:
        results = dict(zip("abcdef", pool.map(decide, "abcdef"), strict=True))
    review.refresh_from_db()
    assert [moderator for moderator, done in results.items() if done] == [review.decided_by]


@pytest.mark.parametrize(("days", "left"), [(30, 1), (0, 2)])
def test_retention_is_a_setting(api, words, settings, days, left):
    settings.WORDGUARD_REVIEW_RETENTION_DAYS = days
    for pk, age in zip(send(api, 2), (29, 31), strict=True):
        Review.objects.filter(pk=pk).update(created_at=timezone.now() - timedelta(days=age))
    logs_prune()
    assert Review.objects.count() == left


def test_erasure_takes_one_users_rows_and_no_others(caller, words):
    mine, other = caller(), caller(name="other")
    for api, user in ((mine, "bob"), (mine, "Bob"), (mine, "bob "), (mine, ""), (other, "bob")):
        send(api, user=user)
    assert mine.request("DELETE", "/api/v1/reviews?user=").status_code == 400
    assert mine.request("DELETE", "/api/v1/reviews?user=bob").json() == {"erased": 1}
    assert Review.objects.count() == 4
    call_command("erase_user", "bob")
    assert sorted(Review.objects.values_list("user", flat=True)) == ["", "Bob", "bob "]
