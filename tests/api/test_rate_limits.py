import pytest
from django.core.checks import run_checks

from detection.api.throttling import caller_address
from detection.limits import ALGORITHMS
from detection.live.grants import cached_grants
from detection.models import Client


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_client_past_its_limit_is_told_how_long_to_wait(caller, algorithm):
    api = caller("--rate", "3/day", "--algorithm", algorithm)
    assert api.batch("a", "b", "c").status_code == 200
    response = api.post("a")
    assert (response.status_code, response.json()["limit"]) == (429, "client")
    assert 1 <= int(response["Retry-After"]) <= 2 * 86_400
    assert caller("--rate", "3/day").post("a").status_code == 200


@pytest.mark.parametrize("scope", ["", "user-", "ip-"])
def test_each_limit_can_have_a_burst(caller, scope):
    api = caller(f"--{scope}rate", "5/day", f"--{scope}burst", "10", "--algorithm", "leaky_bucket")
    responses = [api.post("a", user="x", ip="192.0.2.1") for _ in range(20)]
    assert [response.status_code for response in responses] == [200] * 10 + [429] * 10
    assert "with a burst of 10" in responses[-1].json()["detail"]


def test_burst_left_beside_a_window_by_an_older_server_is_ignored(caller):
    api = caller("--rate", "1/day", "--burst", "10")
    Client.objects.update(algorithm="fixed_window")
    cached_grants.forget()
    assert [api.post("a").status_code for _ in range(2)] == [200, 429]


def test_batch_costs_its_items_and_a_refused_one_costs_nothing(caller):
    api = caller("--rate", "5/day")
    assert [api.batch(*"a" * size).status_code for size in (3, 3, 2, 1)] == [200, 429, 200, 429]


def test_batch_larger_than_the_limit_is_told_to_split(caller):
    response = caller("--rate", "5/min").batch(*"a" * 6)
    assert (response.status_code, response["Retry-After"]) == (429, "60")
    assert "split" in response.json()["detail"]


def test_flooding_user_spends_neither_other_users_limit_nor_the_clients(caller):
    api = caller("--rate", "3/day", "--user-rate", "1/day")
    statuses = [api.post("a", user=user).status_code for user in "xxxxyzw"]
    assert statuses == [200, 429, 429, 429, 200, 200, 429]


def test_users_of_different_clients_are_different(caller):
    for _ in range(2):
        assert caller("--user-rate", "1/day").post("a", user="x").status_code == 200


@pytest.mark.parametrize(
    ("first", "second", "status"),
    [
        ("192.0.2.1", "192.0.2.2", 200),
        ("192.0.2.1", "::ffff:192.0.2.1", 429),
        ("2001:db8::1", "2001:DB8:0:0::2", 429),
        ("2001:db8::1", "2001:db8:0:1::1", 200),
    ],
)
def test_address_is_limited_however_it_is_written(caller, first, second, status):
    api = caller("--ip-rate", "1/day")
    assert api.post("a", ip=first).status_code == 200
    assert api.post("a", ip=second).status_code == status


def test_other_routes_cost_one(caller):
    api = caller("--manage", "--rate", "2/day")
    paths = ["/api/v1/words", "/api/v1/reviews", "/api/v1/words"]
    assert [api.get(path).status_code for path in paths] == [200, 200, 429]


def test_wrong_keys_are_limited_by_address_and_then_cost_no_query(
    api, with_key, settings, django_assert_num_queries
):
    settings.WORDGUARD_FAILED_KEY_RATE = "3/day"

    def guess(**meta):
        return with_key("wrong").request("POST", "/api/v1/detect", {"text": "a"}, **meta)

    assert [guess().status_code for _ in range(3)] == [401] * 3
    with django_assert_num_queries(0):
        response = guess(HTTP_X_FORWARDED_FOR="192.0.2.9")
    assert (response.status_code, "Retry-After" in response) == (429, True)
    assert with_key("wrong").get("/api/v1/words").status_code == 429
    assert guess(REMOTE_ADDR="192.0.2.1").status_code == 401
    assert api.post("a").status_code == 200


@pytest.mark.parametrize(
    ("peer", "forwarded", "address"),
    [
        ("192.0.2.1", "198.51.100.1", "192.0.2.1"),
        ("203.0.113.1", "198.51.100.1", "198.51.100.1"),
        ("::ffff:203.0.113.1", "198.51.100.9, 198.51.100.1, 203.0.113.2", "198.51.100.1"),
        ("203.0.113.1", "198.51.100.1:4711", "198.51.100.1"),
        ("203.0.113.1", "[2001:db8::1]:4711", "2001:db8::1"),
        ("203.0.113.1", "198.51.100.1, unknown", "203.0.113.1"),
        ("203.0.113.1", "", "203.0.113.1"),
    ],
)
def test_forwarded_for_counts_only_from_a_proxy(settings, peer, forwarded, address):
    settings.WORDGUARD_TRUSTED_PROXIES = ["203.0.113.0/24"]
    assert caller_address({"REMOTE_ADDR": peer, "HTTP_X_FORWARDED_FOR": forwarded}) == address


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("WORDGUARD_TRUSTED_PROXIES", ["nginx"]),
        ("WORDGUARD_FAILED_KEY_RATE", "often"),
        ("WORDGUARD_METRICS_TOKEN", "short"),
    ],
)
def test_bad_setting_fails_a_check(db, settings, name, value):
    setattr(settings, name, value)
    assert any(name in fault.msg and fault.hint for fault in run_checks())
