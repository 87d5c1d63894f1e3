import pytest

from detection.cluster.broker import routes
from detection.cluster.system_checks import check_redis_url, check_rocketmq


@pytest.mark.parametrize(
    ("url", "is_good"),
    [
        ("", True),
        ("redis://cache", True),
        ("redis://:p%3Bw@cache:6379/2", True),
        ("rediss://cache/0?ssl_ca_certs=/etc/ca.pem", True),
        ("cache:6379", False),
        ("redis://cache:port/0", False),
        ("redis://:p;w@cache/0", False),
        ("redis://cache/wordguard", False),
        ("redis://cache/0?socket_timeout=1", False),
        ("redis://cache/0?ssl_ca_certs=/etc/ca.pem", False),
    ],
)
def test_redis_url_must_suit_both_celery_and_the_limiter(settings, url, is_good):
    settings.WORDGUARD_REDIS_URL = url
    assert [error.id for error in check_redis_url()] == ([] if is_good else ["cluster.E001"])


@pytest.mark.parametrize("topic", ["", "wordguard.changes", "变更", "a" * 121])
def test_a_topic_that_rocketmq_refuses_stops_the_start(settings, topic):
    settings.WORDGUARD_ROCKETMQ_NAMESRV = "127.0.0.1:9876"
    settings.WORDGUARD_ROCKETMQ_TOPIC = topic
    (error,) = check_rocketmq()
    assert "WORDGUARD_ROCKETMQ_TOPIC" in error.msg


def test_a_topic_may_be_as_long_as_a_groups_name(settings):
    settings.WORDGUARD_ROCKETMQ_TOPIC = "a" * 120
    assert routes.topic() == "a" * 120
