from pathlib import Path

import pytest

EXAMPLE = (Path(__file__).parents[2] / "examples/cad-export.csv").read_text(encoding="utf-8")
BY_UNIT = "Incident,Unit,Dispatched,On Scene,Cleared\n"
BY_INCIDENT = "incident_num;incident_date;Unit_Dispatch_Times;Unit_Arrive_Times;Unit_Clear_Times\n"


def test_the_example_loads_as_three_closed_histories(dry_run):
    done = dry_run(EXAMPLE)

    assert done.status == 0
    assert "3 incidents, 8 unit responses (1 never on scene), 0 bad rows" in done.err
    assert done.reports[0] == {
        "incident": "25-0311",
        "type": "incident.opened",
        "occurred_at": "2025-03-14T07:10:04Z",
        "data": {"history": True, "type": "Structure Fire", "address": "418 Alder St, Apt 2"},
    }
    assert done.reports[1]["data"] == {"unit": "BC1", "count": 1}
    assert done.reports[-1]["data"] == {"confirmed": True}
    assert done.of("007")[1] == ("checked_in", "2025-03-15T05:08:26Z")


def test_the_order_of_rows_changes_nothing(dry_run):
    header, *rows = EXAMPLE.splitlines()

    assert dry_run("\n".join([header, *reversed(rows)])).out == dry_run(EXAMPLE).out


@pytest.mark.parametrize(
    "written",
    [
        "2025-03-14 14:30:00",
        "2025-03-14T14:30:00.000",
        "2025-03-14T19:30:00Z",
        "2025-03-14T15:30:00-04:00",
        "2025/03/14 19:30:00+00",
        "3/14/25 2:30 PM",
        "03/14/2025 1430",
        "14.03.2025 14:30",
        "14-Mar-25 14:30",
        "14MAR2025:14:30:00",
        "2025 Mar 14 02:30:00 PM",
        "Friday, March 14th, 2025 at 2:30 p.m.",
        "20250314143000",
        "45730.6041666667",
        "1741980600000",
        "031420251430",
        "3142025143000",
        "14-MAR-25 02.30.00.000000000 PM",
        "2025-03-14-14.30.00.000000",
        "Mar 14 2025  2:30:00:000PM",
        "Fri Mar 14 15:30:00 EDT 2025",
        "03/14/2025 1430 hrs",
        "03/14/2025 12:30 PM PDT",
        "03/14/2025 13:30 CST",
        "03/14/2025 15:30 (ET)",
        "2025-03-14 14:30:00 GMT-5",
        "2025-03-14 15:30:00 America/New_York",
    ],
)
def test_a_time_is_read_however_it_is_spelled(dry_run, written):
    assert dry_run(f'{BY_UNIT}1,E1,"{written}",,\n').of("E1") == [("dispatched", "2025-03-14T19:30:00Z")]


def test_a_day_that_could_be_the_month_stops_the_import_until_it_is_settled(dry_run):
    export = f"{BY_UNIT}1,E1,01/02/2025 10:00,,\n"

    stopped = dry_run(export)

    assert (stopped.status, stopped.out) == (2, "")
    assert "line 2" in stopped.err and "--day-first or --month-first" in stopped.err
    assert dry_run(export, "--day-first").of("E1")[0][1] == "2025-02-01T16:00:00Z"
    assert dry_run(export, "--month-first").of("E1")[0][1] == "2025-01-02T16:00:00Z"
    assert dry_run(export + "2,E2,13/02/2025 10:00,,\n").of("E1")[0][1] == "2025-02-01T16:00:00Z"
    assert dry_run(export + "2,E2,13/45/2025 10:00,,\n").status == 2
    assert dry_run(export + "2,E2,13/02/2025 10:00,,\n3,E3,02/13/2025 10:00,,\n").status == 2


