import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.board.link import Link
from tests.board.tablet import Tablet

# On any name but localhost, plain http lacks what a browser keeps for secure pages.
PLAIN_HTTP = "--host-resolver-rules=MAP station.test 127.0.0.1"
# A button that has just appeared takes no tap for 0.4 s. That would make up most of the tests' time.
SHORT_GUARD = """{
    const animate = Element.prototype.animate;
    Element.prototype.animate = function (frames, duration) { return animate.call(this, frames, duration / 20); };
}"""


@pytest.fixture(scope="module")
def browser():
    """Not for the whole session: while Playwright runs, no other test can start an event loop."""
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        pytest.skip("the board's tests need chromium on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=chromium, args=[PLAIN_HTTP, "--no-proxy-server", "--disable-gpu"]
        )


@pytest.fixture
def tablet(browser):
    """Opens the board. A fault in the page, a breach of its policy or a key in a URL fails the test."""
    contexts, faults, urls, keys = [], [], [], []

    def open_board(api, view="", url=None, beside=None, slow_by=0, size=(1180, 820), signed_in=True, worker="block"):
        if not beside:
            viewport = {"width": size[0], "height": size[1]}
            contexts.append(browser.new_context(viewport=viewport, reduced_motion="reduce", service_workers=worker))
        page = (beside.page.context if beside else contexts[-1]).new_page()
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
        page.on("request", lambda request: urls.append(request.url))
        keys.append(api.key)
        page.add_init_script(SHORT_GUARD)
        page.add_init_script(f"{{ const right = Date.now; Date.now = () => right() - {slow_by * 1000}; }}")
        page.goto(f"{url or api.url}/board#/{view}")
        opened = Tablet(page)
        if signed_in:
            if not beside:
                opened.sign_in(api.key)
            expect(opened.top).to_contain_text("● Live")
        return opened

    yield open_board
    for context in contexts:
        context.close()
    assert faults == []
    assert [url for url in urls if any(key in url for key in keys)] == []


@pytest.fixture
def link(server):
    link = Link(server)
    yield link
    link.close()
