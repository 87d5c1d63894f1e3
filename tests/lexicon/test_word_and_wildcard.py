"""The kinds `word` and `wildcard`, on each way into the lexicon and out of it."""

import io

import pytest
from django.core.management import call_command

from detection.services.clients import client_create
from lexicon import services
from lexicon.models import Batch, Word
from tests.lexicon.test_word_pages import WORDS, form

pytestmark = pytest.mark.django_db

TEXT = "有大麻烦，卖大麻，a scammer"


@pytest.fixture
def send(client, django_capture_on_commit_callbacks):
    _client, key = client_create(name="tool", can_manage=True, author="test")

    def call(method, path, body):
        with django_capture_on_commit_callbacks(execute=True):
            headers = {"Authorization": f"Bearer {key}"}
            return getattr(client, method)(
                f"/api/v1/{path}", body, "application/json", headers=headers
            )

    return call


def hits(send):
    return [
        (hit["start"], hit["end"]) for hit in send("post", "detect", {"text": TEXT}).json()["hits"]
    ]


def stored():
    return sorted(Word.objects.values_list("text", "match", "kind"))


def test_detection_follows_a_change_of_kind_and_its_undo(send, django_capture_on_commit_callbacks):
    send("post", "words", {"text": "scam*", "match": "wildcard"})
    word = send("post", "words", {"text": "大麻", "match": "word"}).json()
    assert hits(send) == [(6, 8), (11, 18)]

    send("patch", f"words/{word['id']}", {"match": "auto"})
    assert hits(send) == [(1, 3), (6, 8), (11, 18)]

    with django_capture_on_commit_callbacks(execute=True):
        services.changes_undo(Batch.objects.last().changes, author="test")
    assert hits(send) == [(6, 8), (11, 18)]

    send("post", "words", {"text": "*mer", "match": "wildcard", "kind": "allow"})
    assert hits(send) == [(6, 8)]


@pytest.mark.parametrize(("text", "reason"), [("*", "has no letter"), ("free *", "must touch")])
def test_a_bad_wildcard_is_refused_with_its_reason(send, client_as, text, reason):
    answer = send("post", "words", {"text": text, "match": "wildcard"})
    assert (answer.status_code, reason in answer.text) == (400, True)
    page = client_as("Lexicon editor").post(f"{WORDS}add/", form(text=text, match="wildcard"))
    assert reason in page.text
    assert stored() == []


@pytest.mark.parametrize(
    ("text", "warning"),
    [("a*", "so few"), ("赌*", "so few"), ("*the*", "very common"), ("scam*", "")],
)
def test_a_broad_wildcard_gets_a_warning(client_as, text, warning):
    answer = client_as("Lexicon editor").post(f"{WORDS}warning/", form(text=text, match="wildcard"))
    assert warning in answer.json()["warning"]
    assert bool(warning) == bool(answer.json()["warning"])


def exported(format):
    output = io.TextIOWrapper(io.BytesIO(), encoding="ascii")
    call_command("export_words", "--format", format, stdout=output, stderr=io.StringIO())
    return output.buffer.getvalue()


@pytest.mark.parametrize("format", ["csv", "json", "xlsx"])
def test_both_kinds_survive_export_and_import(tmp_path, format):
    source = tmp_path / "words.csv"
    source.write_text(
        "text,match,kind\n大麻,整词,\nscam*,通配符,\n*class,wildcard,allow\n", "utf-8"
    )
    call_command("import_words", str(source), stdout=io.StringIO())
    expected = [("*class", "wildcard", "allow"), ("scam*", "wildcard", "block")]
    expected.append(("大麻", "word", "block"))
    assert stored() == expected
    # As a line of txt, a wildcard would come back as a plain word.
    assert exported("txt").decode().split() == ["大麻"]

    copy = tmp_path / f"copy.{format}"
    copy.write_bytes(exported(format))
    services.changes_undo(Batch.objects.last().changes, author="test")
    assert stored() == []
    call_command("import_words", str(copy), stdout=io.StringIO())
    assert stored() == expected
