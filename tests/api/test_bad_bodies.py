"""Every route of the schema that reads JSON, on a real server that may not grow past a cap."""

import json
import re

import pytest

from detection.api.bodies import MAX_BODY_BYTES, MAX_VALUES
from tests.live_server import COMMAND, LiveServer

MEMORY_CAP = 900_000_000
ROOM = MAX_BODY_BYTES - 100
# Method, path and the field that is spoilt.
ROUTES = [
    ("POST", "/api/v1/detect", "text"),
    ("POST", "/api/v1/detect/batch", "items"),
    ("POST", "/v1/moderations", "input"),
    ("POST", "/api/v1/dify", "point"),
    ("POST", "/beta/litellm_basic_guardrail_api", "input_type"),
    ("POST", "/api/v1/changes/{revision}/undo", "on_conflict"),
    *[
        (method, f"/api/v1/{things}{'' if method == 'POST' else '/{id}'}", field)
        for things, field in {"words": "text", "lists": "name", "categories": "slug"}.items()
        for method in ("POST", "PUT", "PATCH")
    ],
]


def filled_with(unit, last=b"0"):
    return b"[" + unit * (ROOM // len(unit)) + last + b"]"


# A value, and what its refusal must say if naming the field is not enough.
VALUES = {
    "NUL": (lambda: rb'"a\u0000"', None),
    "lone surrogate": (lambda: rb'"\ud800"', "lone surrogate"),
    "GBK": (lambda: '"赌博"'.encode("gbk"), "not UTF-8"),
    "lists as deep as the parser goes": (lambda: b"[" * 1000 + b"]" * 1000, None),
    "objects as deep": (lambda: b'{"a":' * 1000 + b"1" + b"}" * 1000, None),
    "deeper": (lambda: b"[" * 50_000 + b"]" * 50_000, "depth limit"),
    "a huge integer": (lambda: b"9" * 5000, "infinity"),
    "a huge exponent": (lambda: b"1e999", "infinity"),
    "millions of decimals": (lambda: b"1." + b"1" * ROOM, None),
    "a string that fills the body": (lambda: '"😀'.encode() + b"a" * ROOM + b'"', None),
    "millions of lists": (lambda: filled_with(b"[[]],"), "200,000 JSON values"),
    "millions of strings": (lambda: filled_with(rb'"\\",', rb'"\ud800"'), "200,000 JSON values"),
    "past the body's limit": (lambda: b" " * 30_000_000 + b"1", "16 MB"),
}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    capped = ["prlimit", f"--data={MEMORY_CAP}", *COMMAND]
    with LiveServer(tmp_path_factory.mktemp("bodies"), command=capped) as server:
        server.key = server.run("create_key", "careless", "--manage").stdout.strip()
        server.add("笨蛋")
        server.places = {"id": 1, "revision": server.detect("")["revision"]}
        yield server
        assert "Traceback" not in server.output


def send(server, method, path, body, **headers):
    headers = {"Content-Type": "application/json", **headers}
    headers["Authorization"] = f"Bearer {server.key}"
    with server.connect() as connection:
        connection.request(method, path.format(**server.places), body, headers)
        response = connection.getresponse()
        return response.status, response.read().decode()


def test_the_routes_are_all_that_read_json(server):
    paths = server.request("GET", "/api/schema?format=json").body["paths"]
    assert {route[:2] for route in ROUTES} == {
        (method.upper(), path)
        for path, operations in paths.items()
        for method, operation in operations.items()
        if "application/json" in operation.get("requestBody", {}).get("content", {})
    }


@pytest.mark.parametrize("name", VALUES)
def test_a_bad_value_gets_a_short_refusal_that_says_why_and_changes_nothing(server, name):
    make, cause = VALUES[name]
    value, before = make(), server.detect("笨蛋")
    for method, path, field in ROUTES:
        status, answer = send(server, method, path, b'{"%b": %b}' % (field.encode(), value))
        assert status in (400, 413), (method, path, answer[:500])
        assert (cause or f'"{field}"') in answer, (method, path, answer[:500])
        assert len(answer) < 500
    assert server.detect("笨蛋") == before


def test_a_chunked_body_past_the_limit_is_refused(server):
    for method, path, _field in ROUTES:
        status, answer = send(server, method, path, iter([b" " * 1_000_000] * 30))
        assert (status, "16 MB" in answer) == (413, True), (method, path)


def test_a_stated_length_past_the_limit_is_refused_before_the_body_is_sent(server):
    for method, path, *_ in [*ROUTES, ("POST", "/api/v1/scans")]:
        assert send(server, method, path, b"", **{"Content-Length": 10**11})[0] == 413


@pytest.mark.parametrize("chunked", [True, False])
def test_a_body_may_reach_the_limit_with_or_without_a_length(server, chunked):
    for path, expected in (("/api/v1/detect", 200), ("/api/v1/words", 201)):
        body = json.dumps({"text": f"坏词{chunked}"}).encode().rjust(MAX_BODY_BYTES)
        assert send(server, "POST", path, iter([body]) if chunked else body)[0] == expected


def test_brackets_and_quotes_in_a_text_are_not_counted_as_values(server):
    text = '\\", [{' * MAX_VALUES + "\\"
    results = server.api("POST", "detect/batch", {"items": [{"text": text}] * 2})["results"]
    assert [len(result["masked"]) for result in results] == [len(text)] * 2


def test_a_field_past_its_stated_length_is_refused_with_that_length(server):
    schema = server.request("GET", "/api/schema?format=json").body
    tried = 0
    for method, path, _field in ROUTES:
        body = schema["paths"][path][method.lower()]["requestBody"]["content"]["application/json"]
        shape = schema["components"]["schemas"].get(body["schema"].get("$ref", "").split("/")[-1])
        for field, rules in shape["properties"].items() if shape else ():
            if limit := rules.get("maxLength"):
                body = json.dumps(
                    dict.fromkeys(shape.get("required", ()), "a") | {field: "a" * (limit + 1)}
                )
                status, answer = send(server, method, path, body)
                assert status in (400, 413), (method, path, field)
                assert re.search(rf"\b{limit:,}\b", json.loads(answer)[field][0])
                tried += 1
    assert tried >= 20


@pytest.mark.parametrize("option", ["charset=rot13", "charset=idna", "a*=none''%41"])
def test_a_false_charset_in_the_content_type_is_ignored(server, option):
    label = {"Content-Type": f"application/json; {option}"}
    for method, path, field in ROUTES:
        status, answer = send(server, method, f"{path}?a=%ff", json.dumps({field: 5}), **label)
        assert (status, field in answer) == (400, True)
