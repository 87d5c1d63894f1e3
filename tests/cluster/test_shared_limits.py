from collections import Counter
from concurrent.futures import ThreadPoolExecutor

from tests.live_server import LiveServer


def test_workers_share_a_limit_through_redis_and_answer_without_it(
    tmp_path, redis_server, redis_url
):
    with LiveServer(tmp_path, {"WORDGUARD_REDIS_URL": redis_url}, workers=2) as server:
        key = server.run("create_key", "app", "--user-rate", "10/day").stdout.strip()

        def statuses(user):
            def post(number):
                body = {"text": f"text {number}", "user": user}
                return server.request("POST", "/api/v1/detect", body, key)[0]

            with ThreadPoolExecutor(8) as pool:
                return Counter(pool.map(post, range(60)))

        assert statuses("first") == {200: 10, 429: 50}
        redis_server.stop()
        try:
            alone = statuses("second")
        finally:
            redis_server.start()
    assert set(alone) == {200, 429}
    assert 10 <= alone[200] <= 20
