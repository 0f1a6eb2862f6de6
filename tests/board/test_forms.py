"""Every form and sheet of the board, submitted with its defaults left alone, stores only what the user chose."""

import pytest
from playwright.sync_api import expect

from tests.board.tablet import working_fire
from tests.harness import CREW, Server, soon

ALL_SENT = (
    "() => Object.keys(localStorage).every((key) => !key.includes('outbox/') || JSON.parse(localStorage[key]).sent)"
)


class CommandPost:
    """A working fire and a tablet on its board. `stored` says what the tablet has added to the timeline."""

    def __init__(self, metro, tablet):
        self.agency, self.fire = metro.agency, working_fire(metro)
        self.fire.report("unit.checked_in", unit="BC1", count=1)
        self.chief = tablet(metro.with_roles("cad", name="tablet"), f"command/{self.fire.id}")
        self.seen = set()

    def id(self, name):
        return f"{self.agency}:{name}"

    def on_crew(self, unit, *labels):
        self.chief.open_crew(unit)
        self.tap(*labels)

    def tap(self, *labels):
        for label in labels:
            self.chief.tap(label)

    def stored(self, type, /, **data):
        (event,) = self._new_events()
        assert (event["type"], {field: event["data"][field] for field in data}) == (type, data)

    def stored_types(self):
        return [event["type"] for event in self._new_events()]

    def stored_nothing(self):
        assert self._new_events() == []

    def still_asks(self):
        expect(self.chief.sheet).to_be_visible()
        self.stored_nothing()

    def _new_events(self):
        soon(lambda: self.chief.page.evaluate(ALL_SENT))
        reported = [event for event in self.fire.timeline() if event["actor"] == "tablet" and not event["caused_by"]]
        new = [event for event in reported if event["id"] not in self.seen]
        self.seen |= {event["id"] for event in new}
        return new


@pytest.fixture
def post(metro, tablet):
    return CommandPost(metro, tablet)


def test_empty_zero_and_false_attributes_keep_their_meaning(post):
    attributes = {"value": "", "min": 0, "aria-checked": False, "spellcheck": False, "required": True}
    left_out = {"checked": False, "title": None}
    build = "async (given) => (await import('/board/shared/dom.js')).h('input', given).outerHTML"

    markup = post.chief.page.evaluate(build, attributes | left_out)

    assert markup == '<input value="" min="0" aria-checked="false" spellcheck="false" required="">'


def test_check_in(metro, post):
    metro.ok("PUT", f"/v1/agencies/{metro.agency}/roster", {"crews": [{"unit": "E2", "members": [{"id": 201}]}]})

    post.tap("Check in", "Check in")
    post.still_asks()
    post.chief.write("Unit", "L1")
    post.tap("Check in")
    post.stored("unit.checked_in", unit=post.id("L1"), count=0, members=[], kind=None)

    post.tap("Check in", "E2 (1)")
    post.stored("unit.checked_in", unit=post.id("E2"), count=1)


def test_an_assignment_with_no_division_chosen_has_no_division(post):
    post.on_crew("BC1", "Assign")
    post.still_asks()
    post.tap("Staging")
    post.stored("unit.assigned", assignment="staging", division=None, location=None, hazard_zone=False)
    expect(post.chief.crew("BC1")).to_have_text("BC1×1Staging")

    post.on_crew("BC1", "Command")
    assert post.stored_types() == ["unit.assigned", "role.assigned"]
    expect(post.chief.top).to_contain_text("CommandBC1")

    post.on_crew("R1", "Assign")
    post.stored("unit.assigned", assignment="rit", division=None, location=None, hazard_zone=False)


def test_an_assignment_keeps_the_crews_division_until_none_is_chosen(post):
    post.on_crew("E1", "Assign")
    post.stored("unit.assigned", assignment="fire_attack", division="2", location=None, hazard_zone=True)

    post.chief.open_crew("E1")
    post.chief.pick("None")
    post.tap("Search")
    post.stored("unit.assigned", assignment="search", division=None, hazard_zone=True)


def test_role_air_par_answer_and_check_out(post):
    post.on_crew("BC1", "Role", "Safety")
    post.stored("role.assigned", unit=post.id("BC1"), role="safety")

    post.on_crew("E1", "Air", "Record")
    post.still_asks()
    post.chief.pick("Birch")
    post.chief.sheet.get_by_role("spinbutton").fill("0")
    post.tap("Record")
    post.stored("air.reported", member=post.id(102), psi=0)

    for count in (3, 0):
        post.on_crew("E1", "PAR answer", str(count))
        post.stored("par.reported", unit=post.id("E1"), count=count, missing=[], division=None)

    expect(post.chief.crew("E1")).to_contain_text("3 IN DOUBT")
    post.on_crew("E1", "Check out", "The others have left")
    post.stored("unit.checked_out", unit=post.id("E1"))


