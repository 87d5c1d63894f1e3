"""Retrying with an Idempotency-Key."""

from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from threading import Barrier
from unittest.mock import Mock

import pytest
from django.db import connection
from django.test import Client
from django.utils import timezone

from detection.api.idempotency import KeyedRequest, StillStarting
from detection.models import DailyCount, Receipt, Review
from detection.services.counts import counts_flush
from detection.tasks import logs_prune

ROUTES = {
    "/api/v1/detect": lambda text: {"text": text},
    "/api/v1/detect/batch": lambda text: {"items": [{"text": "fine"}, {"text": text}]},
    "/v1/moderations": lambda text: {"input": ["fine", text]},
}
every_route = pytest.mark.parametrize("route", ROUTES)


def send(api, text="赌博", key="one", route="/api/v1/detect", **fields):
    return api.request("POST", route, ROUTES[route](text) | fields, HTTP_IDEMPOTENCY_KEY=key)


def review_id(response):
    assert response.status_code == 200, response.content
    answer = response.json().get("results", [response.json()])[-1]
    return answer.get("wordguard", answer)["review_id"]


@every_route
@pytest.mark.parametrize("text", ["赌博", "色情网站"])
def test_repeat_gets_the_first_review_id_and_stores_nothing(api, words, route, text):
    ids = [review_id(send(api, text, route=route)) for _ in range(3)]
    assert ids == [Review.objects.get().pk] * 3


def test_repeat_is_left_out_of_the_daily_counts(api, words):
    def counts_after_sending():
        send(api)
        counts_flush()
        return list(DailyCount.objects.values())

    assert counts_after_sending() == counts_after_sending() != []


def test_other_key_no_key_and_other_client_each_store_their_own(api, caller, words):
    sent = [(api, "one"), (api, "ONE"), (api, ""), (api, ""), (caller(), "one")]
    assert len({review_id(send(sender, key=key)) for sender, key in sent}) == 5


@pytest.mark.parametrize(
    "change", [{"text": "去赌博"}, {"id": 2}, {"user": "b"}, {"ip": "::1"}, {"policy": "nickname"}]
)
def test_key_of_a_different_request_is_refused(api, words, change):
    send(api)
    response = send(api, **change)
    assert (response.status_code, Review.objects.count()) == (422, 1)
    assert "Idempotency-Key was used for a different request" in response.text


@every_route
def test_long_key_is_refused_by_name(api, words, route):
    assert send(api, key="é" * 255, route=route).status_code == 200
    response = send(api, key="k" * 256, route=route)
    assert (response.status_code, "Idempotency-Key" in response.text) == (400, True)


@every_route
def test_clean_text_costs_no_query(api, words, route, django_assert_num_queries):
    api.detect("load the lexicon")
    with django_assert_num_queries(0):
        assert review_id(send(api, "fine", route=route)) is None


def test_retry_after_an_outage_is_stored(api, words, database_down):
    api.detect("load the lexicon")
    with database_down():
        assert send(api).status_code == 503
        assert send(api, "笨蛋", key="two").json()["action"] == "mask"
    assert review_id(send(api)) == Review.objects.get().pk


@pytest.mark.parametrize(("first", "then"), [("review", "mask"), ("block", "review")])
def test_review_id_outlasts_a_change_of_verdict(
    api, words, set_policy, django_capture_on_commit_callbacks, first, then
):
    ids = []
    for action in (first, then):
        with django_capture_on_commit_callbacks(execute=True):
            set_policy(medium_action=action)
        response = send(api)
        assert response.json()["action"] == action
        ids.append(review_id(response))
    review = Review.objects.get()
    assert (ids, review.status) == ([review.pk] * 2, "pending")


def test_text_of_a_batch_that_needs_review_only_at_the_retry_is_stored_once(api, words, add_word):
    def ids():
        results = send(api, route="/api/v1/detect/batch").json()["results"]
        return [answer["review_id"] for answer in results]

    before = ids()
    add_word("fine", rank="medium")
    assert before[0] is None
    assert ids() == ids() == [Review.objects.get(text="fine").pk, before[1]]


def test_retry_does_not_bring_back_an_erased_text(api, words):
    first = review_id(send(api, user="bob"))
    api.request("DELETE", "/api/v1/reviews?user=bob")
    assert (review_id(send(api, user="bob")), Review.objects.count()) == (first, 0)


def test_retries_are_not_repeated_posts(api, words):
    keys = ["a"] * 5 + ["b", "c", "d", "d", "a"]
    answers = [send(api, "good morning", key, user="bob").json() for key in keys]
    assert [bool(answer["hits"]) for answer in answers] == [False] * 7 + [True, True, False]


def test_copies_within_a_batch_are_still_repeated_posts(api, words):
    items = [{"text": "good morning", "user": "bob"}] * 4
    for _ in range(2):
        results = send(api, route="/api/v1/detect/batch", items=items).json()["results"]
        assert [bool(answer["hits"]) for answer in results] == [False, False, False, True]


@pytest.mark.parametrize(("hours", "stored"), [(23, 1), (25, 2)])
def test_key_is_forgotten_after_a_day(api, words, settings, hours, stored):
    settings.WORDGUARD_REVIEW_RETENTION_DAYS = 0
    send(api)
    Receipt.objects.update(created_at=timezone.now() - timedelta(hours=hours))
    logs_prune()
    send(api)
    assert Review.objects.count() == stored


@pytest.mark.django_db(transaction=True)
def test_repeats_that_all_find_no_receipt_store_one_text(api, words):
    api.detect("load the lexicon")
    all_have_looked = Barrier(3, timeout=30)

    def attempt(_number):
        waits = [all_have_looked.wait]

        def wait_after_looking(execute, sql, *arguments):
            result = execute(sql, *arguments)
            if "detection_receipt" in sql and waits:
                waits.pop()()
            return result

        try:
            with connection.execute_wrapper(wait_after_looking):
                return review_id(send(type(api)(Client(), api.key)))
        finally:
            connection.close()

    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(attempt, range(3))) == [Review.objects.get().pk] * 3


@pytest.mark.django_db
class TestStartingAJob:
    @staticmethod
    def start_once(start):
        return KeyedRequest(1, "key", "a file").start_once(start)

    def test_repeat_gets_the_first_job(self):
        start = Mock(side_effect=[7, 8])
        assert [self.start_once(start), self.start_once(start)] == [7, 7]

    def test_repeat_during_the_start_is_told_to_wait(self):
        def start():
            with pytest.raises(StillStarting):
                self.start_once(lambda: 8)
            return 7

        assert self.start_once(start) == 7

    def test_failed_start_can_be_retried(self):
        with pytest.raises(OSError, match="full"):
            self.start_once(Mock(side_effect=OSError("full")))
        assert self.start_once(lambda: 8) == 8

    def test_start_whose_process_died_is_taken_over(self):
        with pytest.raises(SystemExit):
            self.start_once(Mock(side_effect=SystemExit))
        Receipt.objects.update(created_at=timezone.now() - timedelta(minutes=6))
        assert self.start_once(lambda: 8) == 8
