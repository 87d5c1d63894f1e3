from playwright.sync_api import expect

from tests.browser.site import log_in


def test_new_client_is_shown_a_key_that_works(server, open_console):
    page = open_console()
    page.goto("/admin/detection/client/add/")
    page.locator("#id_name").fill("forum")
    page.locator("[name=_save]").click()
    key = page.locator("#key").inner_text()
    assert server.request("POST", "/api/v1/detect", {"text": "hello"}, key=key)[0] == 200
    page.goto("/admin/detection/client/")
    assert key not in page.content()


def test_each_role_is_offered_only_its_own_pages(open_console):
    for user, offered, withheld in [
        ("rita", "Review queue", "History"),
        ("edna", "History", "Review queue"),
    ]:
        page = open_console(user)
        page.goto("/admin/")
        expect(page.locator(".rail nav")).to_contain_text(offered)
        expect(page.locator(".rail nav")).not_to_contain_text(withheld)
        assert page.goto("/admin/detection/client/").status == 403


def test_language_follows_the_browser_until_one_is_chosen(open_console):
    page = open_console("rita", "zh-CN")
    page.goto("/admin/queue/")
    expect(page.locator("#content h1")).to_have_text("审核队列")
    page.get_by_role("button", name="English").click()
    expect(page.locator("#content h1")).to_have_text("Review queue")


def test_repeated_wrong_passwords_lock_the_account(server, open_console):
    page = open_console(None)
    for _ in range(5):
        log_in(page, "rob", "wrong")
    log_in(page, "rob", server.password)
    expect(page.get_by_text("Too many")).to_be_visible()
    page.goto("/admin/")
    expect(page.locator("[name=password]")).to_be_visible()
