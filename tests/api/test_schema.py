import re

import jsonschema
import pytest
from django.core.management import call_command

from detection.services.reviews import reviews_decide


def strict(node):
    """OpenAPI 3.0 as JSON Schema, with no field allowed that it does not describe."""
    if isinstance(node, list):
        return [strict(each) for each in node]
    if not isinstance(node, dict):
        return node
    node = {key: strict(value) for key, value in node.items()}
    if "properties" in node:
        node.setdefault("additionalProperties", False)
    return {"anyOf": [node, {"type": "null"}]} if node.pop("nullable", False) else node


@pytest.fixture
def conform(client, db):
    schema = client.get("/api/schema?format=json").json()

    def check(path, method, response):
        described = schema["paths"][path][method]["responses"][str(response.status_code)]
        content = described["content"]["application/json"]
        shape = strict({**content["schema"], "components": schema["components"]})
        examples = [example["value"] for example in content.get("examples", {}).values()]
        for body in (response.json(), *examples):
            jsonschema.validate(body, shape, jsonschema.Draft4Validator)

    return check


def test_schema_is_valid_and_made_without_a_warning(db, tmp_path):
    call_command("spectacular", validate=True, fail_on_warn=True, file=str(tmp_path / "api.yml"))
    assert "/api/v1/detect/batch:" in (tmp_path / "api.yml").read_text()


@pytest.mark.parametrize("options", [[], ["--hide", "word,rank,category,via"], ["--hide", "hits"]])
def test_answers_and_examples_keep_to_the_schema(caller, words, conform, options):
    api = caller(*options)
    for text in ("", "赌博打13812345678", 5):
        conform("/api/v1/detect", "post", api.post(text, id=1, highlight=True))
        conform("/api/v1/detect/batch", "post", api.batch({"text": text}))
        conform("/v1/moderations", "post", api.request("POST", "/v1/moderations", {"input": text}))
    pk = api.detect("赌博")["review_id"]
    reviews_decide([pk], status="approved", moderator="moderator")
    conform("/api/v1/reviews", "get", api.get("/api/v1/reviews"))
    conform("/api/v1/reviews", "delete", api.request("DELETE", "/api/v1/reviews?user=u"))
    for wanted in (pk, 0):
        conform("/api/v1/reviews/{id}", "get", api.get(f"/api/v1/reviews/{wanted}"))


def test_gateways_answers_keep_to_the_schema(api, words, conform):
    for text in ("", "笨蛋", "赌博", 5):
        params = {"inputs": {"topic": text}, "query": text, "text": text}
        for point in ("ping", "app.moderation.input", "app.moderation.output"):
            body = {"point": point, "params": params}
            conform("/api/v1/dify", "post", api.request("POST", "/api/v1/dify", body))
        for input_type in ("request", "response"):
            path = "/beta/litellm_basic_guardrail_api"
            body = {"input_type": input_type, "texts": [text]}
            conform(path, "post", api.request("POST", path, body))


def test_every_route_that_takes_a_key_offers_both_headers(client, db):
    paths = client.get("/api/schema?format=json").json()["paths"]
    for path, operations in paths.items():
        for operation in operations.values():
            assert operation["security"] == [{"key": []}, {"keyHeader": []}], path


def test_lexicon_answers_keep_to_the_schema_with_the_word_hidden(caller, words, conform):
    api = caller("--manage", "--hide", "word")
    for things in ("words", "lists", "categories", "changes"):
        conform(f"/api/v1/{things}", "get", api.get(f"/api/v1/{things}"))


def test_viewer_loads_everything_from_this_server(client, db):
    links = re.findall(r'(?:src|href)="([^"]+)"', client.get("/api/docs").text)
    assert len(links) >= 3
    for link in links:
        assert re.match("/[^/]", link)
        assert client.get(link).status_code == 200


def test_schema_is_built_once_whatever_the_query(client, monkeypatch):
    first = {name: client.get(f"/api/schema?format={name}") for name in ("json", "yaml")}
    assert first["json"]["Content-Type"] == "application/vnd.oai.openapi+json"
    assert first["yaml"].content.startswith(b"openapi: 3")
    monkeypatch.delattr("drf_spectacular.generators.SchemaGenerator.get_schema")
    for name, expected in first.items():
        for query in ("", "&lang=xx", "&lang=en-gb", "&version=2"):
            assert client.get(f"/api/schema?format={name}{query}").content == expected.content


def test_ids_and_revisions_are_described_as_64_bits(client):
    schema = client.get("/api/schema?format=json").json()
    shapes = schema["components"]["schemas"]
    fields = [shapes["Verdict"]["properties"][name] for name in ("review_id", "revision")]
    fields += [shapes["Word"]["properties"]["id"], shapes["Change"]["properties"]["batch"]]
    fields.append(schema["paths"]["/api/v1/reviews/{id}"]["get"]["parameters"][0]["schema"])
    assert {field.get("format") for field in fields} == {"int64"}
