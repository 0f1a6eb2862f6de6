"""Command's board on a 1024 by 768 tablet: what is in sight, what stays put, and what can be undone."""

import re

import pytest
from playwright.sync_api import expect

from tests.board.tablet import TABLET, working_fire
from tests.harness import soon

# `skip` moves the page's clock on without the wait, and gives it the keep-alive that the feed sends every 4 s.
QUIET_FEED = """{
    const [realNow, realFetch] = [Date.now, fetch];
    let skipped = 0, feed;
    Date.now = () => realNow() + skipped;
    window.keepAlive = (stalled) => feed.enqueue(new TextEncoder().encode(`: alive ${JSON.stringify(stalled)}\\n\\n`));
    window.fetch = async (path, options) => path === "/v1/feed/stream"
        ? new Response(new ReadableStream({ start(controller) { feed = controller; keepAlive([]); } }))
        : realFetch(path, options);
    window.skip = async (seconds) => {
        for (let step = 0; step < seconds / 4; step++) {
            skipped += 4000;
            keepAlive([]);
            await new Promise((resolve) => setTimeout(resolve, 100));
        }
    };
}"""


def test_twelve_crews_the_mayday_and_three_steps_are_in_sight_and_nothing_moves(metro, tablet):
    fire = working_fire(metro)
    for number in range(2, 12):
        fire.report("unit.checked_in", unit=f"E{number}", count=3)
        fire.report("unit.assigned", unit=f"E{number}", assignment="search", division="1")
    chief = tablet(metro.with_roles("command"), f"command/{fire.id}", size=TABLET)
    crews = chief.page.locator(".crew")
    expect(crews).to_have_count(12)
    places = [crew.bounding_box() for crew in crews.all()]

    fire.report("mayday.declared", unit="E1", member=102, location="basement")
    fire.report("unit.assigned", unit="E7", assignment="rehab")
    chief.tap("PAR")
    expect(chief.crew("E7")).to_contain_text("All 3")

    assert [crew.bounding_box() for crew in crews.all()] == places
    expect(chief.crew("E1")).to_have_class(re.compile("down"))
    steps = chief.panel("Checklist").locator("> ol > li")
    expect(steps).to_have_count(3)
    for part in [*crews.all(), chief.maydays, *steps.all()]:
        expect(part).to_be_in_viewport(ratio=0.99)
    buttons = chief.maydays.get_by_role("button")
    assert min(button.bounding_box()["height"] for button in buttons.all()) >= 64

    fire.report("mayday.declared", unit="E2")
    second = chief.page.get_by_role("article", name="Mayday 2")
    expect(second).to_be_in_viewport(ratio=0.99)
    places = [button.bounding_box() for button in buttons.all()]
    chief.tap("Acknowledge", second)
    fire.report("mayday.updated", mayday=1, needs="a ladder and a line " * 20)
    expect(second).not_to_contain_text("NOT ACKNOWLEDGED")
    expect(chief.maydays.first).to_contain_text("a ladder")
    assert [button.bounding_box() for button in buttons.all()] == places


def test_a_tap_that_is_on_its_way_does_not_land_on_a_button_that_has_just_appeared(metro, tablet):
    fire = working_fire(metro)
    chief = tablet(metro, f"command/{fire.id}", size=TABLET)
    takes_a_tap_when_drawn = """() => { window.takesTap = new Promise((resolve) => new MutationObserver(() => {
        const button = document.querySelector(".mayday button");
        if (button) resolve(getComputedStyle(button).pointerEvents !== "none");
    }).observe(document.body, { childList: true, subtree: true })); }"""
    chief.page.evaluate(takes_a_tap_when_drawn)

    fire.report("mayday.declared", unit="E1")

    assert chief.page.evaluate("window.takesTap") is False


def test_a_full_lunar_takes_six_taps_and_the_wrong_name_can_be_corrected(metro, tablet):
    fire = working_fire(metro)
    chief = tablet(metro, f"command/{fire.id}", size=TABLET)

    chief.open_crew("E1")
    chief.tap("Birch")
    chief.pick("Basement")
    chief.pick("1500")
    chief.pick("Ladder")
    chief.tap("Save")

    fire.wait_for("mayday.updated")
    (mayday,) = fire.board()["maydays"]
    lunar = [mayday[field] for field in ("location", "unit", "name", "assignment", "air_psi", "needs")]
    assert lunar == ["Basement", f"{metro.agency}:E1", "Birch", "fire attack", 1500, "a ladder"]

    expect(chief.maydays).to_contain_text("MAYDAY 1")
    chief.tap("LUNAR")
    chief.sheet.locator("summary").click()
    chief.pick("Cedar")
    chief.tap("Save")
    fire.wait_for("mayday.updated", member=f"{metro.agency}:103", name="Cedar", location="Basement")
    expect(chief.maydays.locator("h2")).to_have_text(["Cedar of E1"])


