import json
import re
import time
from datetime import timedelta

import pytest
from django.core.management import CommandError

from detection.live.grants import cached_grants, key_hash
from detection.models import Client, Policy
from detection.services.clients import client_revoke, client_rotate
from lexicon.models import Change


def test_command_prints_only_a_key_that_is_stored_nowhere(api):
    assert re.fullmatch(r"wg_\w{48}", api.key)
    assert api.key not in str(list(Client.objects.values()))
    history = json.dumps(list(Change.objects.values_list("after")))
    assert api.key not in history
    assert key_hash(api.key) not in history


@pytest.mark.parametrize(
    ("options", "said"),
    [
        (["--rate", "fast"], "not a rate"),
        (["--hide", "action"], "cannot be hidden"),
        (["--policy", "missing"], "default, llm, nickname"),
        (["--days", "0"], "--days"),
        (["--burst", "10"], "burst: A burst needs a rate"),
        (["--rate", "5/s", "--user-burst", "10"], "user_burst: A burst needs a rate"),
        (["--rate", "5/s", "--burst", "0"], "burst: .* 1"),
        (["--rate", "5/s", "--burst", "9" * 30], "burst: .* 1000000000"),
        (["--rate", "5/s", "--burst", "9", "--algorithm", "fixed_window"], "only to a token"),
    ],
)
def test_command_names_a_bad_option(caller, options, said):
    with pytest.raises(CommandError, match=said):
        caller(*options)
    assert not Client.objects.exists()


@pytest.mark.parametrize("key", [None, "wrong", "wg_é", " "])
@pytest.mark.parametrize("path", ["/api/v1/detect", "/api/v1/words", "/api/v1/reviews"])
def test_missing_or_unknown_key_is_a_401(db, with_key, key, path):
    response = with_key(key).request("POST", path, {"text": "a"})
    assert response.status_code == 401
    assert response["WWW-Authenticate"].startswith("Bearer")


def test_lexicon_needs_a_manage_key(caller):
    assert caller().get("/api/v1/words").status_code == 403
    assert caller("--manage").get("/api/v1/words").status_code == 200


def test_key_works_before_its_change_is_polled(api, with_key):
    cached_grants.get()
    Client.objects.create(name="new", key_hash=key_hash("fresh"), policy=Policy.objects.first())
    assert with_key("fresh").post("a").status_code == 200


def test_key_stops_at_its_expiry(caller, monkeypatch):
    api = caller("--days", "1")
    assert api.post("a").status_code == 200
    later = time.time() + 86_401
    monkeypatch.setattr(time, "time", lambda: later)
    response = api.post("a")
    assert (response.status_code, response.json()["detail"]) == (401, "This API key has expired.")


def test_rotation_keeps_the_old_key_only_for_the_overlap(api, with_key, monkeypatch):
    new = with_key(client_rotate(api.client, overlap=timedelta(hours=1), author="test"))
    assert (api.post("a").status_code, new.post("a").status_code) == (200, 200)
    later = time.time() + 3601
    monkeypatch.setattr(time, "time", lambda: later)
    assert (api.post("a").status_code, new.post("a").status_code) == (401, 200)


def test_revocation_stops_both_keys_and_survives_a_stale_copy(api, with_key):
    stale = api.client
    new = with_key(client_rotate(api.client, overlap=timedelta(hours=1), author="test"))
    client_revoke(stale, author="test")
    assert (api.post("a").status_code, new.post("a").status_code) == (401, 401)


@pytest.mark.parametrize(
    "path", ["/api/v1/detect", "/v1/moderations", "/api/v1/reviews", "/api/v1/words", "/metrics"]
)
def test_key_may_come_in_x_api_key_and_a_bearer_token_comes_first(caller, client, path):
    key = caller("--manage").key

    def status(**headers):
        if path.endswith(("detect", "moderations")):
            body = {"text": "a", "input": "a"}
            return client.post(path, body, "application/json", headers=headers).status_code
        return client.get(path, headers=headers).status_code

    assert status(x_api_key=key) == 200
    assert status(x_api_key=key, authorization="Basic cHJveHk6") == 200
    assert status(x_api_key="a proxy's own", authorization=f"Bearer {key}") == 200
    assert status(x_api_key="wrong") == 401