def test_missing_and_found(post):
    post.on_crew("E1", "Missing", "Report missing")
    post.stored("member.missing", unit=post.id("E1"), member=None, name="Unknown")
    post.tap("Found…", "Safe, and has left the scene")
    post.stored("member.checked_out", unit=post.id("E1"), member=None, name="Unknown")
    expect(post.chief.panel("Missing")).to_have_count(0)

    post.fire.report("member.missing", member=102)
    post.tap("Found…", "Back with E1")
    post.stored("member.checked_in", unit=post.id("E1"), member=post.id(102))


def test_a_lunar_with_no_member_chosen_names_nobody(post):
    post.chief.page.locator(".call").click()
    post.tap("RECORD MAYDAY")
    post.stored("mayday.declared", unit=None, member=None, name=None, cause=None)
    post.tap("Save")
    post.stored_nothing()

    post.tap("LUNAR")
    post.chief.pick("E1")
    post.tap("Save")
    post.stored("mayday.updated", unit=post.id("E1"), member=None, name=None, cause=None, air_psi=None, personnel=8)
    expect(post.chief.maydays.locator("h2")).to_have_text("E1")
    post.tap("LUNAR", "Save")
    post.stored_nothing()

    post.tap("LUNAR")
    post.chief.write("Name", "Ivy")
    post.chief.sheet.get_by_role("spinbutton").fill("0")
    post.tap("Save")
    post.stored("mayday.updated", unit=post.id("E1"), member=None, name="Ivy", air_psi=0)


def test_rit_and_the_end_of_a_mayday(post):
    post.fire.report("mayday.declared", unit="E1", member=102)
    expect(post.chief.maydays).to_contain_text("Birch of E1")
    post.tap("LUNAR", "Save")
    post.stored_nothing()

    post.tap("Send RIT", "Send")
    post.still_asks()
    post.tap("Send R1")
    post.stored("rit.deployed", unit=post.id("R1"), maydays=[1], entry=None)
    post.chief.tap("Progress", post.chief.crew("R1"))
    post.tap("Located")
    post.stored("rit.reported", unit=post.id("R1"), status="located", text=None)

    post.tap("End…", "End the mayday")
    post.still_asks()
    post.chief.pick("Rescued")
    post.tap("End the mayday")
    post.stored("mayday.terminated", mayday=1, outcome="rescued", injury=None)


def test_tasks(post):
    post.fire.report("mayday.declared", unit="E1")
    post.fire.report("rit.deployed", unit="R1")
    checklist = post.chief.panel("Checklist")
    expect(checklist).to_contain_text("Form at least one more RIT")

    for label, type in (("Done", "task.completed"), ("Declined", "task.declined")):
        first = checklist.locator("li").first
        text = first.locator("span").first.inner_text()
        first.locator("button.words").click()
        post.tap(label)
        post.stored(type, owner="command", reason=None)
        expect(first).not_to_contain_text(text)

    checklist.locator("summary").click()
    post.chief.tap("Assign", checklist.locator("li", has_text="Form at least one more RIT"))
    post.tap("BC1")
    post.stored("unit.assigned", unit=post.id("BC1"), assignment="rit", division=None)


def test_orders(post):
    post.tap("Orders", "Under control")
    post.stored("benchmark.reported", benchmark="under_control")
    post.tap("Orders", "The alert tone")
    post.still_asks()
    post.tap("Ask dispatch")
    post.stored("dispatch.requested", need="tone", resources=None)
    post.tap("Orders", "Resources", "Ask dispatch")
    post.stored_nothing()

    post.tap("Orders", "Move channel", "Move")
    post.still_asks()
    post.chief.write("To", "TAC9")
    post.tap("Move")
    post.stored("channel.moved", to="TAC9", stayed=[])
    assert {crew["channel"] for crew in post.fire.board()["units"]} == {"TAC9"}

    post.tap("Orders", "Evacuate", "Order everyone out")
    post.stored("evacuation.ordered", text=None)
    post.tap("Orders", "Close the incident", "Close it all the same")
    post.stored("incident.closed", confirmed=True)
    expect(post.chief.crew("E1").get_by_role("button")).to_have_count(0)
    post.tap("Reopen", "Reopen it")
    post.stored("incident.reopened")


