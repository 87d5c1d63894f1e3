import tracemalloc

import pytest

from detection.limits import Limit, Limiter
from tests.limits.suite import LimiterSuite


class TestInMemory(LimiterSuite):
    @pytest.fixture
    def limiter(self, clock):
        return Limiter(clock=clock)


def test_flood_of_keys_neither_grows_memory_nor_frees_a_refused_key():
    limiter, limit = Limiter(max_keys=100), Limit(1, 3600)
    limiter.hit("noisy", limit)
    tracemalloc.start()
    for number in range(5000):
        limiter.hit(f"user {number}" * 100, limit)
        assert not limiter.hit("noisy", limit).allowed
    held, _ = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert held < 300_000


@pytest.mark.parametrize(
    ("rate", "count", "period"),
    [("5/s", 5, 1), ("100/min", 100, 60), (" 9 / Hour ", 9, 3600), ("20/10s", 20, 10)],
)
def test_rate_is_read(rate, count, period):
    assert Limit.parse(rate) == Limit(count, period)


@pytest.mark.parametrize(
    ("rate", "reason"),
    [
        ("", "not a rate"),
        ("100", "not a rate"),
        ("-1/s", "not a rate"),
        ("5/fortnight", "not a rate"),
        ("0/s", "count must be from 1"),
        ("5/0s", "longer than zero"),
        ("5/999day", "at most 366 days"),
    ],
)
def test_bad_rate_names_the_cause(rate, reason):
    with pytest.raises(ValueError, match=reason):
        Limit.parse(rate)


def test_unknown_algorithm_lists_the_choices():
    with pytest.raises(ValueError, match="Use one of: fixed_window"):
        Limit.parse("5/s", "gcra")


@pytest.mark.parametrize(("algorithm", "burst"), [("fixed_window", 10), ("token_bucket", 0)])
def test_burst_that_cannot_apply_is_refused(algorithm, burst):
    with pytest.raises(ValueError, match="A burst must be"):
        Limit.parse("5/s", algorithm, burst)
