import pytest
from playwright.sync_api import expect

from tests.live_server import wait_until


@pytest.fixture(scope="module", autouse=True)
def _words(server):
    for text in ("赌博", "黄色", "cock"):
        server.add_word(text)


@pytest.fixture
def send(server):
    """Send texts for review as an application does. Returns their ids."""
    return lambda *texts: [server.detect(text)["review_id"] for text in texts]


@pytest.fixture
def open_queue(open_console):
    """The queue from a given text on, so that what other tests left is out of sight."""

    def open_from(first_id, user="rita"):
        page = open_console(user)
        page.goto(f"/admin/queue/?after={first_id - 1 or ''}")
        return page

    return open_from


def card(page, review_id):
    return page.locator(f'article[data-id="{review_id}"]')


def wait_for_statuses(server, ids, expected):
    wait_until(lambda: [server.review_status(each) for each in ids] == expected, seconds=20)


def test_keys_decide_one_text_after_another(server, send, open_queue):
    ids = send("赌博 one", "赌博 two", "赌博 three", "赌博 four")
    page = open_queue(ids[0])
    expect(card(page, ids[0]).locator("mark")).to_have_text("赌博")
    page.keyboard.type("arja")
    wait_for_statuses(server, ids, ["approved", "rejected", "pending", "approved"])
    expect(card(page, ids[2])).to_be_focused()

    expect(card(page, ids[1])).to_contain_text("Rejected")
    page.keyboard.type("ka")
    wait_for_statuses(server, ids, ["approved", "approved", "pending", "approved"])


def test_held_key_or_one_too_many_decides_nothing_more(server, send, open_queue):
    ids = send("赌博 one", "赌博 two")
    page = open_queue(ids[0])
    for _ in range(3):
        page.keyboard.down("a")
    page.keyboard.up("a")
    page.keyboard.press("r")
    expect(page.get_by_text("All done")).to_be_visible()
    page.keyboard.press("a")
    expect(page.locator("[aria-busy]")).to_have_count(0)
    assert [server.review_status(each) for each in ids] == ["approved", "rejected"]


def test_selection_is_decided_at_once_and_the_queue_refills(server, send, open_queue):
    ids = send(*(f"赌博 {number}" for number in range(28)))
    page = open_queue(ids[0])
    page.keyboard.type("xjjxr")
    wait_for_statuses(server, ids[:3], ["rejected", "pending", "rejected"])
    page.get_by_label("Select all").check()
    page.get_by_role("button", name="Approve selected").click()
    expect(card(page, ids[25])).to_be_focused()
    wait_for_statuses(server, ids[23:27], ["approved", "approved", "pending", "pending"])


def test_second_moderator_overrules_only_on_purpose(server, send, open_queue):
    (review,) = send("赌博")
    rita, rob = open_queue(review), open_queue(review, "rob")
    rita.keyboard.press("a")
    wait_for_statuses(server, [review], ["approved"])

    rob.keyboard.press("r")
    expect(rob.get_by_text("Someone else decided first")).to_be_visible()
    expect(card(rob, review)).to_contain_text("Approved rita")
    rob.keyboard.type("kr")
    expect(rob.locator("[aria-busy]")).to_have_count(0)
    assert server.review_status(review) == "approved"

    rob.get_by_role("button", name="Overrule and reject").click()
    wait_for_statuses(server, [review], ["rejected"])


def test_decision_that_was_not_saved_says_so_and_stays_open(server, send, open_queue):
    (review,) = send("赌博")
    page = open_queue(review)
    page.context.set_offline(True)
    page.keyboard.press("a")
    expect(page.get_by_text("The server did not answer")).to_be_visible()
    page.context.set_offline(False)
    page.keyboard.press("a")
    wait_for_statuses(server, [review], ["approved"])


def test_false_hit_offers_a_phrase_that_stops_it(server, send, open_queue):
    (review,) = send("这件黄色连衣裙很好看")
    page = open_queue(review, "admin")
    page.keyboard.press("f")
    expect(page.get_by_label("Allow phrase")).to_have_value("黄色连衣裙")
    page.keyboard.press("Enter")
    expect(card(page, review)).to_contain_text("Approved")
    assert server.detect("黄色连衣裙")["action"] == "pass"


def test_reviewers_false_hit_reaches_an_editor(server, send, open_queue, open_console):
    (review,) = send("close the stop cock, please")
    page = open_queue(review)
    page.keyboard.press("f")
    expect(page.get_by_label("Allow phrase")).to_have_value("stop cock")
    page.get_by_role("button", name="Propose the phrase and approve").click()
    expect(card(page, review)).to_contain_text("Approved")

    editor = open_console("edna")
    editor.goto("/admin/")
    editor.get_by_role("button", name="Allow it").click()
    expect(editor.get_by_text("Allowed “stop cock”")).to_be_visible()
    assert server.detect("the stop cock")["action"] == "pass"
