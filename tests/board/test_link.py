import re
from collections import Counter
from datetime import UTC, datetime, timedelta

from playwright.sync_api import expect

from tests.board.tablet import working_fire
from tests.harness import soon


def test_what_is_entered_without_a_link_is_sent_once_with_its_true_time(metro, tablet, link):
    fire = working_fire(metro)
    chief = tablet(metro, f"command/{fire.id}", link.url, slow_by=3 * 3600, worker="allow")
    other_tab = tablet(metro, f"command/{fire.id}", link.url, beside=chief, slow_by=3 * 3600)
    soon(lambda: chief.page.evaluate("async () => Boolean(await caches.match('/board'))"))

    link.become("cut")
    cut_at = datetime.now(UTC)
    expect(chief.top).to_contain_text(re.compile(r"NO LINK.*Picture 0:\d\d old"))
    chief.check_in("L7", 3)
    chief.open_crew("L7")
    chief.pick("Basement")
    chief.tap("Search")
    chief.hold_mayday()
    chief.pick("L7")
    chief.write("Name", "Hazel")
    chief.tap("Save")
    chief.tap("Acknowledge")
    chief.page.reload()
    for screen in (chief, other_tab):
        expect(screen.maydays).to_contain_text(re.compile("NOT SENT. USE THE RADIO.*Hazel of L7"))
        expect(screen.crew("E1")).to_contain_text("Fire attack")
    expect(chief.view).to_contain_text("Send the RIT for Hazel of L7")
    fire.report("mayday.declared", unit="E1")

    mended_at = datetime.now(UTC)
    link.become("deaf")
    fire.wait_for("unit.assigned", assignment="search")
    expect(chief.top).to_contain_text("MAYDAY NOT SENT")
    link.become("up")

    for screen in (chief, other_tab):
        expect(screen.page.get_by_role("article", name="Mayday 2")).to_contain_text("Hazel of L7")
        expect(screen.page.locator("body")).not_to_contain_text("NOT SENT")
    sent = [event for event in fire.timeline(type=["unit.*", "mayday.*"]) if event["data"].get("mayday") != 1][4:]
    assert Counter(event["type"] for event in sent) == Counter(
        ["unit.checked_in", "unit.assigned", "mayday.declared", "mayday.updated", "mayday.acknowledged"]
    )
    slack = timedelta(seconds=2)
    assert all(cut_at - slack < datetime.fromisoformat(event["occurred_at"]) < mended_at for event in sent)
    assert fire.board()["maydays"][1]["last_known"]["division"] == "Basement"


def test_a_silent_link_is_noticed_and_a_refused_report_is_shown_on_plain_http(metro, tablet, link):
    fire = working_fire(metro)
    fire.report("mayday.declared", unit="E1")
    chief = tablet(metro, f"command/{fire.id}", f"http://station.test:{link.port}")
    assert not chief.page.evaluate("isSecureContext")

    link.become("silent")
    fire.report("mayday.terminated", outcome="rescued")
    chief.tap("Acknowledge")
    chief.check_in("E5", 3)
    expect(chief.crew("E5")).to_contain_text("NOT SENT")
    expect(chief.top).to_contain_text("NO LINK")
    link.become("up")

    expect(chief.top).to_contain_text(re.compile("1 REFUSED.*mayday 1 has ended"))
    expect(chief.crew("E5")).to_have_text("E5×3No assignment")
    chief.page.reload()
    chief.tap("See")
    chief.tap("Dismiss")
    expect(chief.top).not_to_contain_text("REFUSED")


def test_the_feed_resumes_where_it_broke_and_a_stalled_service_is_shown(metro, tablet, link):
    fire = working_fire(metro)
    chief = tablet(metro, f"command/{fire.id}", link.url)

    def cursor_after_a_break():
        fire.report("benchmark.reported", benchmark="all_clear")
        chief.page.wait_for_timeout(200)
        with chief.page.expect_request("**/v1/feed/stream") as again:
            link.become("up")
        return again.value.headers.get("last-event-id")

    since = metro.ok("GET", "/v1/feed", params={"after": soon(cursor_after_a_break)})["events"]
    assert [event for event in since if event["type"].startswith("unit.")] == []

    stalled = fire.board() | {"stalled": ["the dispatch service"]}
    chief.page.route(re.compile(r"/v1/incidents/[^/]+$"), lambda route: route.fulfill(json=stalled))
    fire.report("benchmark.reported", benchmark="all_clear")
    expect(chief.top).to_contain_text("ALERTS MAY BE MISSING. Stalled: the dispatch service")
    expect(chief.top).to_contain_text("Alerts?")
