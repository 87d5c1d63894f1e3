"""Walks the whole console. With SCREENSHOTS set to a folder, it also saves each page there."""

import os
import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

# From a page in the sidebar: its first row, and the buttons above its list.
DEEPER = "#result_list tbody tr:first-child th a, .object-tools a"
OTHER_PAGES = [
    "/admin/?days=90&flagged=1",
    "/admin/queue/?everyone=1",
    "/admin/queue/?tab=stored",
    "/admin/queue/?tab=decided",
    "/admin/password_change/",
    "/admin/suggestions/1/",
]


@pytest.fixture(scope="module", autouse=True)
def _sample_data(server):
    server.python("from tests.browser.sample_data import fill; fill()")


def links(page, selector):
    return page.locator(selector).evaluate_all("links => links.map(a => a.pathname + a.search)")


def inspect(page, name, locale):
    overflow = page.evaluate("document.documentElement.scrollWidth - innerWidth")
    assert overflow <= 0, f"{name} is wider than the window"
    backgrounds = set()
    for scheme in ("dark", "light"):
        page.emulate_media(color_scheme=scheme)
        backgrounds.add(page.evaluate("getComputedStyle(document.body).backgroundColor"))
        if folder := os.environ.get("SCREENSHOTS"):
            slug = re.sub(r"\W+", "-", name.removeprefix("/admin")).strip("-") or "home"
            path = Path(folder, f"{slug}.{locale}.{scheme}.png")
            page.screenshot(path=path, full_page=True, animations="disabled")
    assert len(backgrounds) == 2, f"{name} has no dark look"


@pytest.mark.parametrize(("locale", "home"), [("en-US", "Home"), ("zh-CN", "首页")])
def test_every_page_loads_in_the_browsers_language(open_console, locale, home):
    page = open_console(locale=locale)
    page.goto("/admin/")
    expect(page.locator("#content h1")).to_have_text(home)
    in_sidebar = links(page, ".rail nav a")
    assert len(in_sidebar) >= 10
    paths = in_sidebar + OTHER_PAGES
    for path in paths:
        assert page.goto(path).status == 200, path
        inspect(page, path, locale)
        if path in in_sidebar:
            paths += [link for link in links(page, DEEPER) if link not in paths]
    assert "/admin/lexicon/word/add/" in paths


@pytest.mark.parametrize("locale", ["en-US", "zh-CN"])
def test_pages_in_use(open_console, locale):
    page = open_console(None, locale)
    page.goto("/admin/login/")
    inspect(page, "login", locale)

    page = open_console(locale=locale)
    page.goto("/admin/try/")
    page.locator("textarea").fill(
        "你这个笨 蛋，吃完黄色的香蕉就去網上賭場？\nD.a.m.n, 加v：xiaomei88"
    )
    expect(page.locator("#hits tbody tr")).to_have_count(4)
    inspect(page, "try-typed", locale)

    page.goto("/admin/queue/")
    page.locator("article", has_text="连衣裙").locator("[data-false-hit]").click()
    expect(page.locator("dialog")).to_be_visible()
    inspect(page, "queue-false-hit", locale)


def test_suggestions_are_accepted_all_at_once(server, open_console):
    page = open_console("edna")
    page.goto("/admin/suggestions/1/")
    page.get_by_label("Tick all").check()
    page.get_by_role("button", name="Accept the ticked").click()
    expect(page.get_by_text("Terms listed: 2.")).to_be_visible()
    assert server.detect("play zorbet")["action"] == "review"


@pytest.mark.parametrize("path", ["/admin/", "/admin/try/?review=1", "/admin/queue/"])
def test_moderators_pages_fit_a_phone(open_console, path):
    page = open_console("rita")
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto(path, wait_until="networkidle")
    inspect(page, f"{path}phone", "en-US")
