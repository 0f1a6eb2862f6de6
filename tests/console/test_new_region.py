"""A new region, from the admin key to a handled referral, with nothing but the console and the board."""

import json

import pytest
from playwright.sync_api import expect

from tests.board.tablet import Tablet
from tests.console.desk import MARKUP
from tests.harness import Api, Server, soon
from tests.receivers import Receiver

ROSTER = f"""Unit,Member ID,Name,Radio
E11,101,Alder,7101
E11,102,{MARKUP} Birch,7102
L1,201,Elm,7201
"""


def issue_key(admin, name, role):
    admin.go("Keys and tablets")
    admin.submit("Issue a key", {"Name": name, role: True}, "Issue")
    key = admin.dialog.locator("code").inner_text()
    admin.press("Done")
    return key


def set_up(admin, mail, cad, tmp_path):
    settings = {"Procedure": ["allegany-county"], "Time zone": ["America/New_York"], "Channels": "TAC2, TAC3"}
    admin.submit("Add an agency", {"Name": f"Metro {MARKUP}", "Id": "metro", **settings}, "Save")
    admin.go("Set-up")
    expect(admin.panel("Not yet set up")).to_contain_text("Nobody is paged for a mayday")
    admin.look()

    admin.go("Contacts")
    admin.submit("Add a contact", {"Name": MARKUP, "Address": mail.url("chief"), "Drills too": True}, "Add")
    admin.press(f"Test: {MARKUP}")
    expect(admin.notice).to_have_text(f"The test was delivered to {MARKUP}.")
    admin.look()

    admin.go("Webhooks")
    admin.submit("Add a webhook", {"Name": "CAD", "URL": cad.url}, "Add")
    secret = admin.dialog.locator("code").inner_text()
    admin.press("Done")
    admin.press("Test: CAD")
    assert cad.wait_for("ping")[0].is_signed_with(secret)
    admin.look()

    admin.go("Roster")
    (tmp_path / "roster.csv").write_text(ROSTER)
    admin.submit("Load a file", {"A CSV": tmp_path / "roster.csv"}, "Preview")
    admin.submit(None, {}, "Replace the roster")
    expect(admin.panel("3 members in 2 crews")).to_contain_text(f"{MARKUP} Birch")
    admin.look()


def pair_tablet(admin, desk, server):
    admin.go("Keys and tablets")
    admin.submit("Pair a tablet", {"Name": "Battalion 1"}, "Show the code")
    admin.look()
    code = admin.dialog.locator("code").inner_text()
    chief = Tablet(desk(server.admin, f"/board#/pair/{code}", signed_in=False).page)
    chief.tap("Pair")
    expect(chief.top).to_contain_text("● Live")
    expect(admin.notice).to_have_text("Battalion 1 is paired.")
    admin.look()
    return chief


def run_drill(trainer, chief, mail):
    trainer.go("Drills")
    trainer.submit("Run a drill", {}, "Next")
    trainer.submit(None, {"Plays E1": "E11", "4×": True}, "Start the drill")
    script = trainer.panel("A firefighter is lost and low on air")
    while "The script has ended" not in script.inner_text():
        script.evaluate("panel => [...panel.querySelectorAll('button')].find(b => /Next/.test(b.innerText))?.click()")
        trainer.page.wait_for_timeout(300)
    expect(script).not_to_contain_text("Refused")
    assert mail.wait_for("chief", 2)[1]["subject"].startswith("DRILL: MAYDAY")
    chief.view.get_by_role("link", name="4 Quarry Road").click()
    chief.tap("Acknowledge")
    expect(trainer.panel("What has happened")).to_contain_text("Battalion 1")
    trainer.look()
    trainer.submit("End the drill", {}, "End the drill")
    expect(trainer.panel("The latest drills")).to_contain_text("Closed")
    trainer.go("Readiness")
    expect(trainer.page.get_by_role("row", name="E11")).to_contain_text("TodayAcknowledged in 0:")
    expect(trainer.page.get_by_role("row", name="L1")).to_contain_text("None recorded")


