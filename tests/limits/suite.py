"""What every store must do. A subclass supplies the `limiter` fixture."""

import math
import random
from bisect import bisect_left
from concurrent.futures import ThreadPoolExecutor

import pytest

from detection.limits import ALGORITHMS, BUCKETS, Charge, Limit

every_algorithm = pytest.mark.parametrize("algorithm", ALGORITHMS)


class Clock:
    now = 1_800_000_000.25

    def __call__(self):
        return self.now


def burst(limiter, limit, hits, key="key"):
    return sum(limiter.hit(key, limit).allowed for _ in range(hits))


class LimiterSuite:
    @pytest.fixture
    def clock(self):
        return Clock()

    @every_algorithm
    @pytest.mark.parametrize("rate", ["100/min", "7/s", "20/hour"])
    def test_greedy_caller_gets_the_stated_rate(self, limiter, clock, algorithm, rate):
        limit = Limit.parse(rate, algorithm)
        periods, admitted = 10, 0
        start = clock.now
        # The first period is left out: it holds the opening burst.
        while (elapsed := clock.now - start) < (periods + 1) * limit.period - 1e-3:
            decision = limiter.hit("key", limit)
            admitted += decision.allowed and elapsed >= limit.period - 1e-3
            clock.now += decision.retry_after + 1e-6
        assert admitted == pytest.approx(limit.count * periods, abs=1)

    @every_algorithm
    def test_caller_at_three_times_the_rate_gets_the_rate(self, limiter, clock, algorithm):
        limit = Limit.parse("100/min", algorithm)
        admitted = []
        for _ in range(6 * 300):
            admitted.append(limiter.hit("key", limit).allowed)
            clock.now += 0.2
        assert sum(admitted[300:]) == pytest.approx(500, rel=0.01)

    @every_algorithm
    def test_caller_just_under_the_rate_is_never_refused(self, limiter, clock, algorithm):
        limit = Limit.parse("100/min", algorithm)
        for _ in range(400):
            assert limiter.hit("key", limit).allowed
            clock.now += 60 / 97

    @pytest.mark.parametrize(
        ("algorithm", "at_once", "half_a_minute_later"),
        [
            ("fixed_window", 100, 0),
            ("sliding_window", 100, 0),
            ("token_bucket", 100, 50),
            ("leaky_bucket", 10, 10),
        ],
    )
    def test_bursts(self, limiter, clock, algorithm, at_once, half_a_minute_later):
        limit = Limit.parse("100/min", algorithm)
        assert burst(limiter, limit, 120) == at_once
        clock.now += 30
        assert burst(limiter, limit, 120) == half_a_minute_later

    @pytest.mark.parametrize("algorithm", BUCKETS)
    @pytest.mark.parametrize(("capacity", "a_second_later"), [(10, 5), (2, 2)])
    def test_burst_is_the_capacity(self, limiter, clock, algorithm, capacity, a_second_later):
        limit = Limit.parse("5/s", algorithm, capacity)
        assert burst(limiter, limit, 20) == capacity
        clock.now += 1
        assert burst(limiter, limit, 20) == a_second_later

    def test_bucket_larger_than_the_count_is_remembered_until_it_drains(self, limiter, clock):
        limit = Limit(1, 1, burst=10)
        assert burst(limiter, limit, 20) == 10
        clock.now += 3
        limiter.hit("another key, which clears out the expired ones", limit)
        assert burst(limiter, limit, 20) == 3

    def test_batch_may_cost_the_whole_burst(self, limiter):
        charges = [Charge("plain", Limit(50, 1), 10), Charge("key", Limit(5, 1, burst=10), 10)]
        assert limiter.hit("key", charges[1].limit, 11).retry_after == math.inf
        assert limiter.hit_all(charges) == (True, 0, 0, "key")

    def test_sliding_window_holds_in_every_span(self, limiter, clock):
        limit, chance, times = Limit(20, 10, "sliding_window"), random.Random(1), []
        for _ in range(1500):
            cost = chance.choice([1, 1, 1, 4])
            times += [clock.now] * cost * limiter.hit("key", limit, cost).allowed
            clock.now += chance.choice([0.001, 0.01, 0.1, 1.3])
        assert max(bisect_left(times, time + 10) - at for at, time in enumerate(times)) == 20

    @every_algorithm
    def test_retry_after_is_neither_early_nor_late(self, limiter, clock, algorithm):
        limit = Limit.parse("30/min", algorithm)
        while (decision := limiter.hit("key", limit, 3)).allowed:
            clock.now += 1.5
        clock.now += decision.retry_after - 0.01
        assert not limiter.hit("key", limit, 3).allowed
        clock.now += 0.02
        assert limiter.hit("key", limit, 3).allowed

    @every_algorithm
    def test_batch_costs_its_items(self, limiter, algorithm):
        limit = Limit.parse("100/min", algorithm)
        assert limiter.hit("key", limit, 100)[:2] == (True, 0)
        assert not limiter.hit("key", limit).allowed
        assert limiter.hit("other", limit, 4).remaining == (6 if "leaky" in algorithm else 96)

    @every_algorithm
    def test_cost_above_the_limit_never_fits(self, limiter, algorithm):
        limit = Limit.parse("5/min", algorithm)
        assert limiter.hit("key", limit, 6) == (False, 0, math.inf, "key")
        assert limiter.hit("key", limit, 5).allowed

    @every_algorithm
    def test_peek_charges_nothing(self, limiter, algorithm):
        limit = Limit.parse("1/min", algorithm)
        assert limiter.peek("key", limit).allowed
        assert limiter.hit("key", limit).allowed
        assert limiter.peek("key", limit) == (False, 0, 60, "key")

    def test_one_refusal_charges_no_key(self, limiter):
        client, user = Charge("client", Limit(5, 60)), Charge("user", Limit(1, 60, "fixed_window"))
        assert limiter.hit_all([client, user]) == (True, 0, 0, "user")
        assert limiter.hit_all([client, user]) == (False, 0, 60, "user")
        assert burst(limiter, client.limit, 9, "client") == 4

    def test_charges_to_one_key_add_up(self, limiter):
        user = Charge("user", Limit(3, 60))
        assert limiter.hit_all([user, user]).remaining == 1
        assert not limiter.hit_all([user, user]).allowed

    def test_any_text_is_a_key_of_its_own(self, limiter):
        keys = ["", "a b\r\n", "用户", "\ud800", "x" * 5000, "x" * 5000 + "y"]
        assert [burst(limiter, Limit(1, 60), 2, key) for key in keys] == [1] * len(keys)

    @every_algorithm
    def test_racing_threads_share_one_allowance(self, limiter, algorithm):
        limit = Limit.parse("200/day", algorithm)
        with ThreadPoolExecutor(4) as pool:
            admitted = sum(pool.map(lambda _: burst(limiter, limit, 80), range(4)))
        assert admitted == (20 if algorithm == "leaky_bucket" else 200)
