"""Real servers. One that is missing fails these tests; it does not skip them.

Each server is shared by the session, so a test that stops one must start it again.
"""

import pytest
import redis

from tests.cluster.servers import TOPIC, MariaDB, Redis, RocketMQ, Site


@pytest.fixture(scope="session")
def redis_server(tmp_path_factory):
    with Redis(tmp_path_factory.mktemp("redis")) as server:
        yield server


@pytest.fixture
def redis_url(redis_server):
    """The address of an empty Redis."""
    redis_server.start()
    with redis.Redis.from_url(redis_server.url) as client:
        client.flushall()
    return redis_server.url


@pytest.fixture(scope="session")
def mariadb(tmp_path_factory):
    with MariaDB(tmp_path_factory.mktemp("mariadb")) as server:
        yield server


@pytest.fixture(scope="session")
def rocketmq(tmp_path_factory):
    with RocketMQ(tmp_path_factory.mktemp("rocketmq")) as servers:
        servers.create_topic(TOPIC)
        yield servers


@pytest.fixture
def site(tmp_path, mariadb, redis_url):
    """A new installation on MySQL and Redis, with nothing running yet: see `Site`."""
    with Site(tmp_path, DATABASE_URL=mariadb.create_database(), REDIS_URL=redis_url) as site:
        site.manage("migrate")
        yield site
