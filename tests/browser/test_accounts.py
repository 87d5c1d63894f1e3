from contextlib import suppress

import pytest
from playwright.sync_api import Error, expect

from tests.browser.site import log_in

SEND_FORM = """async button => {
  await fetch(location.href, {
    method: "POST", body: new URLSearchParams(new FormData(button.form, button))
  });
}"""


def test_new_client_is_shown_a_key_that_works(server, open_console):
    page = open_console()
    page.goto("/admin/detection/client/add/")
    page.locator("#id_name").fill("forum")
    page.locator("[name=_save]").click()
    key = page.locator("#key").inner_text()
    assert server.request("POST", "/api/v1/detect", {"text": "hello"}, key=key)[0] == 200
    page.goto("/admin/detection/client/")
    assert key not in page.content()


def count_keys_issued(server):
    changes = (
        "from lexicon.models import Change; print(Change.objects.filter(subject='client').count())"
    )
    return int(server.python(changes).split()[-1])


@pytest.mark.parametrize("form", ["add", "rotate"])
def test_double_click_reload_and_back_issue_one_key(server, open_console, form):
    page = open_console()
    page.goto("/admin/detection/client/add/")
    page.locator("#id_name").fill(f"to {form}")
    if form == "rotate":
        page.locator("[name=_save]").click()
        page.get_by_role("link", name="to rotate").click()
        page.get_by_role("link", name="Replace the key").click()
        page.get_by_label("at once").check()
    before, posts = count_keys_issued(server), []
    page.on("request", lambda request: request.method == "POST" and posts.append(request))

    # A double click: the server acts on the first, and the browser drops its answer.
    button = page.locator("#content .default")
    button.evaluate(SEND_FORM)
    button.click()
    key = page.locator("#key").inner_text()
    page.reload()
    expect(page.locator("#key")).to_have_text(key)
    assert len(posts) == 3

    page.get_by_role("link", name="I have copied it").click()
    page.wait_for_url("**/client/")
    # Chromium shows an error page, which asks for a reload, before it sends a form again.
    with page.expect_event("load"), suppress(Error):
        page.go_back()
    page.reload()
    expect(page.locator("#key")).to_have_text(key)
    assert count_keys_issued(server) == before + 1
    assert server.request("POST", "/api/v1/detect", {"text": "hello"}, key=key)[0] == 200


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
