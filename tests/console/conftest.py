import pytest

from detection.checking import policy_rules, text_check
from detection.services.reviews import Submission, reviews_store


@pytest.fixture
def reviewer(client_as):
    return client_as("Reviewer")


@pytest.fixture
def editor(client_as):
    return client_as("Lexicon editor")


@pytest.fixture
def store(db):
    """Check a text and keep it, as the API does. Returns the review's id."""

    def store_text(text, **fields):
        return reviews_store([Submission(text_check(text, policy_rules()), **fields)])[0]

    return store_text
