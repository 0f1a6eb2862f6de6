import re

from playwright.sync_api import expect

from tests.board.tablet import working_fire
from tests.harness import Server, soon

MARKUP = "<img src=x onerror=alert(1)><b>Birch</b>"
SKIP_THE_PAUSES = """async () => {
    const { load, save } = await import("/board/shared/storage.js");
    setInterval(() => load("drill")?.at && save("drill", { ...load("drill"), at: 0 }), 50);
}"""


def test_a_whole_mayday_is_run_by_clicks_while_a_second_window_follows(server, tablet):
    metro = server.admin.enrol(channels=["BOARD2"])
    fire = working_fire(metro)
    chief, aide = (tablet(api, f"command/{fire.id}") for api in (metro, metro.with_roles("analyst")))

    chief.check_in("l1", 4)
    chief.open_crew("L1")
    chief.pick("Roof")
    chief.tap("Ventilation")
    expect(aide.crew("L1")).to_contain_text("L1×4RoofVentilationIN 0:")

    chief.hold_mayday()
    expect(aide.maydays).to_contain_text("NOT ACKNOWLEDGED")
    expect(aide.panel("Checklist").locator("li").first).to_contain_text("Acknowledge the mayday")
    expect(aide.panel("Read out")).to_contain_text("Now turn on your PASS.")
    expect(aide.view.get_by_role("button")).to_have_count(0)
    chief.tap("Acknowledge")
    chief.pick("E1")
    chief.pick("Birch")
    chief.write("Location", "basement")
    chief.tap("Save")
    expect(aide.maydays).to_contain_text(re.compile("acknowledged.*Birch of E1.*basement.*division 2"))

    chief.tap("Send RIT")
    chief.tap("Send R1")
    chief.tap("Orders")
    chief.tap("Move channel")
    chief.tap("Move")
    expect(aide.top).to_contain_text("Working onBOARD2Mayday onTAC1")
    chief.tap("PAR")
    chief.tap("Count…", chief.crew("E1"))
    chief.tap("2")
    for unit in ("L1", "R1"):
        chief.tap("All 4", chief.crew(unit))
    assert fire.wait_for("par.completed")["data"]["unanswered"] == []
    expect(chief.panel("Last roll call")).to_contain_text("PAR 1: ⚠ NOT all accounted for")

    chief.tap("End…")
    chief.pick("Rescued")
    chief.tap("End the mayday")
    expect(aide.panel("Ended maydays")).to_contain_text("Birch of E1 · rescued")
    expect(aide.maydays).to_have_count(0)
    chief.tap("All clear")
    chief.tap("Ask dispatch")
    fire.wait_for("broadcast.requested", kind="all_clear")

    aide.page.get_by_role("link", name="Review").click()
    moments = list(dict.fromkeys(event["occurred_at"] for event in fire.timeline()))
    aide.page.get_by_role("slider").fill(str(moments.index(fire.wait_for("rit.deployed")["occurred_at"])))
    expect(aide.maydays).to_contain_text("RITR1 · sent in")
    aide.page.get_by_role("slider").fill("0")
    expect(aide.view).to_contain_text("No crew has checked in.")
    with aide.page.expect_download() as saved:
        aide.tap("Analysis PDF")
    assert saved.value.path().read_bytes().startswith(b"%PDF")


def test_a_stray_touch_records_nothing_and_a_bounce_ticks_one_task(metro, tablet):
    fire = working_fire(metro)
    chief = tablet(metro, f"command/{fire.id}")

    chief.page.locator(".call").dblclick()
    chief.tap("Cancel")
    chief.page.locator(".call").press("Enter")
    chief.tap("RECORD MAYDAY")
    chief.tap("Cancel")
    chief.tap("Acknowledge", chief.panel("Checklist"))
    first = chief.panel("Checklist").locator("li").first
    expect(first).to_contain_text("Announce the mayday")
    chief.tap("Done", first)
    expect(first).to_contain_text("Meet the RIT")
    first.get_by_role("button", name="Done", exact=True).dispatch_event("click", {"detail": 2})

    chief.check_in("E9", 2)
    expect(chief.crew("E9")).to_be_attached()
    assert len(fire.board()["maydays"]) == 1
    ticked = [event["data"]["task"] for event in fire.timeline(type="task.completed") if event["source"] != "dispatch"]
    assert ticked == ["acknowledge", "announce_mayday"]


