"""An administrator's webhook, an editor's scan, and the frame around them."""

import pytest
from playwright.sync_api import expect

from tests.live_server import wait_until
from tests.webhooks.receiver import Receiver


def test_client_gets_its_key_a_webhook_and_a_decision(server, open_console):
    server.add_word("赌博", rank="medium")
    page = open_console()
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])

    def copied():
        page.get_by_role("button", name="Copy", exact=True).click()
        expect(page.get_by_text("Copied.")).to_be_visible()
        return page.evaluate("navigator.clipboard.readText()")

    page.goto("/admin/detection/client/add/")
    page.get_by_label("Name:").fill("forum")
    page.get_by_role("button", name="Save", exact=True).click()
    key = copied()
    post = {"text": "来赌博", "id": "post-7"}
    assert wait_until(lambda: server.request("POST", "/api/v1/detect", post, key).status == 200)

    with Receiver() as receiver:
        page.locator(".breadcrumbs").get_by_text("forum").click()
        page.get_by_role("link", name="Set up a webhook").click()
        page.get_by_label("Receiver's address").fill(receiver.url)
        page.get_by_role("button", name="Save").click()
        page.get_by_text("Show the secret").click()
        secret = copied()
        page.locator(".breadcrumbs").get_by_text("forum").click()
        page.get_by_role("button", name="Send a test event").click()
        expect(page.get_by_text("The test event was delivered")).to_be_visible()

        reviewer = open_console("rita")
        reviewer.goto("/admin/queue/")
        expect(reviewer.locator("article", has_text="来赌博")).to_be_visible()
        reviewer.keyboard.press("r")
        event = wait_until(lambda: receiver.requests[1:])[0].verified(secret)
    assert (event["data"]["request_id"], event["data"]["status"]) == ("post-7", "rejected")


def test_scan_result_is_paged_and_filtered_and_fits_a_phone(server, open_console):
    server.add_word("笨蛋", rank="low")
    server.add_word("zorbet", rank="high")
    posts = "\n".join([*(f"{n} 你个笨蛋" for n in range(60)), "play z0rbet"])
    page = open_console("edna")
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto("/admin/scans/")
    file = {"name": "posts.txt", "mimeType": "text/plain", "buffer": posts.encode()}
    page.get_by_label("File").set_input_files(file)
    page.get_by_role("button", name="Start the scan").click()
    expect(page.locator(".scan-row")).to_have_count(50)
    page.get_by_role("link", name="Next page").click()
    expect(page.locator(".scan-row")).to_have_count(11)
    page.locator("[data-rows=top-words]").get_by_text("zorbet").click()
    expect(page.locator(".scan-row mark")).to_have_text(["z0rbet"])
    page.get_by_label("Action").select_option("mask")
    page.get_by_role("button", name="Show these rows").click()
    expect(page.get_by_text("No row fits these filters.")).to_be_visible()

    for path in (page.url, "/admin/scans/"):
        page.goto(path)
        assert page.evaluate("document.documentElement.scrollWidth") <= 390


@pytest.mark.parametrize("path", ["/admin/cluster/process/", "/admin/detection/client/1/webhook/"])
def test_administrators_pages_fit_a_phone(open_console, path):
    page = open_console()
    page.set_viewport_size({"width": 390, "height": 800})
    assert page.goto(path).status == 200
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


def test_times_follow_the_browser_to_another_zone(server, open_console):
    word = server.add_word("限时", expires_at="2031-03-04T22:30:00Z")
    page = open_console("edna")
    zone = {"timezoneId": "America/New_York"}
    page.context.new_cdp_session(page).send("Emulation.setTimezoneOverride", zone)
    page.goto(f"/admin/lexicon/word/{word['id']}/change/", wait_until="commit")
    expect(page.get_by_label("Expires at")).to_have_value("2031-03-04T17:30")
    expect(page.locator(".rail")).to_contain_text("Times in America/New_York")
