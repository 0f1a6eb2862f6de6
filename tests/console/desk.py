"""The console in a browser, used as someone at a desk would use it."""

import os
import re
from pathlib import Path

from playwright.sync_api import expect

from tests.harness import soon

expect.set_options(timeout=20_000)
MARKUP = "<img src=x><b>&amp;"
"""Goes into whatever users can write. A page that took it for markup would load `x`, and fail the test."""


class Desk:
    def __init__(self, page):
        self.page, self.view, self.notice = page, page.locator("#view"), page.locator("#notice")
        self.dialog = page.get_by_role("dialog").last

    def sign_in(self, key):
        self.page.get_by_label("Key").fill(key)
        self.press("Sign in")
        expect(self.page.get_by_role("button", name="Sign out", exact=True)).to_be_visible()

    def screens(self):
        return self.page.get_by_role("navigation").get_by_role("link").all_inner_texts()

    def go(self, title):
        self.page.get_by_role("navigation").get_by_role("link", name=title, exact=True).click()
        expect(self.page.get_by_role("heading", level=1)).to_have_text(title)

    def press(self, label):
        self._part().get_by_role("button", name=label, exact=True).first.click()

    def follow(self, text):
        self.view.get_by_role("link", name=text).first.click()

    def field(self, label):
        return self._part().get_by_label(re.compile(f"^{re.escape(label)}")).first

    def fill(self, fields):
        """True ticks a box, a Path chooses a file, and a list selects an option by its value."""
        for label, value in fields.items():
            if value is True:
                self._part().get_by_label(label, exact=True).check()
            elif isinstance(value, Path):
                self.field(label).set_input_files(value)
            elif isinstance(value, list):
                self.field(label).select_option(value)
            else:
                self.field(label).fill(value)

    def submit(self, opener, fields, label):
        """Open a form, fill it in and send it. Returns once the form has closed."""
        if opener:
            self.press(opener)
        form = self.dialog.element_handle()
        self.fill(fields)
        self.look()
        self.press(label)
        soon_closed = "form => !form.isConnected || form.querySelector('[role=alert]')?.textContent"
        assert soon(lambda: form.evaluate(soon_closed)) is True, self.dialog.inner_text()
        self.settle()

    def settle(self):
        expect(self.view).not_to_have_attribute("aria-busy", "true")

    def panel(self, name):
        return self.page.get_by_role("region", name=name, exact=True)

    def download(self, label):
        with self.page.expect_download() as saved:
            self.press(label)
        return saved.value.path().read_bytes()

    def look(self):
        """Save a picture for a person to look at, if CONSOLE_PICTURES names a folder."""
        if folder := os.environ.get("CONSOLE_PICTURES"):
            self.settle()
            title = (self.dialog if self.dialog.is_visible() else self.view).get_by_role("heading").first.inner_text()
            name = re.sub(r"\W+", "-", title)[:40]
            self.page.screenshot(path=f"{folder}/{name}.png", full_page=not self.dialog.is_visible())

    def _part(self):
        return self.dialog if self.dialog.is_visible() else self.page
