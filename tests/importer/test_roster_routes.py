import psycopg
import pytest

from tests.harness import CREW
from tests.importer.workbooks import workbook

SHIFTS = "Shift,Unit,Member,Name\nA,E1,101,Alder\nB,E1,201,Birch\n"
ENGINE = {"crews": [{"unit": "E1", "members": CREW}]}


@pytest.fixture
def path(metro):
    return f"/v1/agencies/{metro.agency}/roster"


@pytest.fixture
def stored_events(server, metro):
    def count():
        with psycopg.connect(server.database_url) as database:
            query = "SELECT count(*) FROM accountability.feed WHERE stream = %s"
            return database.execute(query, [f"@roster:{metro.agency}"]).fetchone()[0]

    return count


def test_a_roster_that_changes_nothing_stores_no_event(metro, path, stored_events):
    ladder = {"crews": [{"unit": "L1", "members": [{"id": 201}]}]}
    requests = [("PUT", ENGINE), ("PUT", ENGINE), ("PATCH", ladder), ("PATCH", ENGINE), ("PUT", ENGINE)]

    changed = [metro.ok(method, path, body)["changed"] for method, body in requests]

    assert changed == [True, False, True, False, True]
    assert stored_events() == 3


def test_the_roster_that_is_served_can_be_sent_back(metro, path):
    metro.ok("PUT", path, content="Unit,Member,Name\nE1,101,Alder\nBR1,101,Alder\nL1,,Vacant\n")

    assert metro.ok("PUT", path, metro.ok("GET", path))["changed"] is False


def test_a_dry_run_says_what_was_used_and_ignored_and_stores_nothing(metro, path, stored_events):
    station = "Daily roster\nUnit,Member,Name,Phone\nE1,101,Alder,555\nE1,,VACANT\nE1,102,Birch\nBR1,101,Alder"
    file = workbook({"Notes": "", "Station 1": station}, hidden_rows=[5])

    tried = metro.ok("PUT", path, content=file, params={"dry_run": True})

    fields = {"Unit": "unit", "Member": "member", "Name": "name", "Phone": None}
    columns = [{"header": header, "field": field} for header, field in fields.items()]
    assert tried["file"]["tables"] == [{"sheet": "Station 1", "header_line": 2, "columns": columns, "rows_used": 2}]
    assert tried["file"]["ignored_sheets"] == [{"sheet": "Notes", "reason": "it is empty"}]
    assert [(row["line"], row["reason"], row["text"]) for row in tried["file"]["ignored_rows"]] == [
        (1, "above the header", "Daily roster"),
        (4, "a vacant seat", "E1, VACANT"),
        (5, "hidden", "E1, 102, Birch"),
    ]
    assert [note["line"] for note in tried["file"]["notes"]] == [6]
    assert (stored_events(), metro.ok("GET", path)) == (0, {"crews": []})
    assert metro.ok("PUT", path, content=file) == tried


def test_a_refusal_names_the_option_and_its_candidates(metro, path):
    problem = metro.put(path, content=SHIFTS).json()

    assert (problem["status"], problem["field"], problem["candidates"]) == (409, "shift", ["A", "B"])
    (crew,) = metro.ok("PUT", path, content=SHIFTS, params={"shift": "B"})["crews"]
    assert [member["name"] for member in crew["members"]] == ["Birch"]


@pytest.mark.parametrize("option", ["dry-run", "dryRun", "shift"])
def test_an_option_that_would_have_no_effect_is_refused(metro, path, stored_events, option):
    assert metro.put(path, json=ENGINE, params={option: "true"}).json()["field"] == option
    assert stored_events() == 0


def test_a_patch_empties_a_unit_whose_seats_are_all_vacant(metro, path):
    metro.ok("PUT", path, ENGINE)

    patched = metro.ok("PATCH", path, content="Unit,Member,Name\nE1,,Vacant\nL1,201,Elm\n")

    assert [crew["unit"] for crew in patched["crews"]] == [f"{metro.agency}:L1"]


def test_a_member_who_cross_staffs_is_counted_once_and_known_by_their_radio(metro, path):
    metro.ok("PUT", path, {"crews": [{"unit": unit, "members": CREW} for unit in ("E1", "BR1")]})

    pressed = metro.ok("POST", "/v1/dispatch/emergency-buttons", {"radio": 7101})["events"][0]
    fire = metro.open()
    fire.report("unit.checked_in", unit="BR1"), fire.report("unit.checked_in", unit="E1")

    assert (pressed["data"]["name"], pressed["data"]["unit"]) == ("Alder", None)
    assert fire.board()["personnel"] == 3


def test_a_cross_staffed_members_button_finds_the_fire_of_either_unit(metro, path):
    metro.ok("PUT", path, {"crews": [{"unit": unit, "members": CREW} for unit in ("E1", "BR1")]})
    fire = metro.open()
    fire.report("unit.checked_in", unit="BR1", count=2)

    assert metro.ok("POST", "/v1/dispatch/emergency-buttons", {"radio": 7101})["events"][0]["incident"] == fire.id


def test_one_id_for_two_people_is_refused(metro, path):
    crews = [{"unit": unit, "members": [{"id": 1, "name": name}]} for unit, name in (("E1", "Alder"), ("E2", "Elm"))]

    assert "is both Alder and Elm" in metro.put(path, json={"crews": crews}).json()["detail"]
