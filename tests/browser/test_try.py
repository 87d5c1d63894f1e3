import pytest
from playwright.sync_api import expect


@pytest.fixture
def page(open_console):
    page = open_console("edna")
    page.goto("/admin/try/")
    return page


def select(page, passage):
    page.locator("textarea").evaluate(
        """(box, passage) => {
            const start = box.value.indexOf(passage);
            box.setSelectionRange(start, start + passage.length);
        }""",
        passage,
    )
    expect(page.locator("#passage output")).to_have_text(passage)


def test_hits_follow_the_typing_and_the_policy(server, page):
    server.add_word("damn", rank="low", category="abuse")
    page.keyboard.type("😀 well\nd.a.m.n xxdamnxx")
    expect(page.locator("#marks mark")).to_have_text(["d.a.m.n"])
    expect(page.locator("#verdict strong")).to_have_text("Mask")
    expect(page.locator("#hits tbody td")).to_have_text(
        ["d.a.m.n", "damn", "Same word, with variants or noise", "default", "Abuse", "Low", "Mask"]
    )
    page.locator("[name=policy]").select_option("nickname")
    expect(page.locator("#marks mark")).to_have_text(["d.a.m.n", "damn"])


def test_html_is_read_as_shown_and_displayed_as_text(server, page):
    server.add_word("darn", rank="low")
    page.locator("textarea").fill("<img src=x onerror=alert(1)>d&#97;<b>rn</b>")
    expect(page.locator("#verdict strong")).to_have_text("Pass")
    page.get_by_label("Format").select_option("html")
    expect(page.locator("#marks mark")).to_have_text(["d&#97;<b>rn"])
    expect(page.locator("#masked")).to_have_text("<img src=x onerror=alert(1)>**<b>**</b>")


def test_marks_stay_under_their_letters_in_a_long_text(page):
    box = page.locator("textarea")
    box.fill(
        "".join(f"第{number}句，sentence {number} with  spaces。" for number in range(90)) + "\n"
    )
    expect(page.locator("#verdict")).to_be_visible()
    assert box.evaluate("box => box.scrollHeight - box.clientHeight") <= 1
    assert box.bounding_box() == page.locator("#marks").bounding_box()


def test_passage_is_listed_and_allowed_in_one_step(server, page):
    page.locator("textarea").fill("😀他是大傻瓜，我买了傻瓜相机")
    select(page, "傻瓜")
    page.get_by_label("rank").select_option("high")
    page.get_by_role("button", name="List it").click()
    expect(page.locator("#marks mark.high")).to_have_count(2)

    select(page, "傻瓜相机")
    page.get_by_role("button", name="Allow it").click()
    expect(page.locator("#cancelled")).to_contain_text("傻瓜相机")
    assert server.detect("傻瓜，傻瓜相机")["masked"] == "**，傻瓜相机"
