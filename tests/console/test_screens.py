"""The screens and forms that a new region's first day does not reach."""

import csv
import io
import re

import pytest
from playwright.sync_api import expect

from tests.board.tablet import working_fire
from tests.console.desk import MARKUP
from tests.harness import CREW, Api, soon


def rescue(api, **opening):
    fire = working_fire(api, **opening)
    fire.report("mayday.declared", member=102)
    fire.report("mayday.acknowledged")
    fire.report("mayday.terminated", outcome="rescued")
    return fire


@pytest.mark.parametrize(
    ("role", "screens"),
    [
        ("analyst", ["Reviews", "Incidents", "Figures"]),
        ("trainer", ["Readiness", "Procedure", "Drills", "Incidents", "Figures"]),
        ("officer", ["Readiness", "Roster"]),
        ("cisd", ["Referrals", "Coordinators", "Who has read"]),
        ("command", ["Readiness", "Roster", "Reviews", "Incidents"]),
        ("dispatcher", ["Roster"]),
    ],
)
def test_each_role_sees_only_its_own_screens_and_all_of_them_work(metro, desk, role, screens):
    user = desk(metro.with_roles(role), "/console#/keys")

    assert user.screens() == screens
    for title in screens:
        user.go(title)
        expect(user.view.get_by_role("alert")).to_have_count(0)


def test_the_console_is_used_by_keyboard_and_leaves_no_key_on_the_board(metro, desk):
    admin = desk(metro, "/console#/keys", signed_in=False)
    keyboard = admin.page.keyboard
    expect(admin.field("Key")).to_be_focused()
    admin.look()
    keyboard.type(f"{metro.key}\n")
    expect(admin.page.get_by_role("heading", level=1)).to_be_focused()

    for key in ("Tab", "Tab", "Enter"):
        keyboard.press(key)
    keyboard.type("Typed\n")
    expect(admin.dialog.get_by_role("alert")).to_have_text("Choose at least one role.")
    for key in ("Tab", "Space", "Enter"):
        keyboard.press(key)
    issued = Api(metro.url, admin.dialog.locator("code").inner_text())
    admin.look()
    keyboard.press("Escape")

    assert issued.ok("GET", "/v1/me")["roles"] == ["command"]
    assert metro.key not in admin.page.evaluate("JSON.stringify(localStorage)")


def test_an_admin_who_replaces_their_own_key_stays_in_and_one_who_revokes_it_is_asked_for_another(metro, desk):
    admin = desk(metro.with_roles("admin"), "/console#/keys")

    admin.submit("Replace: admin", {}, "Replace")
    admin.press("Done")
    admin.submit("Revoke: admin", {}, "Revoke")

    expect(admin.view.get_by_role("alert")).to_contain_text("revoked")
    assert [key["name"] for key in metro.ok("GET", f"/v1/agencies/{metro.agency}/keys")["keys"]] == ["cad"]


def test_adding_an_agency_never_overwrites_one_and_an_edit_left_as_it_is_changes_nothing(server, desk):
    metro = server.admin.enrol("lee-control", ["TAC2", "TAC 3"], timezone="America/Chicago")
    before, admin = metro.ok("GET", "/v1/agencies"), desk(server.admin, "/console#/agencies")

    admin.submit(f"Edit: {metro.agency}", {}, "Save")
    admin.press("Add an agency")
    admin.fill({"Name": metro.agency.upper()})
    admin.press("Save")

    expect(admin.dialog.get_by_role("alert")).to_contain_text("already an agency")
    assert metro.ok("GET", "/v1/agencies") == before


def test_an_officer_adds_a_floating_member_and_checks_the_crew_on_a_phone(metro, desk):
    metro.ok("PUT", f"/v1/agencies/{metro.agency}/roster", {"crews": [{"unit": "E1", "members": CREW[:1]}]})
    officer = desk(metro.with_roles("officer"), size=(390, 800))
    expect(officer.view).to_contain_text("Not checked today")
    officer.go("Roster")
    officer.submit("Edit: E1", {"Id 2": "555", "Name 2": MARKUP}, "Save")
    officer.go("Readiness")

    officer.submit("Check: E1", {}, "Record")
    expect(officer.view).to_contain_text("Alder: SCBA not checked")
    officer.press("Check: E1")
    for group, option in [("SCBA: Alder", "OK"), ("Radio: Alder", "Fault"), (f"Crew: {MARKUP}", "Floating")]:
        officer.dialog.get_by_role("group", name=group).get_by_label(option).check()
    officer.submit(None, {}, "Record")

    expect(officer.view.get_by_role("listitem")).to_have_text(
        ["Alder: radio has a fault"]
        + [f"{MARKUP}: {one}" for one in ("SCBA not checked", "radio not checked", "floating, and not yet briefed")]
    )
    officer.look()


