"""A finished scan's page: originals, paging, filters and the top words."""

import json
from pathlib import Path

import pytest
from django.contrib.auth.models import User

from detection.scans.models import Scan
from detection.services.clients import client_create, client_delete
from tests.files.jobs import upload

# On lines 1 to 6, and so on.
TEXTS = ["你个笨蛋", "fine", "去赌博", "笨蛋才赌博，笨蛋", "fine", "笨 蛋<b>"]


@pytest.fixture
def editor(client_as):
    return client_as("Lexicon editor")


def scan(console, texts=TEXTS, **fields):
    form = {"file": upload("posts.txt", "\n".join(texts)), "policy": "default", **fields}
    return console.post("/admin/scans/", form)["Location"]


def lines(console, url, **query):
    return [row["line"] for row in console.get(url, query).context["rows"]]


@pytest.mark.parametrize("options", [{}, {"flagged_only": "on"}])
def test_pages_hold_every_flagged_row_once_with_its_own_text(editor, settings, options):
    settings.WORDGUARD_SCAN_CHUNK_ROWS = 23
    texts = [f"{n} 笨蛋" if n % 3 else "fine" for n in range(1, 181)]
    url = scan(editor, texts, **options)
    pages = [editor.get(url, {"page": page}).context["rows"] for page in (1, 2, 3)]
    assert [len(rows) for rows in pages] == [50, 50, 20]
    assert [(row["line"], *row["passages"]) for rows in pages for row in rows] == [
        (n, f'{n} <mark class="low">笨蛋</mark>') for n in range(1, 181) if n % 3
    ]
    assert "?action=mask&amp;page=2#rows" in editor.get(url, {"action": "mask"}).text


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ({"action": "review"}, [3, 4]),
        ({"category": "abuse"}, [1, 4, 6]),
        ({"word": "word:赌博"}, [3, 4]),
        ({"word": "word:笨蛋", "action": "mask", "category": "abuse"}, [1, 6]),
        ({"action": "block"}, []),
        ({"word": "\0" * 5000, "page": "-1"}, []),
    ],
)
def test_rows_are_filtered(editor, query, expected):
    assert lines(editor, scan(editor), **query) == expected


def test_top_words_count_texts_and_name_combos_and_detectors(editor, add_word):
    add_word("贷款|借款 & 秒批|秒到", match="combo")
    page = editor.get(scan(editor, [*TEXTS, "借款秒到", "打13800138000"]))
    top = {word.label: word.rows for word in page.context["top_words"]}
    assert top == {"笨蛋": 3, "赌博": 2, "贷款… & 秒批…": 1, "Phone numbers": 1}
    assert "<bdi>借款 + 秒到</bdi>" in page.text
    assert "<b>" not in page.text


def test_long_text_is_shown_around_its_hit(editor):
    filler = " ".join(map(str, range(3000)))
    [row] = editor.get(scan(editor, [f"{filler} 赌博 {filler}"])).context["rows"]
    assert "赌博</mark>" in "".join(row["passages"])
    assert len("".join(row["passages"])) < 3000


def test_originals_are_for_the_uploader_and_readers_of_stored_texts(editor, client_as):
    url = scan(editor)
    for console in (editor, client_as("Administrator")):
        assert "你个<mark" in console.get(url).text
    page = client_as("Lexicon editor").get(url).text
    assert "你个**" in page
    assert "<mark" not in page


def test_deleted_clients_scan_does_not_become_its_namesakes(client, editor):
    name = User.objects.get().username
    app, key = client_create(name=name, author="test", can_manage=True)
    headers = {"Authorization": f"Bearer {key}"}
    client.post("/api/v1/scans", {"file": upload("posts.txt", "你个笨蛋")}, headers=headers)
    client_delete(app, author="test")
    assert "你个**" in editor.get(f"/admin/scans/{Scan.objects.get().pk}/").text


def test_downloads_hold_no_original(editor):
    url = scan(editor)
    first = json.loads(editor.get(f"{url}result/").getvalue().splitlines()[0])
    assert first["masked"] == "你个**"
    assert "你个笨蛋" not in str(first) + editor.get(f"{url}result/?format=csv").getvalue().decode()


def test_result_that_release_1_0_stored_opens_masked(editor, settings):
    url = scan(editor)
    for path in list(Path(settings.MEDIA_ROOT).glob("scans/*/*")):
        if path.suffix:
            path.unlink()
        else:
            path.write_bytes(path.read_bytes().replace(b'"score":null,', b""))
    page = editor.get(url)
    assert "你个**" in page.text
    assert "kept no original" in page.text
    assert page.context["top_words"][0] == ("word:笨蛋", "笨蛋", 3)
    assert lines(editor, url, action="review") == [3, 4]


def test_missing_result_is_explained(editor, settings, tmp_path):
    url = scan(editor)
    settings.MEDIA_ROOT = tmp_path / "elsewhere"
    assert "no longer stored" in editor.get(url).text
