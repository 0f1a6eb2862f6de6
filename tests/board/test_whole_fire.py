"""One fire from first dispatch to closing, run only from the three views, on each profile and through a lost link."""

import pytest
from playwright.sync_api import expect

from tests.board.tablet import PHONE, TABLET, working_fire
from tests.harness import CREW

PROFILES = ["allegany-county", "fire-west", "lee-control", "queen-annes-county", "three-ws"]


@pytest.mark.parametrize("profile", PROFILES)
def test_dispatch_command_and_a_crew_run_a_fire(server, tablet, link, profile):
    metro = server.admin.enrol(profile)
    metro.ok("PUT", f"/v1/agencies/{metro.agency}/roster", {"crews": [{"unit": "E1", "members": CREW}]})
    fire = metro.open(address="12 Mill Lane", channel="TAC1")
    desk = tablet(metro.with_roles("dispatcher"), "dispatch", link.url)
    chief = tablet(metro.with_roles("command"), f"command/{fire.id}", link.url, size=TABLET)
    officer = tablet(metro.with_roles("crew"), "incidents", link.url, size=PHONE)

    desk.tap("Send a unit")
    desk.tap("E1 (3)")
    chief.check_in("R1", 4)
    desk.tap("Check in E1")
    officer.page.get_by_role("link", name="12 Mill Lane").click()
    officer.tap("E1")
    for unit, job in (("R1", "RIT"), ("E1", "Fire attack")):
        expect(chief.crew(unit)).to_contain_text("No assignment")
        chief.open_crew(unit)
        chief.tap(job)
    chief.tap("PAR")
    officer.tap("All 3")
    expect(chief.crew("E1")).not_to_contain_text("All 3")

    link.become("cut")
    officer.tap("Air")
    officer.pick("Birch")
    officer.tap("2000")
    officer.hold_mayday()
    officer.pick("Birch")
    officer.pick("Basement")
    officer.tap("Save")
    desk.check_in("L1", 2)
    chief.open_crew("R1")
    chief.tap("PAR answer")
    chief.tap("4")
    expect(officer.top).to_contain_text("MAYDAY NOT SENT")
    link.become("up")

    for screen in (chief, desk):
        expect(screen.maydays).to_contain_text("Birch of E1")
    chief.tap("Acknowledge", chief.maydays)
    expect(officer.maydays).not_to_contain_text("NOT ACKNOWLEDGED")
    expect(officer.maydays.get_by_role("button")).to_have_count(1)
    chief.tap("Send RIT", chief.maydays)
    chief.tap("Send R1")
    chief.tap("Progress", chief.crew("R1"))
    chief.tap("Out, with the whole RIT")
    chief.tap("End…")
    chief.pick("Rescued")
    chief.tap("End the mayday")

    chief.tap("Orders")
    chief.tap("Evacuate")
    chief.tap("Order everyone out")
    expect(desk.top).to_contain_text("EVACUATION at 12 Mill Lane")
    desk.tap("Transmitted")
    fire.wait_for("broadcast.transmitted")
    officer.tap("Out, all 3")
    expect(chief.top).to_contain_text("The board has nobody inside")
    chief.tap("Orders")
    chief.tap("Close the incident")
    chief.tap("Close it")

    fire.wait_for("incident.closed", confirmed=False)
    assert fire.wait_for("air.reported", psi=2000)["actor"] == "crew"
    assert fire.wait_for("unit.checked_in", count=2)["actor"] == "dispatcher"
    for screen in (chief, desk, officer):
        expect(screen.top).not_to_contain_text("REFUSED")


def test_a_crews_mayday_and_alert_are_in_sight_on_a_tablet(metro, tablet):
    fire = working_fire(metro)
    fire.report("air.reported", member=102, psi=500)
    fire.report("mayday.declared", unit="E1")
    officer = tablet(metro.with_roles("crew"), f"crew/{fire.id}", size=TABLET)

    officer.tap("E1")

    expect(officer.maydays).to_be_in_viewport(ratio=1)
    expect(officer.panel("Alerts")).to_be_in_viewport(ratio=1)
