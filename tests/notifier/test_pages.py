import re

import httpx
import psutil

from tests.harness import CREW, soon
from tests.receivers import Receiver

CONTACTS, DELIVERIES = "/v1/notifications/contacts", "/v1/notifications/deliveries"


def contact(api, url, **options):
    return api.ok("POST", CONTACTS, {"name": "Chief", "url": url, "wait_seconds": 3600, **options})


def statuses(api):
    return {one["recipient"]: one["status"] for one in api.ok("GET", DELIVERIES)["deliveries"]}


def test_a_page_says_who_where_and_when_in_local_time(server, mail):
    metro = server.admin.enrol(timezone="America/New_York")
    contact(metro, mail.url("chief"))
    fire = metro.open(id="26-1042", address="12 Elm St", occurred_at="2026-03-14T07:10:00Z")
    fire.report("unit.checked_in", unit="E1", members=CREW)

    fire.report("mayday.declared", "2026-03-14T07:21:07Z", member=102, location="<b>basement</b>", channel="TAC1")

    (page,) = mail.wait_for("chief")
    assert page["subject"] == "MAYDAY 1: Birch of E1, on TAC1"
    assert page.get_content_type() == "text/plain"
    assert page.get_content().splitlines()[:3] == [
        "Location: <b>basement</b>.",
        "Incident 26-1042, 12 Elm St",
        "At 03:21 EDT, Sat Mar 14",
    ]
    fire.wait_for("notification.sent", via="email")


def test_a_drill_is_marked_and_so_is_its_turning_real(metro, cad):
    contact(metro, f"ntfy://127.0.0.1:{cad.server_port}/chiefs", drills=True)
    drill = metro.open(drill=True)
    drill.report("mayday.declared", unit="E1")
    soon(lambda: cad.calls)

    drill.report("mayday.updated", real=True)

    soon(lambda: len(cad.calls) == 2)
    assert [call.event["title"][:11] for call in cad.calls] == ["DRILL: MAYD", "REAL MAYDAY"]


def test_an_unanswered_page_escalates_until_someone_presses_the_button(server, metro, mail):
    chief = contact(metro, mail.url("chief"), order=1, wait_seconds=1)
    third = contact(metro, mail.url("third"), order=9)
    deputy = contact(metro, mail.url("deputy"), order=2)
    fire = metro.open()
    mayday = fire.report("mayday.declared", name="<script>")
    text = mail.wait_for("deputy")[0].get_content()
    assert "Nobody before you" in text
    link = server.url + re.search(r"https://fire.example.org(/v1/notifications/\S+)", text)[1]
    fire.wait_for("notification.sent", recipient=deputy["id"])

    with httpx.Client(trust_env=False) as phone:
        assert "&lt;script&gt;" in phone.get(link).text
        assert phone.post(link[:-1]).status_code == 404
        assert statuses(metro)[third["id"]] == "waiting"
        assert all("Acknowledged" in answer.text for answer in (phone.post(link), phone.post(link), phone.get(link)))

    assert statuses(metro) == {chief["id"]: "sent", deputy["id"]: "sent", third["id"]: "cancelled"}
    assert fire.wait_for("notification.acknowledged", recipient=deputy["id"])["caused_by"] == mayday["id"]
    assert len(fire.timeline(type="notification.acknowledged")) == 1
    assert fire.board()["maydays"][0]["status"] == "declared"


def test_a_page_that_cannot_be_sent_escalates_at_once_and_the_api_acknowledges(server, metro, mail):
    with Receiver(lambda call: 500) as broken:
        chief = contact(metro, f"gotify://127.0.0.1:{broken.server_port}/token")
        contact(metro, mail.url("deputy"), order=2)
        fire = metro.open()
        fire.report("mayday.declared")
        path = f"{DELIVERIES}/{fire.wait_for('notification.sent')['data']['delivery']}/acknowledgement"

        assert server.admin.enrol().post(path).status_code == 404
        assert metro.with_roles("dispatcher").ok("POST", path)["acknowledged_at"]

    assert fire.wait_for("notification.acknowledged")["actor"] == "dispatcher"
    assert statuses(metro)[chief["id"]] == "cancelled"


def test_pages_go_on_after_the_pager_process_dies(server, metro, mail):
    contact(metro, mail.url("chief"))
    children = psutil.Process(server.process.pid).children()
    (pager,) = (child for child in children if "fireground_notifier.pages.pager_process" in child.cmdline())
    pager.kill()

    metro.open().report("mayday.declared")

    assert mail.wait_for("chief")[0]["subject"].startswith("MAYDAY 1")


def test_addresses_and_secrets_are_not_shown_again_or_logged(server, metro, cad, mail, sql):
    subscription = metro.ok(
        "POST", "/v1/notifications/subscriptions", {"url": f"{cad.url}?k=hunter2", "types": ["mayday.*"]}
    )
    added = contact(metro, mail.url("hunter2"))
    fire = metro.open()
    fire.report("mayday.declared")
    soon(lambda: len(fire.timeline(type="notification.sent")) == 2)
    token = re.search(r"t=(\w+)", mail.messages[0].get_content())[1]

    lists = [metro.ok("GET", f"/v1/notifications/{name}") for name in ("subscriptions", "contacts", "deliveries")]
    journal = sql("SELECT body FROM notifier.journal WHERE stream = %s", [fire.id]).fetchall()
    shown = str([added, lists, journal, server.log.read_text()])
    assert subscription["id"] in shown
    assert [one for one in ("hunter2", subscription["secret"], token, f":{mail.port}?") if one in shown] == []