def fight_fire(chief):
    chief.tap("Menu")
    chief.tap("Incidents")
    chief.tap("Open an incident")
    chief.write("Address", f"12 Mill Lane {MARKUP}")
    chief.write("Number", "26-1042")
    chief.tap("Open")
    chief.tap("Check in")
    chief.tap("E11 (2)")
    chief.hold_mayday()
    expect(chief.page.get_by_role("article", name="Mayday 1")).to_be_visible()
    chief.pick("E11")
    chief.pick("Alder")
    chief.tap("Save")
    chief.tap("Acknowledge")
    chief.tap("End…")
    chief.pick("Rescued")
    chief.tap("End the mayday")
    expect(chief.maydays).to_have_count(0)


def review(reviewer):
    reviewer.go("Reviews")
    reviewer.look()
    reviewer.follow("26-1042")
    expect(reviewer.panel("Replay")).to_contain_text("MAYDAY: ")
    reviewer.submit("Add a note", {"Note": MARKUP, "Your name": "Chief Oak"}, "Record")
    findings = {"Findings": f"No saw. {MARKUP}", "Action 1": f"Buy a saw {MARKUP}", "Due 1": "2020-01-31"}
    reviewer.submit("Complete the review", findings, "Record")
    expect(reviewer.panel("Review")).to_contain_text(f"No saw. {MARKUP}")
    reviewer.look()
    assert all(reviewer.download(label).startswith(b"%PDF") for label in ("Analysis PDF", "ICS 211", "ICS 214"))
    assert b"<img src=x>" not in reviewer.download("Analysis HTML")
    assert "review.completed" in [event["type"] for event in json.loads(reviewer.download("Sealed export"))["events"]]
    reviewer.go("Reviews")
    expect(reviewer.panel("Reviews that are owed")).not_to_contain_text("26-1042")
    expect(reviewer.panel("Open actions")).to_contain_text("2020-01-31 (overdue)")
    reviewer.submit(f"Done: Buy a saw {MARKUP}", {"Note": "On R1"}, "Mark as done")
    expect(reviewer.panel("Actions that are done")).to_contain_text("by Reviewer · On R1")
    reviewer.look()


def handle_referral(peer, mail):
    expect(peer.view).to_contain_text("Nobody is paged about a referral")
    peer.look()
    peer.go("Coordinators")
    peer.submit("Add a coordinator", {"Name": "Peer", "Address": mail.url("peer")}, "Add")
    assert mail.wait_for("peer")[0]["subject"].startswith("CISD referral waiting")
    peer.look()
    peer.go("Referrals")
    peer.panel("Newest first").get_by_role("link").click()
    peer.press(f"Offered: {MARKUP} Birch of E11")
    expect(peer.page.get_by_role("row", name="Birch")).not_to_contain_text("Not yet")
    peer.look()
    peer.press("Mark as handled")
    expect(peer.panel("Windows")).to_contain_text("Handled")
    peer.go("Who has read")
    expect(peer.panel("Reads").get_by_role("row", name="Handled")).to_contain_text("admin")
    peer.look()


@pytest.mark.timeout(600)
def test_a_new_region_is_set_up_drilled_reviewed_and_supported_with_no_curl(databases, desk, mail, tmp_path):
    with Server(tmp_path / "log", database_url=databases()) as server, Receiver() as cad:
        admin = desk(server.admin)
        assert admin.screens() == ["Agencies"]
        set_up(admin, mail, cad, tmp_path)
        chief = pair_tablet(admin, desk, server)
        roles = {"Trainer": "Training officer", "Reviewer": "Reviewer or analyst", "Peer": "Peer support"}
        trainer, reviewer, peer = (Api(server.url, issue_key(admin, name, role)) for name, role in roles.items())

        run_drill(desk(trainer), chief, mail)
        fight_fire(chief)
        review(desk(reviewer))
        soon(lambda: peer.ok("GET", "/v1/cisd/referrals")["referrals"])
        handle_referral(desk(peer), mail)

        admin.go("Delivery log")
        admin.look()
        admin.submit("Send again: mayday.declared", {}, "Send again")
        cad.wait_for("mayday.declared", 2)
        admin.go("Set-up")
        expect(admin.panel("Not yet set up")).to_contain_text("Nothing is missing")
    assert server.faults() == []
