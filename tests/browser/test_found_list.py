"""An editor imports a list that was written for another filter."""

from playwright.sync_api import expect


def test_found_list_is_converted_held_back_and_put_on_trial(server, open_console, tmp_path):
    found = tmp_path / "found.txt"
    found.write_text("# ads\nscam*\n兼职+日结\n电话\n的\n", "utf-8")
    page = open_console("edna")
    page.goto("/admin/import/")
    page.locator("input[type=file]").set_input_files(found)
    page.get_by_label("Word list").fill("found")
    page.get_by_label("Put the list on trial").check()
    page.get_by_role("button", name="Preview").click()
    page.get_by_role("button", name="Convert and preview again").click()
    expect(page.get_by_text("Comments left out: 1.")).to_be_visible()
    expect(page.locator("[data-traffic]")).to_contain_text("cannot tell")

    risky = page.locator("[data-rows=risky] tbody tr")
    expect(risky.first).to_contain_text("的")
    risky.filter(has_text="电话").get_by_label("Enable anyway").check()
    page.get_by_role("button", name="Confirm the import").click()
    expect(page.get_by_text("Held back as disabled: 1.")).to_be_visible()
    expect(page.get_by_role("link", name="See the trial of “found”")).to_be_visible()

    words = server.request("GET", "/api/v1/words?list=found")[1]["results"]
    assert {word["text"]: (word["match"], word["enabled"]) for word in words} == {
        "scam*": ("wildcard", True),
        "兼职 & 日结": ("combo", True),
        "电话": ("auto", True),
        "的": ("auto", False),
    }
