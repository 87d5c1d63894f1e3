import logging
import multiprocessing
import time
from concurrent.futures import ProcessPoolExecutor

import pytest
import redis

from detection.detectors import DuplicatePosts
from detection.limits import Limit, Limiter
from tests.limits.suite import LimiterSuite, burst, every_algorithm
from tests.live_server import wait_until


class TestInRedis(LimiterSuite):
    @pytest.fixture
    def limiter(self, redis_url, clock):
        limiter = Limiter(redis_url, clock=clock)
        yield limiter
        assert limiter.shared, "the limiter fell back to memory"


def race(redis_url, limit, start):
    limiter = Limiter(redis_url)
    start.wait()
    return burst(limiter, limit, 300)


@pytest.fixture(scope="module")
def processes():
    context = multiprocessing.get_context("spawn")
    with context.Manager() as manager, ProcessPoolExecutor(4, context) as pool:
        yield pool, manager.Barrier(4, timeout=60)


@every_algorithm
def test_racing_processes_share_one_allowance(redis_url, processes, algorithm):
    pool, start = processes
    limit = Limit.parse("500/300day", algorithm)
    racers = [pool.submit(race, redis_url, limit, start) for _ in range(4)]
    assert sum(racer.result() for racer in racers) == (50 if algorithm == "leaky_bucket" else 500)


@every_algorithm
def test_allowance_returns_by_the_servers_own_clock(redis_url, algorithm):
    limiter, limit = Limiter(redis_url), Limit(1, 0.3, algorithm)
    while (decision := limiter.hit("key", limit)).allowed:
        pass
    assert 0 < decision.retry_after <= 0.3001
    time.sleep(decision.retry_after + 0.01)
    assert limiter.hit("key", limit).allowed


@pytest.mark.parametrize(("capacity", "seconds"), [(None, 60), (50, 600)])
def test_keys_expire_and_name_no_user(redis_url, capacity, seconds):
    Limiter(redis_url).hit("user:ann", Limit.parse("5/min", burst=capacity))
    client = redis.Redis.from_url(redis_url)
    (key,) = client.keys()
    assert b"ann" not in key
    assert seconds - 10 < client.ttl(key) <= seconds + 1


def test_limits_hold_in_memory_while_redis_is_down(redis_server, redis_url, caplog):
    limiter, limit = Limiter(redis_url), Limit.parse("3/day")
    assert limiter.hit("before", limit).allowed
    redis_server.kill()
    try:
        assert burst(limiter, limit, 10, "during") == 3
        assert not limiter.shared
    finally:
        redis_server.start()
    assert [record.levelno for record in caplog.records] == [logging.WARNING]

    wait_until(
        lambda: limiter.peek("after", limit).allowed and limiter.shared, what="Redis to be used"
    )
    assert burst(limiter, limit, 2, "after") + burst(Limiter(redis_url), limit, 2, "after") == 3


def test_limits_hold_while_redis_hangs(redis_url):
    limiter, limit = Limiter(redis_url), Limit.parse("3/day")
    redis.Redis.from_url(redis_url).client_pause(1500)
    assert burst(limiter, limit, 10) == 3
    assert not limiter.shared


def test_duplicate_posts_are_counted_across_processes(redis_url):
    servers = [DuplicatePosts(Limiter(redis_url)) for _ in range(4)]
    flagged = [bool(posts.check(1, "ann", "Come and see my shop")) for posts in servers]
    assert flagged == [False, False, False, True]
