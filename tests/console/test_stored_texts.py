"""Finding a stored text, and its page."""

from datetime import UTC, datetime

import pytest

from detection.models import Review
from detection.reviewing.filters import has_request_id
from tests.console.queue import decide

TEXTS = "/admin/detection/review/"


@pytest.fixture(autouse=True)
def _words(add_word):
    add_word("赌博", description="Gambling")


def found(client, **query):
    return sorted(review.pk for review in client.get(TEXTS, query).context["cl"].result_list)


@pytest.mark.parametrize("sent", ["post-7", 7, "7", -7, "007", "帖子 7", 'a"b\\', "true", 2**70])
def test_search_by_the_applications_id(reviewer, store, sent):
    store("赌博 7 post-7", request_id="post-77")
    review = store("赌博", request_id=sent)
    assert found(reviewer, q=str(sent)) == found(reviewer, request=str(sent)) == [review]


def test_search_by_id_uses_its_index(store):
    for number in range(30):
        store("赌博", request_id=number)
    assert "review_request_id" in Review.objects.filter(has_request_id("7")).explain()


def test_search_by_number_user_and_text(reviewer, store):
    first, second = store("赌博", user="ann"), store("赌博 with ann")
    assert found(reviewer, q=f"#{second}") == found(reviewer, q="with") == [second]
    assert found(reviewer, q="ann") == [first]
    assert found(reviewer, q='"ann"') == [first, second]


def test_filters(client_as, store, settings):
    settings.TIME_ZONE = "Asia/Shanghai"
    first, second = client_as("Reviewer"), client_as("Reviewer")
    word, phone = store("赌博"), store("call 13800138000")
    Review.objects.filter(pk=word).update(created_at=datetime(2026, 3, 1, 17, tzinfo=UTC))
    seen = decide(first, [word], "rejected", note="an Advert")[word]["seen"]
    decide(second, [word], "approved", seen=seen)
    for query, expected in [
        ({"since": "2026-03-02", "until": "2026-03-02"}, [word]),
        ({"until": "2026-03-01"}, []),
        ({"reviewer": "user0"}, [word]),
        ({"reason": "advert"}, [word]),
        ({"reason": "in ads"}, [phone]),
        ({"cause": "word"}, [word]),
        ({"cause": "detector"}, [phone]),
        ({"status": "pending"}, [phone]),
        ({"status__exact": "approved"}, [word]),
        ({"client__id__exact": "5"}, []),
    ]:
        assert found(first, **query) == expected, query


@pytest.mark.parametrize("bad", [{"until": "9999-12-31"}, {"since": "soon"}, {"user": "a\0"}])
def test_bad_filter_is_named_and_finds_nothing(reviewer, store, bad):
    store("赌博")
    page = reviewer.get(TEXTS, bad)
    assert "errorlist" in page.text
    assert not page.context["cl"].result_list


def test_page_explains_the_text_and_lists_the_users_others(reviewer, store):
    review = store("来賭#博吧", user="ann", request_id=0, client_id=1)
    store("赌博 earlier", user="ann", client_id=1)
    store("赌博 of a namesake", user="ann", client_id=2)
    page = reviewer.get(f"{TEXTS}{review}/change/").text
    for expected in (
        '来<mark class="medium">賭#博</mark>吧',
        "with variants or noise",
        "赌博 earlier",
    ):
        assert expected in page
    assert "namesake" not in page


@pytest.mark.parametrize("number", ["12345", "x", "9" * 30])
def test_missing_text_says_so(reviewer, number):
    assert "was erased" in reviewer.get(f"{TEXTS}{number}/change/", follow=True).text
