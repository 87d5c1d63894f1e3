"""Markup and script in a word, a description and a reviewed text stay text on every page."""

from datetime import UTC, datetime, timedelta

import pytest
from playwright.sync_api import expect

# Any part of these that became markup would leave an element with data-injected, or an alert.
HOSTILE = "\"'></textarea><img src=x data-injected onerror=alert(1)><script>alert(2)</script>"
WORD = "<i data-injected>赌博</i>"
TEXT = f"{HOSTILE} 快来{WORD}去吧 {HOSTILE}"


@pytest.fixture(scope="module")
def ids(server):
    server.request("POST", "/api/v1/lists", {"name": HOSTILE})
    server.request("POST", "/api/v1/categories", {"slug": "odd", "name": HOSTILE})
    tomorrow = (datetime.now(UTC) + timedelta(days=1)).isoformat()
    fields = {"list": HOSTILE, "category": "odd", "match": "exact", "expires_at": tomorrow}
    word = server.add_word(WORD, description=HOSTILE, **fields)
    answer = server.detect(TEXT, user=HOSTILE, id=HOSTILE)
    return {"word": word["id"], "review": answer["review_id"], "change": answer["revision"]}


def expect_as_text(page, selector, text):
    expect(page.locator(selector).first).to_contain_text(text)
    expect(page.locator("[data-injected]")).to_have_count(0)


@pytest.mark.parametrize(
    ("path", "selector", "text"),
    [
        ("/admin/", "#expiring", WORD),
        ("/admin/queue/", "article .passage", TEXT),
        ("/admin/try/?review={review}", "#hits", HOSTILE),
        ("/admin/try/?review={review}", "#marks:has(mark)", TEXT),
        ("/admin/detection/review/", "#result_list", HOSTILE),
        ("/admin/detection/review/{review}/change/", "#content", TEXT),
        ("/admin/lexicon/word/", "#result_list", WORD),
        ("/admin/lexicon/word/{word}/change/", "#word-preview .samples", WORD),
        ("/admin/lexicon/word/{word}/delete/", "#content", WORD),
        ("/admin/lexicon/wordlist/", "#result_list", HOSTILE),
        ("/admin/lexicon/category/", "#result_list", HOSTILE),
        ("/admin/lexicon/batch/", "#result_list", WORD),
        ("/admin/lexicon/batch/{change}/change/", "#content", HOSTILE),
    ],
    ids=lambda value: value if value.startswith("/") else "",
)
def test_page_shows_it_as_text(open_console, ids, path, selector, text):
    page = open_console()
    page.goto(path.format(**ids))
    expect_as_text(page, selector, text)


def test_false_hit_dialog_and_its_proposal(open_console, ids):
    page = open_console("rita")
    page.goto("/admin/queue/")
    page.keyboard.press("f")
    expect_as_text(page, "#surroundings", WORD)
    page.get_by_label("Allow phrase").fill(f"来{WORD}去")
    page.keyboard.press("Enter")
    expect_as_text(page, "#toast", WORD)

    page = open_console("edna")
    page.goto("/admin/")
    expect_as_text(page, "#proposals", WORD)


def test_paste_and_import_previews(open_console, tmp_path):
    page = open_console("edna")
    page.goto("/admin/lexicon/word/paste/")
    page.locator("#id_words").fill(f"{WORD}\nsecond")
    page.get_by_role("button", name="Preview").click()
    expect_as_text(page, "#paste-preview", WORD)

    sheet = tmp_path / "<b data-injected>.tsv"
    sheet.write_text(f"word\trank\n{WORD}\tlow\nother\t{WORD}\n", "utf-8")
    page.goto("/admin/import/")
    page.locator("input[type=file]").set_input_files(sheet)
    page.get_by_role("button", name="Preview").click()
    expect_as_text(page, "[data-rows=new]", WORD)
    expect_as_text(page, "[data-rows=bad]", WORD)
