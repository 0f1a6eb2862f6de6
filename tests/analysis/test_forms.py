"""ICS 211, ICS 214 and the exposure list."""

import csv
import io
from datetime import UTC, datetime, timedelta

from pypdf import PdfReader


def text_of(pdf):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(pdf)).pages).split())


def test_the_check_in_list_has_each_unit_with_its_time_and_first_assignment(worked):
    text = text_of(worked.api.get(f"{worked.path}/forms/ics-211").content)

    assert "metro engine E1 Alder, Birch, Cedar 31 March 2026, 22:03:00 EDT – 3 fire attack" in text
    assert "county – E7" in text


def test_the_activity_log_is_commands_or_one_units_and_leaves_out_what_was_in_error(worked):
    route = f"{worked.path}/forms/ics-214"

    commands, units = (text_of(worked.api.get(route, params=params).content) for params in ({}, {"unit": "l1"}))

    assert "BC1 Command" in commands and "22:11:08 Command acknowledges mayday 1" in commands
    assert "R1 deploys as RIT" in commands and "L1 deploys as RIT" not in commands
    assert "L1 is assigned overhaul" in units and "MAYDAY 1" in units and "R1 is assigned" not in units
    assert worked.api.get(route, params={"unit": "E99"}).status_code == 404


def test_exposure_lists_each_members_time_inside(worked):
    rows = csv.DictReader(worked.api.get("/v1/analytics/exposure?format=csv").text.splitlines())

    found = [(row["name"], row["incident"], row["entries"], row["minutes_inside"]) for row in rows]

    assert found == [(name, "metro:26-7", "1", "14.5") for name in ("Alder", "Birch", "Cedar")]


def test_exposure_counts_an_open_incident_up_to_now_and_a_guest_sees_only_its_own(server, metro):
    county, began = server.admin.enrol(), (datetime.now(UTC) - timedelta(minutes=10)).isoformat()
    fire = metro.open(occurred_at=began)
    for unit, name in (("E1", "=Alder"), (f"{county.agency}:E7", "Elm")):
        reports = [
            {
                "type": "unit.checked_in",
                "occurred_at": began,
                "data": {"unit": unit, "members": [{"id": 7, "name": name}]},
            },
            {"type": "unit.assigned", "occurred_at": began, "data": {"unit": unit, "assignment": "search"}},
        ]
        metro.ok("POST", f"{fire.path}/events", reports)

    hosts, guests = (api.ok("GET", "/v1/analytics/exposure")["rows"] for api in (metro, county))

    assert sorted(row["name"] for row in hosts) == ["=Alder", "Elm"]
    assert [(row["name"], row["incident_is_open"], row["seconds_inside"] >= 600) for row in guests] == [
        ("Elm", True, True)
    ]
    assert ",=Alder" not in metro.get("/v1/analytics/exposure?format=csv").text
    assert server.admin.enrol().ok("GET", "/v1/analytics/exposure")["rows"] == []