def test_a_reviewer_finds_an_incident_and_corrects_a_time_in_the_agencys_zone(server, desk):
    metro = server.admin.enrol(timezone="America/New_York")
    metro.open(address="9 Other Street")
    fire = metro.open(address=f"12 Mill Lane {MARKUP}", occurred_at="2026-03-14T06:00:00Z")
    fire.report("unit.checked_in", "2026-03-14T06:01:00Z", unit="E1", members=CREW)
    reviewer = desk(metro.with_roles("analyst"), "/console#/incidents")

    reviewer.fill({"Number or address": "mill lane", "From": "2026-03-14", "To": "2026-03-14"})
    reviewer.press("Show")
    expect(reviewer.view.get_by_role("row")).to_have_count(2)
    reviewer.look()
    reviewer.follow(fire.id.partition(":")[2])
    expect(reviewer.panel("Replay")).to_contain_text("E1 ×3")
    reviewer.press("02:00:00")
    expect(reviewer.panel("Replay")).to_contain_text("No crew is on scene")
    reviewer.press("02:01:00")
    reviewer.press("Correct this entry")
    reviewer.fill({"How you know": "The recording", "Your name": "Oak"})
    reviewer.press("Record")
    expect(reviewer.dialog.get_by_role("alert")).to_contain_text("Give the time")
    reviewer.submit(None, {"The true time": "2026-03-14T02:03:30"}, "Record")

    assert fire.wait_for("correction.made")["data"]["time"] == "2026-03-14T06:03:30Z"
    expect(reviewer.panel("Replay")).to_contain_text("entered as 02:01:00")


def test_a_roster_is_previewed_with_how_it_was_read_before_anything_is_stored(metro, desk, tmp_path):
    path, file = f"/v1/agencies/{metro.agency}/roster", tmp_path / "shifts.csv"
    before = metro.ok("PUT", path, {"crews": [{"unit": "E1", "members": CREW}]})["crews"]
    rows = [f"Rig No,Badge,Name,Shift,{MARKUP}", "E1,101,Alder,A,x", "E1,,VACANT,B,x", "E1,102,Birch,B,x"]
    file.write_text("\n".join(rows), "utf-16")
    admin = desk(metro, "/console#/roster")

    admin.submit("Load a file", {"A CSV": file, "Columns": "unit=Rig No"}, "Preview")
    admin.submit(None, {"B": True}, "Preview")

    for part in ("Badge: member", f"{MARKUP}: ignored", "VACANT", "2 members would come off", "1 member in 1 crew"):
        expect(admin.dialog).to_contain_text(part)
    assert metro.ok("GET", path)["crews"] == before
    admin.submit(None, {}, "Replace the roster")
    assert [member["name"] for member in metro.ok("GET", path)["crews"][0]["members"]] == ["Birch"]


def test_a_reviewer_settles_an_unrecorded_duty_and_a_form_left_as_it_is_settles_nothing(metro, desk):
    fire = metro.open(channel="TAC1", occurred_at="2026-03-14T02:00:00Z")
    fire.report("unit.checked_in", "2026-03-14T02:01:00Z", unit="E1", members=CREW)
    fire.report("mayday.declared", "2026-03-14T02:10:00Z", member=102)
    fire.report("mayday.terminated", "2026-03-14T02:20:00Z", outcome="rescued")
    duty = metro.ok("GET", f"{fire.path}/analysis")["questions"][0]
    reviewer = desk(metro.with_roles("analyst"), f"/console#/incidents/{fire.id}")
    expect(reviewer.panel("Questions for the review")).to_contain_text(duty["text"])

    reviewer.press(f"Settle: {duty['text']}")
    reviewer.fill({"How you know": MARKUP, "Your name": "Oak"})
    reviewer.press("Record")
    assert fire.timeline(type="task.settled") == []
    reviewer.submit(None, {"It was done": True, "If it was done": "2026-03-14T02:11:05"}, "Record")

    row = reviewer.panel("Scorecard").get_by_role("row", name=duty["text"])
    expect(row).to_contain_text(f"Met02:11:05 · settled by Oak · {MARKUP}")
    expect(reviewer.panel("Questions for the review")).not_to_contain_text(duty["text"])


def test_each_chart_has_its_csv_and_a_units_name_is_no_formula(metro, desk):
    fire = rescue(metro)
    fire.report("unit.checked_in", unit="=SUM(1)", count=2)
    rescue(metro)
    analyst = desk(metro.with_roles("analyst"), "/console#/figures")
    analyst.look()

    analyst.fill({"By": ["company"]})
    analyst.press("Show")

    title = "Median time to acknowledge a mayday"
    expect(analyst.panel(title).get_by_role("listitem")).to_have_text(
        [re.compile(r"0:\d\d=SUM\(1\)1 call"), re.compile("E12 calls"), re.compile("R12 calls")]
    )
    rows = list(csv.DictReader(io.StringIO(analyst.download(f"CSV: {title}").decode("utf-8-sig"))))
    assert [(row["group"], row["maydays"]) for row in rows] == [
        (f"{metro.agency}:{unit}", count) for unit, count in [("=SUM(1)", "1"), ("E1", "2"), ("R1", "2")]
    ]


