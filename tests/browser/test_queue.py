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

    def open_from(first_id, user="rita", query=""):
        page = open_console(user)
        page.goto(f"/admin/queue/?after={first_id - 1 or ''}{query}")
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
    ids = send(*(f"赌博 {number}" for number in range(13)))
    page = open_queue(ids[0])
    page.keyboard.type("xjjxr")
    wait_for_statuses(server, ids[:3], ["rejected", "pending", "rejected"])
    page.get_by_label("Select all").check()
    page.get_by_role("button", name="Approve selected").click()
    expect(card(page, ids[10])).to_be_focused()
    wait_for_statuses(server, ids[8:12], ["approved", "approved", "pending", "pending"])


def test_second_moderator_overrules_only_on_purpose(server, send, open_queue):
    (review,) = send("赌博")
    rita, rob = open_queue(review), open_queue(review, "rob", "&everyone=1")
    expect(card(rob, review)).to_contain_text("With rita")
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


def test_wrong_key_is_corrected_and_the_cursor_moves_on(server, send, open_queue):
    ids = send("赌博 one", "赌博 two", "赌博 three")
    page = open_queue(ids[0])
    page.keyboard.type("rkar")
    wait_for_statuses(server, ids, ["approved", "rejected", "pending"])
    expect(card(page, ids[2])).to_be_focused()
    page.keyboard.type("uu")
    wait_for_statuses(server, ids, ["rejected", "pending", "pending"])


def test_two_reviewers_share_the_queue_and_see_each_others_work(server, send, open_queue):
    ids = send(*(f"赌博 {number}" for number in range(4)))
    rita, rob = open_queue(ids[0]), open_queue(ids[0], "rob")
    watcher = open_queue(ids[0], "admin", "&everyone=1")
    expect(rob.locator("article")).to_have_count(2)
    rita.keyboard.type("aa")
    rob.keyboard.type("rr")
    wait_for_statuses(server, ids, ["approved", "approved", "rejected", "rejected"])
    expect(card(watcher, ids[0])).to_contain_text("Approved rita")
    expect(card(watcher, ids[3])).to_contain_text("Rejected rob")
    expect(rita.get_by_text("All done")).to_be_visible()
    assert rita.locator(".conflict").count() == rob.locator(".conflict").count() == 0


def test_flood_is_one_decision_that_spares_an_unticked_copy(server, send, open_queue):
    advert = "今晚八点开盘，线上赌博稳赚不赔，名额有限先到先得"
    *copies, warning = send(*(f"{advert}{number}" for number in range(5)), f"别信：{advert}")
    page = open_queue(copies[0])
    expect(page.locator("article .flood")).to_have_text("6 copies")
    page.get_by_label("别信").uncheck()
    page.keyboard.type("nspam\nr")
    wait_for_statuses(server, [*copies, warning], [*["rejected"] * 5, "pending"])
    expect(card(page, copies[0]).locator(".decision")).to_contain_text("spam")
    expect(card(page, warning)).to_be_focused()

    page.reload()
    page.get_by_role("button", name="Undo").click()
    wait_for_statuses(server, copies, ["pending"] * 5)
    expect(card(page, copies[0])).to_contain_text("5 copies")


def test_differences_below_the_fold_must_be_seen_first(server, send, open_queue):
    advert = "周末赌博大酬宾，充值就送彩金，机会难得不要错过，详情请看我的个人主页"
    ids = send(
        *(advert + name for name in "甲乙丙丁戊己庚辛壬癸子丑寅卯辰巳午未申酉戌亥金木水火土")
    )
    page = open_queue(ids[0])
    page.keyboard.press("r")
    expect(page.get_by_text("Read how the copies differ")).to_be_visible()
    assert server.review_status(ids[0]) == "pending"
    page.keyboard.press("r")
    wait_for_statuses(server, ids[-1:], ["rejected"])


def test_blocked_post_is_found_by_its_id_and_overruled_with_a_note(server, open_console):
    review = server.detect("来赌博吧", id="post-981", user="ann")["review_id"]
    for user, button, note in [("rita", "Reject", "an advert"), ("rob", "Overrule", "a joke")]:
        page = open_console(user)
        page.goto("/admin/detection/review/")
        page.locator("#searchbar").fill("post-981")
        page.keyboard.press("Enter")
        page.wait_for_url("**q=post-981")
        page.get_by_role("link", name="来赌博吧").click()
        page.get_by_label("note").fill(note)
        page.get_by_role("button", name=button).click()
        expect(page.locator("#decisions")).to_contain_text(note)
    expect(page.locator("#decisions .entry")).to_contain_text(["a joke", "an advert"])
    assert server.review_status(review) == "approved"


def test_false_hit_approves_every_copy_on_the_card(server, send, open_queue):
    ids = send(*["黄色雨伞"] * 3)
    page = open_queue(ids[0])
    page.keyboard.press("f")
    page.keyboard.press("Enter")
    wait_for_statuses(server, ids, ["approved"] * 3)
    expect(page.get_by_text("Texts approved: 3.")).to_be_visible()


def test_stored_texts_fit_a_phone(server, open_console):
    review = server.detect("来赌博吧", id="x" * 200, user="y" * 200)["review_id"]
    page = open_console("rita")
    page.set_viewport_size({"width": 390, "height": 800})
    for path in ("?cause=word", f"{review}/change/"):
        page.goto(f"/admin/detection/review/{path}")
        assert page.evaluate("document.documentElement.scrollWidth - innerWidth") <= 0, path
