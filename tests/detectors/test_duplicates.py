import pytest

from detection.detectors import DuplicatePosts, Finding
from detection.limits import Limiter
from tests.limits.suite import Clock

TEXT = "Come and see my shop"


@pytest.fixture
def clock():
    return Clock()


@pytest.fixture
def posts(clock):
    return DuplicatePosts(Limiter(clock=clock))


def test_fourth_copy_is_flagged_until_ten_minutes_pass(posts, clock):
    copies = [TEXT, TEXT.upper(), f"{TEXT}!!", TEXT]
    assert [posts.check(1, "ann", text) for text in copies] == [
        *[None] * 3,
        Finding("duplicate", 0, len(TEXT)),
    ]
    clock.now += 601
    assert posts.check(1, "ann", TEXT) is None


def test_other_users_clients_and_texts_count_apart(posts):
    for _ in range(4):
        posts.check(1, "ann", TEXT)
    assert not posts.check(1, "bob", TEXT)
    assert not posts.check(2, "ann", TEXT)
    assert not posts.check(1, "ann", "Something else")


def test_short_replies_are_flagged_only_in_a_flood(posts, clock):
    for _ in range(20):
        assert not posts.check(1, "ann", "好的")
        clock.now += 20
    assert [bool(posts.check(1, "bob", "好的")) for _ in range(6)] == [False] * 5 + [True]


def test_empty_text_is_never_a_duplicate(posts):
    assert not any(posts.check(1, "ann", " ") for _ in range(10))
