from playwright.sync_api import expect


def test_a_miss_is_explained_then_its_word_is_enabled_with_a_replacement(server, open_console):
    server.add_word("blast", rank="low", enabled=False)
    page = open_console("edna")
    page.goto("/admin/try/")
    page.locator("textarea").fill("oh b.l.a.s.t it")
    expect(page.locator("#misses tbody td")).to_have_text(
        ["b.l.a.s.t", "blast", "default", "The word is disabled."]
    )
    with page.context.expect_page() as opened:
        page.locator("#misses").get_by_role("link", name="blast").click()
    form = opened.value
    form.get_by_label("Replacement").fill("<bother>")
    form.get_by_label("Enabled").check()
    form.get_by_role("button", name="Save", exact=True).click()
    expect(form.locator("#result_list")).to_contain_text("blast → <bother>")

    page.locator("textarea").fill("oh b.l.a.s.t it!")
    expect(page.locator("#masked")).to_have_text("oh <bother> it!")
    expect(page.locator("#misses")).to_have_count(0)
