"""A tablet that ran the first released board must keep working, and lose nothing, when the server is upgraded.

`released/worker.js` and the stored values below are that release's. Do not update them to match the code.
"""

import re
import threading
import time
from datetime import datetime
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.board.tablet import working_fire
from tests.harness import soon

STORE = "(values) => Object.entries(values).forEach(([key, value]) => localStorage.setItem(key, JSON.stringify(value)))"
CACHED_PAGE = "async () => (await caches.match('/board')).text()"


class ReleasedFiles(SimpleHTTPRequestHandler):
    def translate_path(self, path):
        return str(Path(__file__).with_name("released") / (path.removeprefix("/board").strip("/") or "index.html"))

    def end_headers(self):
        self.send_header("Service-Worker-Allowed", "/board")
        self.send_header("Cache-Control", "no-cache")
        super().end_headers()

    def log_message(self, *_):
        pass


@pytest.fixture
def released_port():
    with ThreadingHTTPServer(("127.0.0.1", 0), ReleasedFiles) as released:
        threading.Thread(target=released.serve_forever, daemon=True).start()
        yield released.server_port
        released.shutdown()


def released_storage(api, fire, at):
    """What the released board stored for a check-in, a mayday and its LUNAR, all entered with no link."""
    me = api.ok("GET", "/v1/me")
    session = {"key": api.key, "name": me["name"], "roles": me["roles"], "agencies": me["agencies"], "chosen": None}
    unit = f"{api.agency}:L7"
    reports = [
        ("unit.checked_in", {"unit": unit, "count": 3}, None),
        ("mayday.declared", {}, None),
        ("mayday.updated", {"unit": unit, "name": "Hazel"}, "board-2"),
    ]
    storage = {"fireground/session": session, "fireground/night": True, "fireground/clock": 0}
    for order, (type, data, about) in enumerate(reports, start=1):
        storage[f"fireground/outbox/board-{order}"] = {
            "id": f"board-{order}",
            "order": order,
            "incident": fire.id,
            "agency": None,
            "type": type,
            "data": data,
            "about": about,
            "at": at + order,
            "enteredAt": at + order,
            "failed": "the server does not answer",
        }
    return storage


def test_a_released_tablet_sends_its_unsent_reports_and_still_reloads_offline(
    server, metro, tablet, link, released_port
):
    fire = working_fire(metro)
    link.server_port = released_port
    chief = tablet(metro, f"command/{fire.id}", link.url, signed_in=False, worker="allow")
    expect(chief.page.locator("body")).to_contain_text("The released board is installed.")
    entered_at = int(time.time() * 1000)
    chief.page.evaluate(STORE, released_storage(metro, fire, entered_at))

    link.server_port = server.port
    link.become("up")
    assert chief.page.reload().from_service_worker

    expect(chief.page.get_by_role("article", name="Mayday 1")).to_contain_text("Hazel of L7")
    expect(chief.page.locator("body")).not_to_contain_text("NOT SENT")
    expect(chief.page.locator("html")).to_have_class("night")
    fire.wait_for("mayday.updated", name="Hazel")
    (declared,) = fire.timeline(type="mayday.declared")
    assert round(datetime.fromisoformat(declared["occurred_at"]).timestamp() * 1000) == entered_at + 2
    assert fire.wait_for("unit.checked_in", unit=f"{metro.agency}:L7")["data"]["count"] == 3

    soon(lambda: "released" not in chief.page.evaluate(CACHED_PAGE))
    link.become("cut")
    chief.page.reload()
    expect(chief.top).to_contain_text(re.compile(r"NO LINK.*Picture 0:\d\d old"))
    expect(chief.crew("E1")).to_contain_text("Fire attack")
    expect(chief.page.locator("#bottom")).to_have_css("display", "flex")
    chief.check_in("E5", 3)
    link.become("up")
    fire.wait_for("unit.checked_in", unit=f"{metro.agency}:E5")