@pytest.mark.parametrize(("unit", "names"), [("E1", ["Alder", "Birch", "Cedar"]), ("R1", [None] * 4)])
def test_a_mayday_for_the_whole_crew_opens_one_for_each_person(metro, tablet, unit, names):
    fire = working_fire(metro)
    chief = tablet(metro, f"command/{fire.id}")

    chief.open_crew(unit)
    chief.tap(f"The whole crew of {len(names)}")

    expect(chief.maydays).to_have_count(len(names))
    assert [mayday["name"] for mayday in fire.board()["maydays"]] == names


def test_a_half_entered_lunar_outlasts_a_second_mayday_and_a_reload(metro, tablet):
    fire = working_fire(metro)
    chief = tablet(metro, f"command/{fire.id}")
    chief.hold_mayday()
    chief.pick("E1")
    chief.pick("Birch")
    chief.write("Location", "under the stairs")

    chief.hold_mayday()
    expect(chief.sheet.get_by_label("Location")).to_have_value("")
    chief.page.reload()
    chief.tap("LUNAR", chief.page.get_by_role("article", name="Mayday 1"))
    chief.tap("Save")

    fire.wait_for("mayday.updated", mayday=1, name="Birch", location="under the stairs")


def test_an_entry_is_undone_in_two_taps_even_without_a_link_but_a_mayday_is_not(metro, tablet, link):
    fire = working_fire(metro)
    inside_since = fire.board()["units"][0]["inside_since"]
    chief = tablet(metro, f"command/{fire.id}", link.url)

    for state in ("up", "cut"):
        link.become(state)
        chief.open_crew("E1")
        chief.tap("Rehab")
        expect(chief.crew("E1")).to_contain_text("Rehab")
        chief.tap("Undo…")
        chief.tap("Undo")
        expect(chief.crew("E1")).to_contain_text("Fire attack")
    link.become("up")

    soon(lambda: len(fire.timeline(type="report.withdrawn")) == 2)
    assert fire.board()["units"][0]["inside_since"] == inside_since
    chief.hold_mayday()
    chief.tap("Save")
    chief.tap("Undo…")
    expect(chief.sheet.locator("li").first).to_contain_text("Mayday declared")
    expect(chief.sheet.get_by_role("button")).to_have_text(["Cancel"])


def test_a_good_par_never_stands_alone_while_someone_is_inside_or_in_trouble(metro, tablet):
    fire = working_fire(metro)
    fire.report("evacuation.ordered")
    fire.report("par.started")
    for unit in ("E1", "R1"):
        fire.report("par.reported", unit=unit)
    chief = tablet(metro, f"command/{fire.id}")
    result = chief.panel("Last roll call")

    expect(result).to_contain_text("⚠ all answered · STILL INSIDE: E1")
    chief.open_crew("R1")
    chief.tap("Search")
    expect(chief.sheet).to_contain_text("Everyone has been ordered out.")
    chief.tap("Cancel")
    chief.tap("Out, all 3", chief.crew("E1"))
    expect(result).to_contain_text("✓ all accounted for")

    fire.report("mayday.declared", unit="R1")
    expect(result).to_contain_text("out of date")