def test_times_without_a_date_run_past_midnight(dry_run):
    done = dry_run(f"{BY_INCIDENT}7;6/20/24 12:00 AM;A1=00:05:00, E1=23:50:00;E1=00:02:00;E1=14:00:00\n")

    assert done.of("A1") == [("dispatched", "2024-06-21T05:05:00Z")]
    assert [at for _, at in done.of("E1")] == ["2024-06-21T04:50:00Z", "2024-06-21T05:02:00Z", "2024-06-21T19:00:00Z"]


def test_a_unit_sent_after_midnight_follows_the_rest_of_its_incident(dry_run):
    done = dry_run("Run #,Unit,Alarm Date,Dispatch Time\n7,L1,2024-06-20,0005\n7,E1,2024-06-20,2350\n")

    assert done.of("L1") == [("dispatched", "2024-06-21T05:05:00Z")]


def test_a_relief_crew_sent_that_evening_stays_on_that_day(dry_run):
    done = dry_run(f"{BY_INCIDENT}7;2024-06-20;E1=06:00, E2=21:00;NULL;NULL\n")

    assert done.of("E1") + done.of("E2") == [
        ("dispatched", "2024-06-20T11:00:00Z"),
        ("dispatched", "2024-06-21T02:00:00Z"),
    ]


def test_an_arrival_logged_just_before_its_dispatch_is_noted_and_not_moved_a_day(dry_run):
    done = dry_run(f"{BY_INCIDENT}7;2024-06-20;E1=10:00:05;E1=10:00:00;NULL\n")

    assert done.of("E1")[0] == ("checked_in", "2024-06-20T15:00:00Z")
    assert done.status == 0 and "note on line 2" in done.err


@pytest.mark.parametrize(
    ("export", "times"),
    [
        (f"{BY_INCIDENT}7;2024-11-03;E1=01:40;E1=01:50;E1=01:10", ["06:40", "06:50", "07:10"]),
        (f"{BY_UNIT}7,E1,2024-11-03 01:40,2024-11-03 01:02,2024-11-03 01:45", ["06:40", "07:02", "07:45"]),
        (f"{BY_INCIDENT}7;2024-11-03;E1=01:55;E1=02:03;E1=02:30", ["07:55", "08:03", "08:30"]),
        (f"{BY_INCIDENT}7;2024-11-03;E1=00:55;E1=01:03;E1=02:30", ["05:55", "06:03", "08:30"]),
        (f"{BY_INCIDENT}7;2024-03-10;E1=01:55;E1=03:03;E1=03:30", ["07:55", "08:03", "08:30"]),
    ],
)
def test_an_incident_keeps_its_order_when_the_clocks_change(dry_run, export, times):
    assert [at[11:16] for _, at in dry_run(export).of("E1")] == times


def test_a_unit_dispatched_twice_is_one_response_with_each_of_its_stays(dry_run):
    done = dry_run(f"{BY_INCIDENT}7;2024-01-20;E1=01:00, E1=03:00;E1=01:10, E1=01:11, E1=03:10;E1=02:00, E1=04:00\n")

    assert [(stage, at[11:16]) for stage, at in done.of("E1")] == [
        ("dispatched", "07:00"),
        ("checked_in", "07:10"),
        ("checked_out", "08:00"),
        ("checked_in", "09:10"),
        ("checked_out", "10:00"),
    ]


