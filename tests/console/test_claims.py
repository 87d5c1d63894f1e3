from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.contrib.auth.models import Permission, User
from django.db import connection
from django.utils import timezone

from detection.console.models import Claim
from detection.models import Review
from detection.reviewing.claims import cards_claim
from detection.services.reviews import reviews_erase
from tests.console.queue import decide, shown, sync


@pytest.fixture
def waiting(add_word, store):
    add_word("赌博")
    return lambda count: [store(f"赌博 {number}", user="ann") for number in range(count)]


@pytest.fixture
def colleague(client_as):
    return client_as("Reviewer")


def test_each_reviewer_gets_their_own(reviewer, colleague, waiting):
    ids = waiting(14)
    assert (shown(reviewer), shown(colleague)) == (ids[:10], ids[10:])


def test_reload_hands_out_the_same_texts(reviewer, waiting):
    ids = waiting(12)
    for _ in range(2):
        assert [
            card["review"].pk for card in reviewer.get("/admin/queue/").context["cards"]
        ] == ids[:10]


def test_idle_reviewer_takes_half_but_not_the_card_in_use(reviewer, colleague, waiting):
    ids = waiting(4)
    shown(reviewer)
    sync(reviewer, claim=ids[3:], in_use=ids[3:])
    assert shown(colleague) == ids[1:3]
    states = sync(reviewer, shown=ids, claim=ids)
    assert [states[pk]["held"] for pk in ids] == [False, True, True, False]
    assert shown(reviewer) == []


def test_claim_lapses_unless_it_is_renewed(reviewer, colleague, waiting):
    kept, dropped = waiting(2)
    shown(reviewer)
    Claim.objects.update(lapses_at=timezone.now() - timedelta(seconds=1))
    sync(reviewer, claim=[kept])
    assert shown(colleague) == [dropped]


def test_only_its_holder_releases_a_claim(reviewer, colleague, waiting):
    ids = waiting(1)
    shown(reviewer)
    sync(colleague, release=ids)
    assert shown(colleague) == []
    sync(reviewer, release=ids)
    assert shown(colleague) == ids


def test_late_release_by_a_reloaded_page_frees_nothing(reviewer, colleague, waiting):
    (review,) = waiting(1)
    as_of = reviewer.get("/admin/queue/").context["as_of"]
    reviewer.get("/admin/queue/")
    reviewer.post("/admin/queue/sync/", {"release": review, "as_of": as_of})
    assert shown(colleague) == []


def test_page_learns_of_decisions_and_erasures(reviewer, colleague, waiting):
    (review,) = waiting(1)
    shown(reviewer)
    decide(colleague, [review], "rejected", note="<b>spam")
    assert "&lt;b&gt;spam" in sync(reviewer, shown=[review])[review]["html"]
    reviews_erase("ann")
    assert sync(reviewer, shown=[review]) == {}
    assert not Claim.objects.exists()


def test_someone_who_may_only_read_claims_nothing(client_as, waiting):
    reader, ids = client_as(None), waiting(2)
    User.objects.get().user_permissions.add(Permission.objects.get(codename="view_review"))
    assert shown(reader) == ids
    assert list(sync(reader, shown=ids, claim=ids)) == ids
    assert not Claim.objects.exists()


@pytest.mark.django_db(transaction=True)
def test_reviewers_who_ask_at_once_get_different_texts():
    Review.objects.bulk_create(Review(text=str(number)) for number in range(30))

    def claim(reviewer):
        try:
            return [flood.ids[0] for flood in cards_claim(Review.objects.order_by("pk"), reviewer)]
        finally:
            connection.close()

    with ThreadPoolExecutor(3) as pool:
        hands = list(pool.map(claim, "abc"))
    assert len({pk for hand in hands for pk in hand}) == sum(map(len, hands)) == 30