def test_a_division_answers_a_par_at_one_tap_and_a_short_crew_is_flagged(metro, tablet):
    fire = working_fire(metro)
    fire.report("unit.checked_in", unit="E2", count=4)
    fire.report("unit.assigned", unit="E2", assignment="search", division="2")
    chief = tablet(metro, f"command/{fire.id}")

    chief.tap("PAR")
    chief.tap("Div 2: all 7")
    expect(chief.crew("E2")).to_contain_text("✓ PAR")
    chief.open_crew("R1")
    chief.tap("PAR answer")
    chief.tap("3")

    expect(chief.crew("R1")).to_contain_text("1 IN DOUBT")
    expect(chief.panel("In doubt")).to_contain_text("R1 counted 1 short")
    assert fire.wait_for("par.completed")["data"]["all_accounted"] is False


def test_maydays_stay_apart_and_markup_stays_text_on_a_phone(metro, tablet):
    fire = working_fire(metro, address=MARKUP)
    fire.report("mayday.declared", unit="E1", member=101)
    fire.report("mayday.declared", unit="R1", name=MARKUP, location=MARKUP + "W" * 200)
    chief = tablet(metro, f"command/{fire.id}", size=(390, 844))

    expect(chief.maydays.locator("h2")).to_have_text(["Alder of E1", f"{MARKUP} of R1"])
    assert chief.view.evaluate("view => view.scrollWidth <= view.clientWidth")
    chief.tap("Acknowledge", chief.page.get_by_role("article", name="Mayday 2"))
    assert fire.wait_for("mayday.acknowledged")["data"]["mayday"] == 2
    fire.report("mayday.terminated", mayday=1, outcome="self_rescued")
    expect(chief.maydays).to_have_count(1)
    expect(chief.panel("Checklist")).not_to_contain_text("Alder of E1")

    metro.ok("POST", "/v1/maydays", {"unit": "E77"})
    expect(chief.top).to_contain_text("MAYDAY, MAYBE OURS: E77")
    for view in (f"review/{fire.id}", "dispatch", "incidents", f"command/{fire.id}"):
        chief.page.goto(f"{metro.url}/board#/{view}")
        expect(chief.view).to_contain_text(MARKUP)
        expect(chief.page.locator("img, b:text-is('Birch')")).to_have_count(0)


def test_dispatch_sees_maydays_first_and_turns_a_button_into_one(metro, tablet):
    fire = working_fire(metro, id="OLDER")
    metro.open(id="NEWER")
    desk = tablet(metro.with_roles("dispatcher"), "dispatch")
    expect(desk.page.locator(".desk").first).to_contain_text("NEWER")

    fire.report("emergency_button.pressed", radio=7102)
    expect(desk.page.locator(".desk").first).to_contain_text(re.compile("EMERGENCY BUTTON 1.*Birch of E1"))
    desk.tap("Hush")
    desk.tap("No answer")
    expect(desk.view).to_contain_text("unit NOT REACHED")
    desk.tap("Declare mayday")

    expect(desk.maydays).to_contain_text("emergency button")
    expect(desk.page.get_by_role("button", name="Hush")).to_be_visible()
    expect(desk.panel("Broadcast")).to_contain_text("Mayday for Birch of E1")
    desk.tap("Done", desk.panel("Tasks").locator("li", has_text="how many people"))
    assert fire.wait_for("task.completed", task="report_personnel_count")["source"] == "dispatch"

    desk.hold_mayday()
    desk.tap("Not known")
    soon(lambda: [one for one in metro.ok("GET", "/v1/incidents")["incidents"] if one["unplaced"]])


def test_a_new_user_gets_from_the_admin_key_to_a_drill_that_can_turn_real(databases, tmp_path, tablet):
    with Server(tmp_path / "log", database_url=databases()) as fresh:
        user = tablet(fresh.admin, signed_in=False)
        user.sign_in("not the key")
        expect(user.view).to_contain_text("this key is not known")
        user.sign_in(f"export FIREGROUND_KEY={fresh.admin.key}")
        user.write("Name", "Côte Fire & Rescue")
        user.pick("Who, where, what mayday procedure")
        user.tap("Start the practice drill")

        expect(user.crew("E1")).to_be_visible()
        expect(user.top).to_contain_text("DRILL · not a real incident")
        user.page.evaluate(SKIP_THE_PAUSES)
        expect(user.maydays).to_contain_text(re.compile("DRILL MAYDAY 1.*Birch of E1.*The three Ws"))
        user.tap("Report it as real…")
        user.tap("Yes, it is REAL")
        expect(user.top).not_to_contain_text("not a real incident")
        (incident,) = fresh.admin.ok("GET", "/v1/incidents")["incidents"]
        assert (incident["agency"], incident["mode"], incident["personnel"]) == ("cote-fire-rescue", "live", 15)
        user.page.close()
    assert fresh.faults() == []
