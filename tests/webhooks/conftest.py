import pytest

from detection.models import Review
from detection.services.clients import client_create
from detection.services.reviews import reviews_decide
from detection.webhooks.services import webhook_set
from tests.webhooks.receiver import Receiver


@pytest.fixture
def receiver():
    with Receiver() as running:
        yield running


@pytest.fixture
def forum(db):
    client, key = client_create(name="forum", author="test")
    client.headers = {"Authorization": f"Bearer {key}"}
    return client


@pytest.fixture
def webhook(forum, receiver):
    return webhook_set(forum, url=receiver.url, author="test")


@pytest.fixture
def post(client, forum, add_word):
    """Send a text that needs a review, and return its review's id."""
    add_word("赌博", category="prohibited", rank="medium")

    def send(text="来赌博", **fields):
        body = {"text": text, **fields}
        answer = client.post("/api/v1/detect", body, "application/json", headers=forum.headers)
        return answer.json()["review_id"]

    return send


@pytest.fixture
def decide():
    def decide_on(review_id, status="rejected"):
        seen = Review.objects.get(pk=review_id).decided_at
        reviews_decide([review_id], status=status, moderator="rita", seen_decided_at=seen)
        return review_id

    return decide_on