def test_zones_details_due_out_and_priority_traffic(post):
    post.tap("Orders", "Close a zone", "Close it")
    post.still_asks()
    post.tap("C")
    post.stored("zone.closed", division="C", text=None)
    expect(post.chief.top).to_contain_text("CLOSED ZONE: C")
    post.chief.open_crew("R1")
    post.chief.pick("C")
    post.tap("Staging")
    expect(post.chief.sheet).to_contain_text("Zone C is closed.")
    post.tap("Cancel", "Orders", "Open zone C")
    post.stored("zone.opened", division="C")

    post.tap("Orders", "Details", "Save")
    post.stored_nothing()
    post.tap("Orders", "Details")
    post.chief.write("Address", "14 Mill Lane")
    post.tap("Save")
    post.stored("incident.updated", address="14 Mill Lane", channel=None, type=None)

    post.on_crew("E1", "Due out", "10 min")
    post.stored("due_out.set", unit=post.id("E1"), minutes=10)
    expect(post.chief.crew("E1")).to_contain_text("out in 9:")
    post.on_crew("R1", "Head count", "3")
    post.stored("unit.checked_in", unit=post.id("R1"), count=3)

    post.tap("Orders", "Priority traffic", "Record")
    post.stored("priority_traffic.declared", unit=None, text=None)


def test_an_accidental_emergency_button(post):
    post.fire.report("emergency_button.pressed", radio=CREW[1]["radio"])

    post.tap("Accidental…", "Resolve as accidental")

    post.fire.wait_for("contact.attempted")
    post.stored("contact.attempted", activation=1, target="unit", reached=True, result="accidental")


def test_opening_and_finding_an_incident(metro, tablet):
    chief = tablet(metro, "incidents")

    chief.tap("Open an incident")
    chief.tap("Open")
    expect(chief.view).to_contain_text("No crew has checked in.")
    (listed,) = metro.ok("GET", "/v1/incidents")["incidents"]
    board = metro.ok("GET", f"/v1/incidents/{listed['incident']}")
    assert [board[field] for field in ("mode", "address", "type", "channel")] == ["live", None, None, None]

    chief.tap("Menu")
    chief.tap("Incidents")
    expect(chief.panel("Open").get_by_role("link")).to_be_visible()
    chief.tap("Find by number")
    chief.tap("Review")
    chief.write("Number", listed["incident"].split(":")[1].lower())
    chief.tap("Review")
    expect(chief.panel("Timeline")).to_be_visible()


def test_signing_in_a_first_agency_and_a_drill_for_one_of_several(databases, tmp_path, tablet):
    with Server(tmp_path / "log", database_url=databases()) as fresh:
        user = tablet(fresh.admin, signed_in=False)
        user.tap("Sign in")
        assert user.page.evaluate("localStorage['fireground/session']") is None
        user.sign_in(fresh.admin.key)
        expect(user.page.get_by_role("radio").first).to_be_checked()
        user.tap("Only make the agency")
        expect(user.top).to_contain_text("● Live")
        (agency,) = fresh.admin.ok("GET", "/v1/agencies")["agencies"]
        assert (agency["agency"], agency["channels"]) == ("metro-fire", ["TAC2", "TAC3", "TAC4"])
        assert agency["profile"] == fresh.admin.ok("GET", "/v1/profiles")["profiles"][0]["name"]

        county = fresh.admin.enrol(agency="county")
        with user.page.expect_response("**/v1/me"):
            user.page.reload()
        soon(lambda: "county" in user.page.evaluate("localStorage['fireground/session']"))
        user.tap("Open an incident")
        user.tap("Open")
        user.tap("Cancel")
        user.tap("Start the practice drill")
        user.tap("county")
        expect(user.crew("E1")).to_be_visible()
        (drill,) = fresh.admin.ok("GET", "/v1/incidents")["incidents"]
        assert (drill["agency"], drill["mode"]) == ("county", "drill")

        user.hold_mayday()
        user.tap("Save")
        user.tap("Report it as real…")
        user.tap("Yes, it is REAL")
        expect(user.top).not_to_contain_text("not a real incident")
        (mayday,) = county.ok("GET", f"/v1/incidents/{drill['incident']}")["maydays"]
        assert [mayday[field] for field in ("mode", "unit", "member")] == ["live", None, None]
        user.page.close()
    assert fresh.faults() == []
