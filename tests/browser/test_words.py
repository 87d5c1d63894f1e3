"""An editor's journeys through the lexicon's pages."""

import csv
from datetime import datetime

from playwright.sync_api import expect


def words_page(open_console, query="", user="edna"):
    page = open_console(user)
    page.goto(f"/admin/lexicon/word/?q={query}")
    return page


def action_for(server, text):
    return server.detect(text)["action"]


def test_word_is_previewed_saved_and_found_by_the_api(server, open_console):
    server.detect("你个笨 蛋，打13812345678")
    page = words_page(open_console, user="admin")
    page.locator(".object-tools .addlink").click()
    page.locator("#id_text").fill("笨蛋")
    expect(page.locator("#word-preview mark")).to_have_text("笨 蛋")
    page.locator("#id_rank").select_option("low")
    page.locator("#id_expires_at").fill("2099-01-01T08:00")
    page.locator("[name=_save]").click()
    expect(page.locator("#result_list")).to_contain_text("2099-01-01 08:00")

    assert server.detect("笨#蛋")["masked"] == "***"
    (word,) = server.request("GET", "/api/v1/words?search=%E7%AC%A8")[1]["results"]
    # Typed in the browser's zone, which is this machine's and not the server's.
    assert datetime.fromisoformat(word["expires_at"]) == datetime(2099, 1, 1, 8).astimezone()


def test_common_word_is_warned_of_while_typing(open_console):
    page = open_console("edna")
    page.goto("/admin/lexicon/word/add/")
    page.locator("#id_text").fill("我们")
    expect(page.locator("#word-preview")).to_contain_text("very common word")
    expect(page.locator("#word-preview")).to_contain_text("you also need the Reviewer role")


def test_pasted_words_are_found_by_a_folded_search_and_changed_in_bulk(server, open_console):
    page = words_page(open_console)
    page.get_by_role("link", name="Paste words").click()
    page.locator("#id_words").fill("网上赌场\n赌场开业\n代开发票")
    page.get_by_role("button", name="Preview").click()
    page.get_by_role("button", name="Add 3 words").click()

    page.locator("#searchbar").fill("賭 場")
    page.keyboard.press("Enter")
    expect(page.locator("#result_list tbody tr")).to_have_count(2)
    page.locator("#action-toggle").check()
    page.locator("select[name=action]").select_option("set_rank")
    page.locator("button[name=index]").click()
    page.locator("#id_rank").select_option("high")
    page.get_by_role("button", name="Apply").click()
    expect(page.get_by_text("2 words were changed")).to_be_visible()
    assert [action_for(server, text) for text in ("网上赌场", "代开发票")] == ["block", "review"]


def test_file_is_previewed_imported_exported_and_undone(server, open_console, tmp_path):
    sheet = tmp_path / "词表.csv"
    sheet.write_bytes("敏感词,等级\r\n六合彩票,高\r\n刷单返利,中\r\n坏行,特别\r\n".encode("gbk"))
    page = words_page(open_console)
    page.get_by_role("link", name="Import a file").click()
    page.locator("input[type=file]").set_input_files(sheet)
    page.get_by_role("button", name="Preview").click()
    expect(page.locator("[data-count=new] .stat")).to_have_text("2")
    expect(page.locator("[data-rows=bad]")).to_contain_text("坏行")
    assert action_for(server, "六合彩票") == "pass"

    page.get_by_label("Skip the bad rows").check()
    page.get_by_role("button", name="Confirm the import").click()
    expect(page.get_by_text("Words saved: 2")).to_be_visible()
    assert action_for(server, "六合彩票") == "block"

    exporter = words_page(open_console)
    exporter.locator(".object-tools").get_by_role("link", name="Export").click()
    exporter.locator("#id_format").select_option("csv")
    with exporter.expect_download() as download:
        exporter.get_by_role("button", name="Download").click()
    rows = csv.reader(download.value.path().read_text("utf-8-sig").splitlines())
    assert {"六合彩票", "刷单返利"} <= {row[0] for row in rows}

    page.get_by_role("link", name="See or undo in the history").click()
    page.get_by_role("button", name="Undo all").click()
    expect(page.get_by_text("changes were undone")).to_be_visible()
    assert action_for(server, "六合彩票") == "pass"