def test_an_incident_with_no_units_is_still_an_incident(dry_run):
    done = dry_run(f"{BY_INCIDENT}7;2024-01-20;NULL;NULL;NULL\n8;2024-01-21;E1=10:00;NULL;NULL\n")

    assert [each["type"] for each in done.reports if each["incident"] == "7"] == ["incident.opened", "incident.closed"]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (",E2,2024-01-20 10:00,,", "the incident is empty"),
        ("2:3,E2,2024-01-20 10:00,,", "without ':'"),
        ("#REF!,E2,2024-01-20 10:00,,", "spreadsheet error"),
        ("2,E2/L2,2024-01-20 10:00,,", "is a list"),
        ("2,E2,2024-01-20 10:00,4,", "a time of day or a number of minutes"),
        ("2,E2,2024-01-20 12:50,1:02,", "AM or PM"),
        ("2,E2,2024-01-20 10:00 XST,,", "is not a date or time"),
        ("1.6E+07,E2,2024-01-20 10:00,,", "a spreadsheet has rounded"),
        ("2E+07,E2,2024-01-20 10:00,,", "a spreadsheet has rounded"),
        ("NaN,E2,2024-01-20 10:00,,", "the incident is empty"),
        ("2,,2024-01-20 10:00,,", "the unit is empty"),
        ('2,"E2, E3",2024-01-20 10:00,,', "is a list"),
        ("2,E2,,,", "has no dispatched"),
        ("2,E2,[red]soon,,", "dispatched '[red]soon' is not a date or time"),
        ("2,E2,2024-02-30 10:00,,", "is not a date or time"),
        ("2,E2,2024-01-20,,", "has no time of day"),
        ("2,E2,10:00,,", "--column date="),
        ("2,E2,1925-01-01 10:00,,", "too long ago"),
        ("2,E2,2999-01-20 10:00,,", "in the future"),
        ("2,E2,2024-01-20 10:00,,2024-01-20 09:00", "cleared 1:00:00 before it is dispatched"),
        ("2,E2,2024-01-20 10:00,,,more", "6 cells under a header of 5"),
        ('2,"E2,2024-01-20 10:00,,', "a quote is never closed"),
        ("1,E2,2025-01-20 10:00,,", "if the number is reused"),
    ],
)
def test_a_bad_row_is_named_by_line_and_cause_while_the_rest_loads(dry_run, row, cause):
    done = dry_run(f'{BY_UNIT}1,E1,2024-01-20 10:00,,\n\n{row}\n3,"E3",2024-01-20 10:00,,\n')

    (complaint,) = (line for line in done.err.splitlines() if line.startswith("line "))
    assert complaint.startswith("line 4: ") and cause in complaint
    assert done.status == 1
    assert [each["data"]["unit"] for each in done.reports if "unit" in each["data"]] == ["E1", "E3"]


def test_unusual_headers_are_asked_for_and_then_taken(dry_run):
    export = "Nightly report\nJob,Truck,Out\n1,e1,2024-01-20 10:00\n"
    columns = ["--column", "incident=JOB", "--column", "unit=Truck", "--column", "dispatched=out"]

    assert "--column incident=HEADER" in dry_run(export).err
    assert dry_run(export, *columns).of("E1") == [("dispatched", "2024-01-20T16:00:00Z")]


@pytest.mark.parametrize(
    ("export", "options", "cause"),
    [
        ("", [], "no table"),
        (BY_UNIT, [], "no rows"),
        ("Incident,Unit,Unit,Dispatched\n1,A,B,2024-01-20 10:00", [], "--column unit=HEADER"),
        ("Incident,Who,Dispatched\n1,E1,2024-01-20 10:00\n1,L1,2024-01-20 10:02", [], "no column for unit"),
        (EXAMPLE, ["--id", "{month}-{incident}"], "must hold {incident}"),
        (EXAMPLE, ["--sheet", "Jan"], "CSV has no sheets"),
        (EXAMPLE, ["--department", "7"], "--column department=HEADER"),
        (EXAMPLE, ["--column", "colour=Address"], "FIELD=HEADER"),
        (EXAMPLE, ["--column", "unit=Rig"], "'Unit ID'"),
        (EXAMPLE, ["--timezone", "Mars/Olympus"], "not a time zone"),
        (EXAMPLE, ["--day-first", "--month-first"], "not both"),
    ],
)
def test_what_cannot_be_read_at_all_exits_2_with_its_cause(dry_run, export, options, cause):
    done = dry_run(export, *options)

    assert (done.status, done.out) == (2, "")
    assert cause in done.err


def test_a_dry_run_with_no_zone_says_that_it_takes_utc(run):
    done = run(EXAMPLE, "--dry-run")

    assert "taken as UTC" in done.err
    assert done.reports[0]["occurred_at"] == "2025-03-14T02:10:04Z"