def test_a_training_officer_mends_a_profile_tries_it_and_saves_it_for_the_next_incident(metro, desk):
    trainer = desk(metro.with_roles("trainer"), "/console#/procedure")
    expect(trainer.panel("By section of the SOP")).to_contain_text("3.c.1")
    trainer.look()
    trainer.follow("Edit allegany-county")
    text = f'extends: allegany-county\nrules:\n  greet:\n    when: mayday.declard\n    task: "{MARKUP}"\n'
    text += "title: Engine #2\n"

    trainer.page.get_by_role("textbox", name="Profile").fill(text)
    expect(trainer.panel("Check")).to_contain_text(re.compile("1 error.*Line 4.*mayday.declared"))
    trainer.press("Line 4")
    trainer.look()
    trainer.page.keyboard.type("    when: mayday.declared")
    trainer.page.reload()
    expect(trainer.panel("Check")).to_contain_text(re.compile("It is valid.*1 warning.*Line 6"))
    trainer.submit("Try it", {}, "Play")
    expect(trainer.panel("Scorecard")).to_contain_text(MARKUP)
    assert "greet" not in metro.ok("GET", f"{metro.open().path}/profile")["rules"]
    trainer.submit("Save", {}, "Save")

    assert metro.ok("GET", f"{metro.open().path}/profile")["rules"]["greet"]["task"] == MARKUP


def test_a_real_mayday_stops_a_drills_script(metro, desk, tmp_path):
    steps = [
        f"  - {{at: {at}, type: unit.checked_in, data: {{unit: {unit}}}}}" for at, unit in [("0s", "E1"), ("1h", "E2")]
    ]
    (tmp_path / "own.yaml").write_text("\n".join([f'title: "{MARKUP}"', "profile: defaults", "steps:", *steps]))
    trainer = desk(metro.with_roles("trainer"), "/console#/drills")
    trainer.submit("Run a drill", {"Or a scenario file": tmp_path / "own.yaml"}, "Next")
    trainer.submit(None, {"Plays E1": "E1"}, "Start the drill")
    (drill,) = soon(lambda: metro.ok("GET", "/v1/incidents", params={"unit": "E1"})["incidents"])
    path = f"/v1/incidents/{drill['incident']}"

    metro.ok("POST", f"{path}/maydays", {"unit": "E1", "real": True})
    trainer.press("Next step now")

    expect(trainer.view).to_contain_text("A REAL MAYDAY has ended the drill")
    expect(trainer.panel(MARKUP)).to_contain_text("The script has ended")
    assert [crew["unit"] for crew in metro.ok("GET", path)["units"]] == [f"{metro.agency}:E1"]


def test_command_refers_and_flags_from_the_board_and_peer_support_erases(metro, desk, tablet):
    fire, peer = working_fire(metro), metro.with_roles("cisd")
    chief = tablet(metro.with_roles("command"), f"command/{fire.id}")

    for label in ("Orders", "Refer someone", "Refer"):
        chief.tap(label)
    expect(chief.sheet).to_contain_text("Not sent: choose someone")
    chief.pick("Birch of E1")
    chief.write("Someone who is not listed", "Zoë O'Hara / B shift")
    chief.tap("Refer")
    expect(chief.sheet).to_contain_text("Peer support has the referral")
    for label in ("Cancel", "Orders", "Flag this incident", "A child died"):
        chief.tap(label)
    expect(chief.sheet).to_contain_text("Peer support has the referral")

    assert "Zo" not in chief.page.evaluate("JSON.stringify(localStorage)")
    support = desk(peer)
    support.follow("An officer referred them")
    expect(support.panel("People").get_by_role("row")).to_have_text(
        [re.compile(one) for one in ("Who", "Birch", "Zoë")]
    )
    support.submit("Erase", {}, "Erase")
    expect(support.panel("Newest first").get_by_role("link")).to_have_text(["A child died"])


def test_the_api_reference_loads_nothing_from_the_internet(server, desk):
    page = desk(server.admin, "/docs", signed_in=False).page

    expect(page.get_by_text("/v1/maydays", exact=True).first).to_be_visible()


def test_adding_a_group_again_takes_no_role_from_it(metro, desk):
    admin = desk(metro, "/console#/people")
    admin.submit("Add a group", {"Group": "chiefs", "Command": True}, "Save")

    admin.press("Add a group")
    admin.fill({"Group": "chiefs", "Dispatcher": True})
    admin.press("Save")

    expect(admin.dialog).to_contain_text("chiefs has roles already")
    assert metro.ok("GET", f"/v1/agencies/{metro.agency}/groups")["groups"] == [
        {"group": "chiefs", "roles": ["command"]}
    ]


def test_a_webhook_left_at_its_defaults_hears_that_a_request_is_withdrawn(metro, desk):
    admin = desk(metro, "/console#/webhooks")

    admin.submit("Add a webhook", {"Name": "CAD", "URL": "http://127.0.0.1:9/hook"}, "Add")

    (subscription,) = metro.ok("GET", "/v1/notifications/subscriptions")["subscriptions"]
    assert {"resources.requested", "request.withdrawn"} <= set(subscription["types"])
