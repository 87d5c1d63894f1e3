"""Real Chromium against a real `wordguard serve`."""

import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.site import ConsoleServer, log_in

CHROMIUM_NAMES = ("chromium", "chromium-browser", "google-chrome")
OFFLINE_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]

expect.set_options(timeout=20_000)


@pytest.fixture(scope="session")
def browser():
    names = [os.environ["CHROMIUM"]] if "CHROMIUM" in os.environ else CHROMIUM_NAMES
    path = next(filter(None, map(shutil.which, names)), None)
    if not path:
        pytest.exit("No Chromium found: apt-get install chromium, or set CHROMIUM to its path.", 1)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=OFFLINE_FLAGS)


@pytest.fixture(scope="module")
def server(browser, tmp_path_factory):
    with ConsoleServer(tmp_path_factory.mktemp("site")) as running:
        yield running


@pytest.fixture
def open_console(browser, server):
    """A page of its own session. The test fails on a script error, an alert or another host."""
    contexts, faults = [], []

    def note_request(request):
        if not request.url.startswith((f"{server.url}/", "data:", "blob:")):
            faults.append(f"request to {request.url}")

    def note_response(response):
        if response.status >= 500 or (response.status >= 400 and "/static/" in response.url):
            faults.append(f"{response.status} from {response.url}")

    def note_dialog(dialog):
        faults.append(f"dialog: {dialog.message}")
        dialog.dismiss()

    def open_as(user="admin", locale="en-US"):
        context = browser.new_context(
            base_url=server.url,
            locale=locale,
            viewport={"width": 1280, "height": 800},
            storage_state=server.sessions.get(user),
        )
        contexts.append(context)
        context.on("request", note_request)
        context.on("response", note_response)
        context.on("dialog", note_dialog)
        context.on("weberror", lambda error: faults.append(str(error.error)))
        page = context.new_page()
        if user and user not in server.sessions:
            log_in(page, user, server.password)
            server.sessions[user] = context.storage_state()
        return page

    yield open_as
    for context in contexts:
        context.close()
    assert faults == []
