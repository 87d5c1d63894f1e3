"""Finding a word that masks innocent texts, stopping that, and undoing it."""

from playwright.sync_api import expect

from tests.live_server import wait_until

TEXTS = ["这真是个大麻烦", "他惹了大麻烦了", "出售大麻"]
SAMPLE = f"""
from detection.models import SampledText
for text in {TEXTS}:
    SampledText.objects.create(text=text, policy="default", action="mask")
"""


def test_masking_word_is_found_remedied_and_restored(server, open_console):
    server.add_word("大麻", rank="low")
    server.add_word("zorbet")
    assert [server.detect(text)["action"] for text in TEXTS] == ["mask"] * 3
    server.python(SAMPLE)

    page = open_console()
    page.goto("/admin/")
    page.get_by_role("link", name="Likely false hits").click()
    card = page.locator(".suspect")
    # The server writes its counts every few seconds.
    wait_until(lambda: page.reload() and card.locator(".hits b").all_inner_texts() == ["3"])
    expect(card).to_contain_text("only part of other words in 2 of 3 texts")
    expect(card.locator(".examples mark")).to_have_count(3)

    card.get_by_role("button", name="Allow “大麻烦”").click()
    expect(page.get_by_text("No word shows signs of false hits.")).to_be_visible()
    wait_until(lambda: server.detect(TEXTS[0])["action"] == "pass")
    assert server.detect(TEXTS[2])["action"] == "mask"

    page.locator("#done").get_by_role("button", name="Undo").click()
    card.get_by_role("link", name="大麻").click()
    expect(page.locator("#word-health")).to_contain_text("No text was decided")
    wait_until(lambda: server.detect(TEXTS[0])["action"] == "mask")

    page.goto("/admin/health/")
    page.get_by_role("link", name="Words that never hit").click()
    expect(page.locator("#result_list .user-text")).to_have_text(["zorbet"])
