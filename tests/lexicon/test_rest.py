import json

import pytest

from detection.services.clients import client_create
from lexicon.models import Change, Word

pytestmark = pytest.mark.django_db


@pytest.fixture
def api(client):
    _client, key = client_create(name="tool", can_manage=True, author="test")

    def call(method, path, body=None, key=key):
        data = "" if body is None else json.dumps(body)
        headers = {"Authorization": f"Bearer {key}"}
        response = client.generic(
            method, f"/api/v1/{path}", data, "application/json", headers=headers
        )
        return response.status_code, response.content and response.json()

    return call


def texts(api, query):
    status, page = api("GET", f"words?{query}")
    assert status == 200, page
    return [word["text"] for word in page["results"]]


@pytest.mark.parametrize("slash", ["", "/"])
def test_word_is_created_changed_and_deleted_and_detection_follows(api, slash):
    def action():
        return api("POST", "detect", {"text": "來賭 博"})[1]["action"]

    status, word = api("POST", f"words{slash}", {"text": "赌博"})
    defaults = {"list": "default", "category": "custom", "rank": "medium", "kind": "block"}
    assert (status, word | defaults, action()) == (201, word, "review")
    path = f"words/{word['id']}{slash}"

    assert api("PATCH", path, {"rank": "high"})[1]["rank"] == "high"
    assert action() == "block"
    assert api("PUT", path, word | {"enabled": False})[1]["rank"] == "medium"
    assert action() == "pass"
    assert api("DELETE", path)[0] == 204
    assert api("GET", path)[0] == 404
    assert Change.objects.latest("revision").batch.author == "api:tool"


@pytest.mark.parametrize(
    "fields",
    [
        {"text": 5},
        {"text": None},
        {"text": " "},
        {"text": "x" * 256},
        {"text": "a\0"},
        {"text": "\ud83d"},
        {"text": "TAKEN"},
        {"text": "(", "match": "regex"},
        {"list": 1},
        {"list": "nowhere"},
        {"category": "spma"},
        {"rank": ["low"]},
        {"rank": ""},
        {"enabled": "false"},
        {"enabled": None},
        {"homophones": 1},
        {"distance": "3"},
        {"distance": True},
        {"description": 7},
        {"expires_at": 1_900_000_000},
        {"expires_at": "soon"},
        {"expires_at": "0001-01-01T00:00:00+08:00"},
        {"expires_at": "9999-12-31T23:59:59"},
        {"expires": "2030-01-01T00:00:00Z"},
    ],
    ids=ascii,
)
def test_bad_value_is_a_400_that_names_its_field(api, add_word, fields):
    add_word("taken")
    status, errors = api("POST", "words", {"text": "word"} | fields)
    assert (status, list(errors)) == (400, list(fields)[:1])
    assert Word.objects.count() == 1


@pytest.mark.parametrize("body", [[], "text", 5])
def test_body_that_is_no_object_is_refused(api, body):
    assert api("POST", "words", body)[0] == 400


@pytest.mark.parametrize("path", ["words", "lists", "categories", "changes"])
def test_routes_need_a_manage_key(api, path):
    _client, key = client_create(name="app", author="test")
    assert [api("GET", path, key=k)[0] for k in ("wrong", key)] == [401, 403]
    assert api("GET", path)[0] == 200


def test_search_filters_and_pages(api):
    api("POST", "lists", {"name": "聊天"})
    api("POST", "words", {"text": "賭博", "list": "聊天", "rank": "high"})
    api("POST", "words", {"text": "Café", "category": "ads", "enabled": False})
    api("POST", "words", {"text": "old", "expires_at": "2001-01-01T08:00:00+08:00"})

    assert texts(api, "search=赌 博") == texts(api, "list=聊天") == ["賭博"]
    assert texts(api, "rank=high") == ["賭博"]
    assert texts(api, "search=ＣＡＦＥ") == texts(api, "category=ads") == ["Café"]
    assert texts(api, "enabled=false") == ["Café"]
    assert texts(api, "expired=true") == texts(api, "page_size=2&page=2") == ["old"]
    assert texts(api, "search=%25") == []
    assert texts(api, "ordering=-id") == ["old", "Café", "賭博"]


@pytest.mark.parametrize(
    "query",
    ["words?rank=worst", "words?enabled=maybe", "words?search=%00", "changes?after=x"],
)
def test_bad_filter_is_refused_not_ignored(api, query):
    assert api("GET", query)[0] == 400


@pytest.mark.parametrize("query", [f"after={10**30}", f"batch={10**30}", "batch=-1"])
def test_revision_out_of_range_finds_nothing(api, add_word, query):
    add_word("word")
    assert api("GET", f"changes?{query}")[1]["count"] == 0


@pytest.mark.parametrize("path", ["words", "changes"])
@pytest.mark.parametrize("size", [2, 20])
def test_a_page_costs_a_fixed_number_of_queries(
    api, add_word, path, size, django_assert_max_num_queries
):
    for number in range(size):
        add_word(f"word{number}")
    api("GET", path)
    with django_assert_max_num_queries(4):
        assert api("GET", path)[1]["count"] == size


def test_lists_can_be_disabled_and_deleted_but_not_the_default(api):
    status, chat = api("POST", "lists", {"name": "chat"})
    api("POST", "words", {"text": "赌博", "list": "chat"})
    assert status == 201
    assert list(api("POST", "lists", {"name": "CHAT"})[1]) == ["name"]
    assert api("PATCH", f"lists/{chat['id']}", {"enabled": False})[1]["word_count"] == 1
    assert api("POST", "detect", {"text": "赌博"})[1]["action"] == "pass"
    assert api("DELETE", f"lists/{chat['id']}")[0] == 204
    assert not Word.objects.exists()

    default = api("GET", "lists")[1]["results"][0]["id"]
    assert api("DELETE", f"lists/{default}")[0] == 400
    assert api("PATCH", f"lists/{default}", {"name": "other"})[0] == 400


def test_category_is_kept_while_built_in_or_in_use(api):
    status, own = api("POST", "categories", {"slug": "gambling", "name": "赌博"})
    word = api("POST", "words", {"text": "赌博", "category": "gambling"})[1]
    built_in = api("GET", "categories")[1]["results"][0]["id"]
    assert status == 201
    assert [api("POST", "categories", {"slug": s})[0] for s in ("gambling", "A b")] == [400, 400]
    assert api("PATCH", f"categories/{built_in}", {"slug": "other"})[0] == 400
    assert [api("DELETE", f"categories/{pk}")[0] for pk in (built_in, own["id"])] == [400, 400]
    api("DELETE", f"words/{word['id']}")
    assert api("DELETE", f"categories/{own['id']}")[0] == 204


def test_changes_are_read_and_undone(api):
    word = api("POST", "words", {"text": "赌博"})[1]
    api("PATCH", f"words/{word['id']}", {"rank": "high"})
    created, updated = api("GET", "changes?after=0")[1]["results"]
    assert (updated["before"]["rank"], updated["after"]["rank"]) == ("medium", "high")
    assert api("GET", f"changes?batch={updated['batch']}")[1]["results"] == [updated]

    status, refusal = api("POST", f"changes/{created['revision']}/undo")
    assert (status, refusal["conflicts"][0]["label"]) == (409, "赌博")
    assert api("POST", f"changes/{updated['revision']}/undo")[1]["undone"] == 1
    assert Word.objects.get().rank == "medium"
