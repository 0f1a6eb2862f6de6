import re

import pytest
from playwright.sync_api import expect

from tests.board.tablet import working_fire
from tests.harness import soon


@pytest.mark.parametrize("view", ["command/{}", "review/{}", "incidents", "dispatch"])
def test_a_dispatcher_sees_and_hears_a_call_at_another_incident_from_any_page(metro, tablet, view):
    quiet, fire = metro.open(address="1 Quiet Street"), working_fire(metro)
    metro.open(drill=True).report("mayday.declared")
    desk = tablet(metro.with_roles("dispatcher"), view.format(quiet.id))
    siren = desk.page.get_by_role("button", name="Hush")
    expect(siren).to_have_count(0)

    fire.report("emergency_button.pressed", radio=7101)
    expect(desk.top).to_contain_text("EMERGENCY BUTTON at 12 Mill Lane: Alder of E1")
    siren.click()
    fire.report("mayday.declared", unit="R1")

    expect(desk.top).to_contain_text("MAYDAY at 12 Mill Lane: R1")
    expect(siren).to_be_visible()


def test_a_mayday_held_on_dispatch_goes_to_the_chosen_fire(metro, tablet):
    metro.open(address="1 Quiet Street")
    fire = working_fire(metro)
    desk = tablet(metro.with_roles("dispatcher"), "dispatch")

    desk.hold_mayday()
    desk.sheet.get_by_role("button", name=re.compile("12 Mill Lane")).click()

    fire.wait_for("mayday.declared")
    assert len(metro.ok("GET", "/v1/incidents")["incidents"]) == 2


def test_a_mayday_whose_fire_is_not_chosen_in_time_is_sent_and_can_still_be_moved(metro, tablet):
    metro.open(address="1 Quiet Street")
    fire = working_fire(metro)
    desk = tablet(metro.with_roles("dispatcher"), "dispatch")

    desk.hold_mayday()
    desk.page.evaluate("{ const before = Date.now; Date.now = () => before() + 10_000; }")
    soon(lambda: [one for one in metro.ok("GET", "/v1/incidents")["incidents"] if one["unplaced"]])
    desk.sheet.get_by_role("button", name=re.compile("12 Mill Lane")).click()

    assert fire.wait_for("mayday.declared")["data"]["moved_from"]