def test_alerts_are_answered_from_the_strip_and_a_stray_mayday_is_moved_here(metro, tablet):
    fire = working_fire(metro)
    chief = tablet(metro.with_roles("command"), f"command/{fire.id}")

    fire.report("priority_traffic.declared", unit="E1", text="the floor is soft")
    chief.top.get_by_text("the floor is soft").click()
    chief.tap("Acknowledge")
    fire.wait_for("priority_traffic.acknowledged", unit=f"{metro.agency}:E1")

    stray = metro.ok("POST", "/v1/maydays", {"unit": "E77"})["events"][0]["incident"]
    chief.top.get_by_text("MAYBE OURS: E77").click()
    chief.tap("Ours: move it here")
    expect(chief.maydays).to_contain_text("E77")
    chief.tap("Acknowledge", chief.maydays)
    fire.wait_for("mayday.acknowledged")
    fire.report("mayday.declared", mayday=1)
    expect(chief.maydays).to_contain_text("CALLED AGAIN")
    chief.tap("Acknowledge", chief.maydays)
    expect(chief.maydays).not_to_contain_text("CALLED AGAIN")

    fire.report("mayday.terminated", outcome="rescued")
    chief.tap("Amend…")
    chief.tap("Injured")
    fire.wait_for("mayday.terminated", amends=True, injury="injured")
    chief.page.goto(f"{metro.url}/board#/command/{stray}")
    expect(chief.panel("Ended maydays")).to_contain_text("MOVED: the mayday goes on at another incident")


def test_without_a_link_the_board_goes_on_from_its_own_entries(metro, tablet, link):
    fire = working_fire(metro)
    chief = tablet(metro, f"command/{fire.id}", link.url)
    link.become("cut")

    chief.check_in("E9", 4)
    chief.open_crew("E9")
    chief.tap("RIT")
    chief.open_crew("E1")
    chief.tap("Birch")
    chief.tap("Save")
    expect(chief.top).to_contain_text("MAYDAY: Birch of E1")
    chief.tap("Send RIT")
    chief.tap("Send E9")
    chief.tap("Orders")
    chief.tap("Evacuate")
    chief.tap("Order everyone out")
    expect(chief.top).to_contain_text("EVACUATE. Still inside: E1, E9")
    chief.tap("Out, all 4", chief.crew("E9"))
    expect(chief.top).not_to_contain_text("Still inside: E1, E9")

    link.become("up")
    fire.wait_for("par.reported", unit=f"{metro.agency}:E9", out=True)
    assert fire.wait_for("rit.deployed")["data"]["maydays"] == [1]


@pytest.mark.parametrize("view", ["command/{}", "dispatch"])
def test_an_idle_page_asks_at_most_six_times_a_minute(metro, tablet, view):
    fire = working_fire(metro)
    user = tablet(metro, view.format(fire.id))
    user.page.add_init_script(QUIET_FEED)
    user.page.reload()
    expect(user.top).to_contain_text("● Live")
    user.page.wait_for_load_state("networkidle")
    asked = []
    user.page.on("request", lambda request: "/v1/" in request.url and asked.append(request.url))

    user.page.evaluate("skip(72)")

    soon(lambda: user.page.evaluate("true") and asked)
    expect(user.top).to_contain_text("● Live")
    assert len(asked) <= 6
    user.page.evaluate("keepAlive(['the dispatch service'])")
    expect(user.top).to_contain_text("Stalled: the dispatch service")


def test_a_link_that_goes_silent_shows_within_seven_seconds(metro, tablet, link):
    chief = tablet(metro, f"command/{working_fire(metro).id}", link.url)
    link.become("silent")

    # The page redraws twice a second, so its state must have changed by 6.5 s.
    state_after_the_wait = """async () => {
        const [{ linkStatus }, realNow] = [await import("/board/board/api/snapshot.js"), Date.now];
        Date.now = () => realNow() + 6500;
        return linkStatus().state;
    }"""
    assert chief.page.evaluate(state_after_the_wait) == "down"
    expect(chief.top).to_contain_text("NO LINK")


def test_a_request_shows_its_answer_and_a_mayday_shows_when_its_radio_was_last_heard(metro, tablet):
    fire = working_fire(metro)
    chief = tablet(metro, f"command/{fire.id}")

    fire.report("dispatch.requested", need="resources", resources={"engine": 2})
    expect(chief.panel("Requests")).to_contain_text("2 engineNO UNIT SENT YET")
    fire.report("unit.dispatched", unit="E7", kind="engine")
    expect(chief.panel("Requests")).to_contain_text("E7 on the way · still lacking 1 engine")

    heard = {"type": "radio.heard", "data": {"radio": "7102", "channel": "TAC1"}}
    metro.ok("POST", f"/v1/dispatch/incidents/{fire.id}/events", heard)
    fire.report("mayday.declared", member=102)
    expect(chief.maydays).to_contain_text(re.compile(r"last heard 0:\d\d ago on TAC1"))
