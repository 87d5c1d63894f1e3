"""An editor puts a list on trial, reads what it would do, and makes it live."""

from playwright.sync_api import expect

from tests.browser.test_every_page import inspect
from tests.live_server import wait_until


def test_a_list_is_tried_and_made_live(server, open_console):
    editor = open_console("edna")
    editor.goto("/admin/lexicon/wordlist/add/")
    editor.locator("[name=name]").fill("found")
    editor.get_by_label("On trial").check()
    editor.locator("[name=_continue]").click()
    server.add_word("赌博")
    server.add_word("好吃", list="found", rank="high")
    server.add_word("禁止赌博", list="found", kind="allow")
    texts = ["这家的菜很好吃", "这里禁止赌博", "你好", "再见"]
    assert [server.detect(text)["action"] for text in texts] == ["pass", "review", "pass", "pass"]

    editor.get_by_role("link", name="Trial results").click()
    wait_until(
        lambda: editor.reload() and editor.locator("#checked .stat").inner_text() == "4",
        interval=1,
    )
    expect(editor.locator("#changed")).to_contain_text("1 stricter, 1 milder")
    expect(editor.locator("#entries tbody a")).to_have_text(["好吃", "禁止赌博"])
    expect(editor.locator("#examples mark")).to_have_count(0)
    inspect(editor, "trial", "en-US")

    reviewer = open_console("rita", "zh-CN")
    reviewer.goto("/admin/lexicon/wordlist/")
    reviewer.get_by_role("link", name="试运行结果").click()
    expect(reviewer.locator("#examples mark")).to_have_text(["好吃", "禁止赌博"])
    inspect(reviewer, "trial", "zh-CN")

    editor.get_by_role("button", name="Make the list live").click()
    expect(editor.get_by_text("The list is live.")).to_be_visible()
    assert [server.detect(text)["action"] for text in texts] == ["block", "pass", "pass", "pass"]
