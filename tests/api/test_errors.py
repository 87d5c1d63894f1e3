import pytest

from detection import live
from detection.api.items import MAX_TEXT_LENGTH
from detection.models import Review

DETECT = "/api/v1/detect"


@pytest.mark.parametrize(
    ("field", "value"),
    [
        *[("text", value) for value in (5, None, True, ["a"], {"a": 1}, "a\0b", "a\ud800b")],
        *[("id", value) for value in (1.5, True, [], "x" * 256, 2**70)],
        *[("user", value) for value in (5, "x" * 256, "\0", "\udc00")],
        *[("ip", value) for value in (5, "", "999.1.1.1", "localhost")],
        *[("policy", value) for value in (5, [], "", "missing")],
        *[("highlight", value) for value in (1, "true")],
        *[("select", value) for value in ("first", [], {})],
        *[("offsets", value) for value in ("utf8", 16)],
    ],
    ids=ascii,
)
def test_wrong_value_is_refused_by_name(api, field, value):
    item = {"text": "hello", field: value}
    response = api.request("POST", DETECT, item)
    assert (response.status_code, list(response.json())) == (400, [field])
    response = api.batch("fine", item)
    assert response.status_code == 400
    assert list(response.json()["items"]["1"]) == [field]


def test_null_and_unknown_options_are_ignored(api):
    assert api.detect("hello", user=None, select=None, colour="red")["action"] == "pass"


@pytest.mark.parametrize("path", [DETECT, f"{DETECT}/batch", "/v1/moderations", "/api/v1/words"])
@pytest.mark.parametrize(
    "body",
    [
        b"",
        b"{",
        b"[]",
        b"null",
        b'"text"',
        b'{"text": NaN}',
        b'{"text": "\xff"}',
        b'{"text": "\xed\xa0\x80"}',
        b'{"\\ud800": "\\ud800"}',
        b"[" * 100_000,
        b'{"text": "\\ud800", "a": ' + b"[" * 100_000,
    ],
    ids=lambda body: repr(body[:24]),
)
def test_broken_body_is_a_400(caller, path, body):
    assert caller("--manage").request("POST", path, body).status_code == 400


def test_json_is_taken_whatever_its_label_but_a_form_is_not(api):
    form = "application/x-www-form-urlencoded"
    assert api.request("POST", DETECT, b'\xef\xbb\xbf{"text": "a"}', form).status_code == 200
    assert api.request("POST", DETECT, b"text=a", form).status_code == 415


def test_text_may_reach_its_limit_but_not_pass_it(api, set_policy):
    set_policy(detectors=[])
    assert api.post("a" * MAX_TEXT_LENGTH).status_code == 200
    response = api.post("a" * (MAX_TEXT_LENGTH + 1))
    assert response.status_code == 413
    assert "2,000,000" in response.json()["text"][0]
    assert api.batch("a" * (MAX_TEXT_LENGTH + 1)).status_code == 413


def test_batch_may_reach_its_limit_but_not_pass_it(api):
    assert api.batch(*["a"] * 1000).status_code == 200
    assert api.batch(*["a"] * 1001).status_code == 413


@pytest.mark.parametrize("path", [DETECT, "/api/v1/words"])
def test_body_past_its_limit_is_a_413(caller, path):
    response = caller("--manage").request("POST", path, b" " * (16 * 1024 * 1024 + 1))
    assert response.status_code == 413


def test_one_bad_item_stores_nothing(api, words):
    assert api.batch("赌博", {"text": 5}).status_code == 400
    assert not Review.objects.exists()


def test_unknown_route_answers_in_json(api):
    response = api.get("/api/v1/detects")
    assert (response.status_code, list(response.json())) == (404, ["detail"])


def test_other_methods_are_refused(api):
    response = api.get(DETECT)
    assert (response.status_code, response["Allow"]) == (405, "POST")


def test_write_with_the_database_down_is_a_503(caller, database_down):
    api = caller("--manage")
    with database_down():
        response = api.request("POST", "/api/v1/words", {"text": "坏词"})
    assert (response.status_code, response["Retry-After"]) == (503, "5")


def test_text_is_never_called_clean_without_a_lexicon(api, words, database_down):
    live.reset()
    with database_down():
        assert api.post("笨蛋").status_code == 503
        assert api.get("/readyz").status_code == 503
        assert api.get("/healthz").status_code == 200
    assert api.detect("笨蛋")["action"] == "mask"
