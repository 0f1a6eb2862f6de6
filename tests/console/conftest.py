import pytest

from tests.board.conftest import browser, link, tablet  # noqa: F401
from tests.console.desk import Desk
from tests.receivers import Mailbox


@pytest.fixture
def desk(browser):  # noqa: F811
    """Opens a page. The test fails on a fault, a breach of policy, a request to another host or a key in a URL."""
    contexts, faults, urls = [], [], []

    def open_console(api, path="/console", signed_in=True, size=(1366, 850)):
        viewport = {"width": size[0], "height": size[1]}
        contexts.append(browser.new_context(viewport=viewport, timezone_id="Asia/Tokyo", service_workers="block"))
        page = contexts[-1].new_page()
        page.set_default_timeout(15_000)
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
        page.on("request", lambda request: urls.append(request.url))
        page.goto(api.url + path)
        opened = Desk(page)
        if signed_in:
            opened.sign_in(api.key)
        return opened

    yield open_console
    for context in contexts:
        context.close()
    assert faults == []
    assert [url for url in urls if not url.startswith(("http://127.0.0.1:", "blob:", "data:"))] == []
    assert [url for url in urls if url.endswith("/x") or "fg_" in url or "fgp_" in url] == []


@pytest.fixture
def mail():
    with Mailbox() as mailbox:
        yield mailbox
