"""An administrator trains a scorer, judges it, activates it and goes back."""

from playwright.sync_api import expect

from tests.browser.test_every_page import inspect
from tests.learning.corpus import ADVERT, INNOCENT, labelled, write_labelled


def test_a_scorer_is_trained_activated_and_rolled_back(server, open_console, tmp_path):
    def train(rows):
        page.get_by_role("link", name="Scorer", exact=True).first.click()
        page.get_by_label("File", exact=True).set_input_files(
            write_labelled(tmp_path / "posts.jsonl", rows)
        )
        page.get_by_role("button", name="Train", exact=True).click()
        expect(page.locator("progress")).to_be_visible()
        expect(page.locator("#summary")).to_be_visible(timeout=120_000)

    def actions(*texts):
        return [server.detect(text)["action"] for text in texts]

    page = open_console()
    page.goto("/admin/")
    train(labelled())
    assert actions(ADVERT) == ["pass"]
    page.get_by_role("button", name="Activate").click()
    assert actions(ADVERT, INNOCENT, "我是河南人") == ["review", "pass", "pass"]

    train(labelled() + labelled(80, 80, jargon=["河南人"], seed=1))
    expect(page.locator("#comparison svg")).to_be_visible()
    expect(page.locator("#curve figcaption span")).to_have_count(3)
    inspect(page, "scorer-version", "en-US")
    page.get_by_role("button", name="Activate").click()
    assert actions("我是河南人") == ["review"]
    page.locator("#active a").click()
    page.locator("#groups tr", has_text="河南人").get_by_role("button", name="Bar").click()
    assert actions("我是河南人") == ["pass"]
    page.locator("#terms").get_by_role("link", name="List it").first.click()
    expect(page.locator("#id_text")).not_to_be_empty()

    page.goto("/admin/scorer/")
    inspect(page, "scorer", "en-US")
    page.get_by_role("button", name="Go back to this version").click()
    expect(page.locator("#active a")).to_have_text("Version 1")

    reviewer = open_console("rita", "zh-CN")
    reviewer.goto("/admin/queue/")
    expect(reviewer.locator("mark.scored").first).to_be_visible()
    inspect(reviewer, "queue-scored", "zh-CN")
    reviewer.set_viewport_size({"width": 390, "height": 800})
    for path in ("/admin/scorer/", "/admin/scorer/versions/2/"):
        reviewer.goto(path)
        expect(reviewer.locator("#content button")).to_have_count(0)
        inspect(reviewer, f"{path}phone", "zh-CN")
