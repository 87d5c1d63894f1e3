from datetime import timedelta

import pytest
from django.utils import timezone

from detection.learning.models import LearningState
from detection.learning.spot_checks import miss_estimate, spot_checks_draw
from detection.learning.tasks import learning_look_after
from detection.models import DailyCount, Review, SampledText
from detection.sampling import recent_texts
from detection.services.reviews import reviews_decide, reviews_erase
from detection.services.samples import samples_flush
from tests.learning.corpus import posts


@pytest.fixture
def traffic(api, words, set_policy):
    set_policy(sample_percent=100, logged_actions=[])
    api.batch(*({"text": text, "id": at, "user": "u"} for at, text in enumerate(posts(50))))
    api.detect("色情网站")
    samples_flush()


def test_a_spot_check_is_a_sampled_text_that_was_not_held(api, traffic, client_as):
    assert spot_checks_draw(1000) == 50
    assert set(Review.objects.values_list("status", "action", "user", "spot_check_rate")) == {
        ("pending", "pass", "u", 1)
    }
    assert [text.action for text in SampledText.objects.all()] == ["block"]
    assert len(list(recent_texts(100))) == 51, "previews still search each text once"
    assert "Spot check" in client_as("Reviewer").get("/admin/queue/").content.decode()
    assert reviews_erase("u").stored == 50


def test_a_client_sees_a_spot_check_as_logged_until_it_is_decided(api, traffic):
    def statuses(query):
        return [each["status"] for each in api.get(f"/api/v1/reviews{query}").json()["results"]]

    spot_checks_draw(1)
    assert statuses("") == statuses("?status=logged") == ["logged"]
    assert statuses("?status=pending") == []
    review = Review.objects.get()
    reviews_decide([review.pk], status="rejected", moderator="rita")
    (told,) = api.get("/api/v1/reviews").json()["results"]
    assert (told["spot_check"], told["request_id"]) == (True, review.request_id)


def test_texts_of_a_policy_that_stores_everything_are_drawn_too(api, set_policy):
    set_policy(logged_actions=["pass"])
    api.batch(*posts(3))
    assert spot_checks_draw(2) == 0, "it keeps no sample"
    set_policy(sample_percent=100)
    assert (spot_checks_draw(2), spot_checks_draw(2), spot_checks_draw(2)) == (2, 1, 0)
    assert Review.objects.filter(status="pending", spot_check_rate=1).count() == 3


def test_the_job_draws_a_few_a_day_and_never_piles_them_up(traffic):
    def drawn_after(hours):
        LearningState.objects.update(spot_checked_at=timezone.now() - timedelta(hours=hours))
        learning_look_after()
        return Review.objects.count()

    assert (drawn_after(0), drawn_after(48)) == (20, 20)
    Review.objects.update(status="approved")
    assert (drawn_after(0.5), drawn_after(6)) == (20, 25)
    LearningState.objects.update(daily_spot_checks=0)
    assert drawn_after(24) == 25


def test_the_home_page_estimates_what_is_missed(client_as):
    def home(role):
        return client_as(role).get("/admin/").content.decode()

    def check(count, status, **fields):
        known = {"action": "pass", "spot_check_rate": 0.01, "decided_at": timezone.now()}
        Review.objects.bulk_create(Review(status=status, **known | fields) for _ in range(count))

    assert 'id="misses"' not in home("Reviewer")
    check(5, "rejected")
    assert "Too few spot checks" in home("Reviewer")
    check(95, "approved")
    check(9, "pending")
    check(9, "rejected", spot_check_rate=None)
    check(9, "rejected", created_at=timezone.now() - timedelta(days=31))
    DailyCount.objects.create(day=timezone.localdate(), kind="action", key="pass", count=40_000)
    assert "Likely 2.2% to 11.2% of the 40,000 texts" in home("Reviewer")
    assert 'id="misses"' not in home("Lexicon editor")
    check(100, "rejected", spot_check_rate=1)
    assert miss_estimate().share == pytest.approx(600 / 10_100)
