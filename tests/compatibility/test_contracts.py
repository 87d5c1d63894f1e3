"""Callers of each release keep working, and the checks that say so can tell."""

import argparse
import copy
import json

import pytest

from tests.compatibility import RELEASES, RELEASES_DIR, exports, interfaces, openapi, releases_with

# The schema called these certain, but a key that has the word hidden from it never got them.
WRONGLY_REQUIRED = {"1.0.0": {"Word": "text", "Change": "label", "Conflict": "label"}}


def recorded(release, name):
    return json.loads((RELEASES_DIR / release / f"{name}.json").read_text(encoding="utf-8"))


def test_releases_are_recorded():
    assert "1.0.0" in RELEASES
    assert "1.0.0+5a613fa" in {*releases_with("mysql.tar.xz")} & {*releases_with("exports.json")}


@pytest.mark.parametrize("release", RELEASES)
def test_http_api_breaks_no_caller(release, client):
    schema = client.get("/api/schema?format=json").json()
    promised = recorded(release, "openapi")
    for shape, field in WRONGLY_REQUIRED.get(release, {}).items():
        promised["components"]["schemas"][shape]["required"].remove(field)
    assert list(openapi.breaking_changes(promised, schema)) == []


@pytest.mark.parametrize("release", RELEASES)
def test_python_api_commands_and_settings_break_no_caller(release):
    old = recorded(release, "interfaces")
    assert {"Matcher.find", "Hit.start", "wordguard serve", "WORDGUARD_DATA_DIR"} <= old.keys()
    assert list(interfaces.breaking_changes(old, interfaces.describe())) == []


@pytest.mark.parametrize("release", releases_with("exports.json"))
def test_exported_names_break_no_caller(release):
    old = recorded(release, "exports")
    assert "author" in old["lexicon.services.word_create"]
    assert list(interfaces.breaking_changes(old, exports.describe())) == []


GONE = object()
WORDS = "paths|/api/v1/words"
SENT, READ = "components|schemas|WordRequest", "components|schemas|Word"


@pytest.mark.parametrize(
    ("place", "value", "fault"),
    [
        (WORDS, GONE, "GET /api/v1/words is gone"),
        (f"{WORDS}|post|responses|201", GONE, "no longer answers 201"),
        (f"{WORDS}|post|operationId", "add", "operationId"),
        (f"{WORDS}|post|security", [{"cookie": []}], "credentials"),
        (f"{WORDS}|post|requestBody|content", {}, "no longer application/json"),
        (f"{WORDS}|get|parameters", [], "query search is gone"),
        (f"{WORDS}|get|parameters|0|required", True, "now required"),
        (f"{SENT}|properties|rank", GONE, "body.rank is gone"),
        (f"{SENT}|required", ["text", "rank"], "body.rank is now required"),
        (f"{SENT}|properties|text|maxLength", 100, "stricter maxLength"),
        (f"{SENT}|properties|text|pattern", "^a", "stricter pattern"),
        (f"{SENT}|properties|expires_at|nullable", False, "body.expires_at was null"),
        ("components|schemas|RankEnum|enum", ["low", "high"], "stricter enum"),
        (f"{READ}|properties|text", GONE, "200.results[].text is gone"),
        (f"{READ}|properties|id|type", "string", "id was integer and is string"),
        (f"{READ}|properties|text|nullable", True, "text was string and is null"),
        (f"{READ}|required", [], "no longer certain"),
        ("paths|/api/v1/new", {"get": {}}, None),
        (f"{WORDS}|post|responses|507", {}, None),
        (f"{WORDS}|post|description", "Reworded.", None),
        (f"{SENT}|properties|colour", {"type": "string"}, None),
        (f"{SENT}|properties|text|maxLength", 1000, None),
        (f"{SENT}|required", [], None),
        (f"{READ}|properties|colour", {"type": "string"}, None),
        ("components|schemas|RankEnum|enum", ["low", "medium", "high", "top"], None),
    ],
)
def test_schema_check_tells_a_break_from_an_addition(place, value, fault):
    old = recorded("1.0.0", "openapi")
    node = new = copy.deepcopy(old)
    *parents, last = (int(key) if key == "0" else key for key in place.split("|"))
    for key in parents:
        node = node[key]
    if value is GONE:
        del node[last]
    else:
        node[last] = value
    faults = "\n".join(openapi.breaking_changes(old, new))
    assert fault in faults if fault else not faults


@pytest.mark.parametrize(
    ("function", "breaks"),
    [
        (lambda text, char="*", extra=None: 0, False),
        (lambda text="", char="*", *, extra=None, **more: 0, False),
        (lambda text: 0, True),
        (lambda string, char="*": 0, True),
        (lambda text, char: 0, True),
        (lambda text, char="#": 0, True),
        (lambda text, *, char="*": 0, True),
        (lambda text, /, char="*": 0, True),
        (lambda text, extra=None, char="*": 0, True),
        (lambda text, char="*", *, extra: 0, True),
        (None, True),
    ],
)
def test_signature_check_tells_a_break_from_an_addition(function, breaks):
    old = interfaces.python_api({"mask": lambda text, char="*": 0})
    new = interfaces.python_api({"mask": function} if function else {})
    assert any(interfaces.breaking_changes(old, new)) == breaks


@pytest.mark.parametrize(
    ("change", "breaks"),
    [
        ({"--new": {}}, False),
        ({"file": {"nargs": "+"}}, False),
        ({"--format": {"choices": ["csv", "json", "xlsx"]}}, False),
        ({"--format": {}}, False),
        ({"--format": None}, True),
        ({"--format": {"choices": ["csv"]}}, True),
        ({"--format": {"action": "store_true"}}, True),
        ({"--format": {"default": "csv"}}, True),
        ({"--new": {"required": True}}, True),
        ({"second": {}}, True),
    ],
)
def test_flag_check_tells_a_break_from_an_addition(change, breaks):
    def command(arguments):
        parser = argparse.ArgumentParser()
        for name, options in arguments.items():
            if options is not None:
                parser.add_argument(name, **options)
        return {"command": interfaces.flags(parser)}

    old = {"file": {}, "--format": {"choices": ["csv", "json"]}}
    assert any(interfaces.breaking_changes(command(old), command(old | change))) == breaks
