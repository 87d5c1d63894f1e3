"""Seeing what words will do before they are saved: hints, the sample of traffic, and a paste."""

from playwright.sync_api import expect

from tests.browser.test_every_page import inspect
from tests.live_server import wait_until


def test_sample_is_turned_on_and_searched_by_the_preview(server, open_console):
    page = open_console()
    page.goto("/admin/lexicon/word/add/")
    page.locator("#id_text").fill("好吃")
    preview = page.locator("#word-preview")
    expect(preview).to_contain_text("cannot tell the effect on ordinary traffic")

    settings = open_console()
    settings.goto("/admin/detection/policy/")
    settings.get_by_role("link", name="default", exact=True).click()
    settings.get_by_label("Percentage of other texts to keep").fill("100")
    settings.locator("[name=_save]").click()
    expect(settings.get_by_text("was changed successfully")).to_be_visible()
    for text in ("这家很好吃", "送得太慢了"):
        assert server.detect(text)["review_id"] is None
    settings.goto("/admin/detection/sampledtext/")
    rows = settings.locator("#result_list tbody tr")
    wait_until(lambda: settings.reload() and rows.count() == 2, interval=1)

    page.locator("#id_homophones").select_option("false")
    expect(preview).to_contain_text("It would hit 1 of the latest 2 texts of ordinary traffic.")
    expect(preview.locator("mark")).to_have_text("好吃")
    inspect(page, "word-previewed", "en-US")


def test_hints_follow_the_form(server, open_console):
    assert server.request("POST", "/api/v1/lists", {"name": "casino"})[0] == 201
    server.add_word("网络赌球", list="casino")
    page = open_console("edna")
    page.goto("/admin/lexicon/word/add/")
    hints = page.locator("#word-preview .callout")
    page.locator("#id_text").fill("兼职+日结")
    expect(hints).to_contain_text(["write “兼职 & 日结”"])
    page.locator("#id_text").fill("网络赌球")
    page.locator("#id_expires_at").fill("2020-01-01T08:00")
    expect(hints).to_contain_text(["in the past", "Another list has this word too: casino."])


def test_pasted_rows_are_converted_and_a_risky_one_is_enabled(server, open_console):
    page = open_console(locale="zh-CN")
    page.goto("/admin/lexicon/word/paste/")
    page.locator("#id_words").fill("scam*\t广告\t低\n电话\t广告\t高\n# 注释")
    page.get_by_role("button", name="预览", exact=True).click()
    page.get_by_role("button", name="转换并重新预览").click()
    expect(page.locator("#paste-preview tbody b")).to_have_text(["电话", "scam*"])
    expect(page.locator("#paste-scope")).not_to_be_empty()
    inspect(page, "paste-previewed", "zh-CN")

    page.get_by_label("仍然启用易误伤的词").check()
    page.locator("[name=confirm]").click()
    expect(page.locator("#result_list")).to_contain_text("scam*")
    assert [server.detect(text)["action"] for text in ("scammer", "打电话")] == ["mask", "block"]


def test_policy_leaves_out_a_list_and_a_miss_says_so(server, open_console):
    assert server.request("POST", "/api/v1/lists", {"name": "reserved"})[0] == 201
    server.add_word("管理员", list="reserved", rank="high")
    page = open_console()
    page.goto("/admin/detection/policy/")
    page.get_by_role("link", name="default", exact=True).click()
    page.locator("#id_excluded_lists").get_by_label("reserved").check()
    inspect(page, "policy-excluding", "en-US")
    page.locator("[name=_save]").click()
    expect(page.get_by_text("was changed successfully")).to_be_visible()
    assert server.detect("请管理员看看")["action"] == "pass"

    page.goto("/admin/try/")
    page.locator("textarea").fill("请管理员看看")
    expect(page.locator("#misses")).to_contain_text("does not use its list")
