"""The scorer and the decisions rank the candidates again."""

import pytest

from detection.learning.models import Scorer
from detection.learning.services import scorer_activate
from detection.models import Review
from detection.suggestions.models import Search
from tests.learning.versions import version_fields
from tests.suggestions.test_console import start


def ranking(client):
    start(client)
    return list(Search.objects.latest("id").suggestions.values_list("text", flat=True))


def test_a_term_that_the_scorer_weighs_rises(admin_client):
    assert ranking(admin_client)[0] == "澜仙台"
    scorer_activate(Scorer.objects.create(**version_fields({"荷官": 4})).pk, author="test")
    assert ranking(admin_client)[:2] == ["荷官", "澜仙台"]


@pytest.mark.parametrize(
    ("role", "status", "sinks"),
    [
        ("Administrator", "approved", True),
        ("Administrator", "rejected", False),
        ("Administrator", "pending", False),
        ("Lexicon editor", "approved", False),
    ],
)
def test_a_term_of_approved_texts_sinks_for_those_who_may_read_them(client_as, role, status, sinks):
    Review.objects.bulk_create(Review(text="去澜仙台看风景", status=status) for _ in range(3))
    assert ranking(client_as(role))[-1 if sinks else 0] == "澜仙台"
