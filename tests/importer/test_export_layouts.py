"""Exports as CADs and report writers lay them out."""

from datetime import date, time

import pytest

from tests.importer.workbooks import workbook

HEADER = "Incident,Unit,Dispatched,Arrived,Cleared\n"
DATED = "Incident,Unit,Date,Dispatched,Arrived,Cleared\n"
ROW = "1,E1,2025-03-14 08:10,2025-03-14 08:14,2025-03-14 09:02\n"
IN_UTC = "1,E1,2025-03-14 13:10,2025-03-14 13:14,2025-03-14 14:02\n"
OTHER = "2,L1,2025-03-14 10:00,,\n"


def times(done, unit="E1"):
    return [at[5:16] for _, at in done.of(unit)]


def incidents(done):
    return [report["incident"] for report in done.reports if report["type"] == "incident.opened"]


SAME_RESPONSE = {
    "a zone in every header": "Incident,Unit,Dispatch_UTC,ArrivedUTC,Cleared [UTC]\n" + IN_UTC,
    "a zone before each header": "Incident,Unit,UTC Dispatch,UTC Arrival,UTC Clear\n" + IN_UTC,
    "HHMM as decimals": DATED + "1,E1,3/14/25,810.0,814.0,902.0\n",
    "a zone in one header": "Incident,Unit,Dispatched (Zulu),Arrived,Cleared\n" + IN_UTC,
    "a zone in the title": "Central Fire: all times are UTC\n" + HEADER + IN_UTC,
    "a title that names no zone": "Eastern District response times\n" + HEADER + ROW,
    "a standard zone over summer times": DATED.replace("Dispatched", "Dispatched (EST)")
    + "1,E1,3/14/25,9:10,9:14,10:02",
    "a zone column": "TZ," + HEADER + "UTC," + IN_UTC,
    "local beside universal": "Dispatched (UTC)," + HEADER + "2025-03-14 13:10," + ROW,
    "HHMMSS without its zero": DATED + "1,E1,3/14/25,81000,81400,90200\n",
    "fractions of a day": DATED + "1,E1,45730,0.340277778,0.343055556,0.376388889\n",
    "a database's day zero": DATED + "1,E1,3/14/2025,12/30/1899 8:10,12/30/1899 8:14,12/30/1899 9:02\n",
    "a workbook's dates and times": workbook(
        {"S": [DATED.strip(), [1, "E1", date(2025, 3, 14), time(8, 10), time(8, 14), "09:02"]]}
    ),
    "a header of two rows": workbook(
        {
            "S": "Incident,Unit,Dispatch,,Arrival,,Clear\n,,Date,Time,Date,Time,Date,Time\n"
            "1,E1,3/14/25,8:10,3/14/25,8:14,3/14/25,9:02"
        },
        merged=["A1:A2", "B1:B2", "C1:D1", "E1:F1", "G1:H1"],
    ),
    "a report that was closed later": "Closed Date," + DATED + "3/20/25,1,E1,3/14/25,8:10,8:14,9:02\n",
    "a merged incident": workbook({"S": HEADER + "1,L1,2025-03-14 08:10\n" + ROW[1:]}, merged=["A2:A3"]),
    "an incident written once": DATED + "1,L1,3/14/25,8:10,,\n,E1,,8:10,8:14,9:02\n",
    "headings and totals": f"{HEADER}March 2025\n{ROW}Total,1,,,\nTotal incidents: 1\nPage 1 of 1\n(1 row affected)\n",
    "one unit under Units": HEADER.replace("Unit", "Units") + ROW,
    "a summary sheet": workbook({"Summary": "Month,Runs\nMarch,1", "Runs": HEADER + ROW}),
}


@pytest.mark.parametrize("layout", SAME_RESPONSE)
def test_a_response_reads_the_same_however_it_is_laid_out(dry_run, layout):
    done = dry_run(SAME_RESPONSE[layout])

    assert (done.status, times(done)) == (0, ["03-14T13:10", "03-14T13:14", "03-14T14:02"]), done.err


@pytest.mark.parametrize(
    "placeholder",
    ["0", "0000", "00:00", "12:00:00 AM", "1/1/1900", "1/0/1900 0:00",
     "1899-12-30 00:00", "12/31/1969 18:00", "0000-00-00 00:00:00",
     "0001-01-01T00:00:00", "9999-12-31 23:59:59", "2025-03-14 00:00:00", "  /  /     :  ", "Cancelled"],
)  # fmt: skip
def test_a_placeholder_is_no_time(dry_run, placeholder):
    done = dry_run(f"{HEADER}1,E1,2025-03-14 08:10,{placeholder},2025-03-14 08:12\n")

    assert (done.status, [stage for stage, _ in done.of("E1")]) == (0, ["dispatched", "checked_out"]), done.err


@pytest.mark.parametrize(
    ("clocks", "expected"),
    [
        ("23:55,00:00,00:30", ["03-15T04:55", "03-15T05:00", "03-15T05:30"]),
        ("22:55,23:00,00:00", ["03-15T03:55", "03-15T04:00", "03-15T05:00"]),
        ("00:00,00:05,00:30", ["03-14T05:00", "03-14T05:05", "03-14T05:30"]),
        ("24:00,00:05,", ["03-15T05:00", "03-15T05:05"]),
        ("23:55,00:00,23:57", ["03-15T04:55", "03-15T04:57"]),
        ("23:55,00:00,00:00", ["03-15T04:55"]),
        ("00:00,14:00,", ["03-14T19:00"]),
    ],
)
def test_a_true_midnight_is_told_from_a_placeholder(dry_run, clocks, expected):
    assert times(dry_run(f"{DATED}1,E1,3/14/25,{clocks}\n")) == expected


def test_a_duration_is_not_read_as_a_time_of_day(dry_run):
    done = dry_run("Incident,Unit,Dispatched,Time In Service\n1,E1,3/14/25 14:10,00:32:07\n")

    assert times(done) == ["03-14T19:10"] and "it seems to hold durations" in done.err


@pytest.mark.parametrize("field", ["on_scene", "on-scene", "On Scene"])
def test_a_chosen_column_is_read_however_its_field_is_spelled(dry_run, field):
    export = "Incident,Unit,Dispatched,Time On Scene\n1,E1,3/14/25 14:10,14:16\n"

    assert times(dry_run(export, "--column", f"{field}=Time On Scene")) == ["03-14T19:10", "03-14T19:16"]


def test_a_headers_zone_is_not_passed_over_because_it_is_unknown(dry_run):
    export = "Incident,Unit,Dispatched (AWST)\n1,E1,3/14/25 14:10\n"

    assert dry_run(export).status == 2
    assert times(dry_run(export, "--timezone", "Australia/Perth")) == ["03-14T06:10"]


def test_a_dispatch_follows_a_call_that_came_before_midnight(dry_run):
    assert times(dry_run("Incident,Unit,Date,Call Time,Dispatched\n1,E1,3/14/25,23:59,00:01\n")) == ["03-15T05:01"]


@pytest.mark.parametrize("written", ["25-03-14", "25/03/14", "25.03.14"])
def test_a_year_that_could_come_first_is_asked_about(dry_run, written):
    export = f"{HEADER}1,E1,{written} 08:10,,\n"

    assert "--year-first" in dry_run(export).err
    assert dry_run(export, "--year-first").of("E1")[0][1] == "2025-03-14T13:10:00Z"
    assert dry_run(export, "--day-first").of("E1")[0][1] == "2014-03-25T13:10:00Z"


def test_what_was_used_and_ignored_is_named_and_options_change_it(dry_run):
    file = workbook({"Notes": "Ask,Ann", "Mar": f"Box,{HEADER}7,{ROW}7,{OTHER}"}, hidden_rows=[3])

    done = dry_run(file)

    assert incidents(done) == ["1"]
    assert "used 1 row under the header on line 1 of sheet 'Mar'" in done.err
    assert "ignored columns: 'Box'" in done.err and "ignored sheet 'Notes': no column for incident" in done.err
    assert "ignored line 3 of sheet 'Mar': hidden" in done.err
    assert incidents(dry_run(file, "--hidden-rows", "--sheet", "mar")) == ["1", "2"]
    assert dry_run(file, "--sheet", "Notes").status == 2


def test_a_row_without_an_incident_does_not_join_an_unrelated_one(dry_run):
    done = dry_run(HEADER + ROW + ",L1,2025-03-14 15:00,,\n")

    assert (done.status, done.of("L1")) == (1, [])


@pytest.mark.parametrize(
    ("export", "span"),
    [
        ("Incident,Alarm Date,Alarm Time,Arrival,Cleared\n1,3/14/25,8:10,8:14,9:02", ["13:10", "14:02"]),
        ("Incident,Alarm Date,Type\n1,3/14/25,Fire", ["05:00", "05:00"]),
        ("Incident,Date,Time,Type,Units\n1,3/14/25,8:10,Fire,3", ["13:10", "13:10"]),
    ],
)
def test_an_export_with_no_unit_column_loads_its_incidents(dry_run, export, span):
    done = dry_run(export)

    assert [(one["type"], one["occurred_at"][11:16]) for one in done.reports] == [
        ("incident.opened", span[0]),
        ("incident.closed", span[1]),
    ]
    assert done.status == 0 and "no column for unit" in done.err


def test_units_that_share_a_row_are_dispatched_but_not_given_its_arrival(dry_run):
    done = dry_run(HEADER.replace("Unit", "Units") + ROW.replace("E1", '"E1, L1"'))

    assert done.of("E1") == done.of("L1") == [("dispatched", "2025-03-14T13:10:00Z")]


REUSED = "FDID,Incident,Unit,Address,Dispatched\n7,1,E1,{},2024-12-20 08:10\n{}\n"


@pytest.mark.parametrize(
    ("address", "second", "id_format", "apart"),
    [
        ("Elm St", "7,1,E1,Elm St,2025-12-20 08:10", "{year}-{incident}", ["2024-1", "2025-1"]),
        ("", "7,1,L1,,2025-01-02 08:10", "{year}-{incident}", ["2024-1", "2025-1"]),
        ("", "7,1,E1,,2024-12-21 06:00", "{date}-{incident}", ["20241220-1", "20241221-1"]),
        ("Elm St", "8,1,L1,Oak St,2024-12-20 08:15", "{department}-{incident}", ["7-1", "8-1"]),
    ],
)
def test_a_reused_run_number_is_a_clash_until_the_ids_differ(dry_run, address, second, id_format, apart):
    export = REUSED.format(address, second)

    done = dry_run(export)

    assert (done.status, len(done.reports)) == (1, 3)
    assert "line 3: incident 1 is also on line 2" in done.err
    assert incidents(dry_run(export, "--id", id_format)) == apart


@pytest.mark.parametrize("second", ["8,1,L1,ELM ST.,2024-12-20 08:15", "7,1,L1,Elm St,2025-01-02 08:10"])
def test_mutual_aid_and_a_later_visit_are_the_same_incident(dry_run, second):
    done = dry_run(REUSED.format("Elm St", second), "--id", "{year}-{incident}")

    assert (done.status, incidents(done)) == (0, ["2024-1"])


def test_one_department_can_be_taken_from_a_shared_export(dry_run):
    done = dry_run(REUSED.format("", "8,1,L1,,2024-12-20 08:15"), "--department", "8")

    assert (done.status, times(done), times(done, "L1")) == (0, [], ["12-20T14:15"])


def test_next_years_file_does_not_lengthen_this_years_incident(run, metro):
    def load(export, *options):
        return run(HEADER + export, "--url", metro.url, "--key", metro.key, *options)

    assert load(ROW.replace("2025", "2024").replace("E1", "M12/2")).status == 0
    assert load("1,L1,2024-03-14 08:09,,2024-03-14 08:30\n").status == 0
    before = metro.ok("GET", "/v1/incidents/1/timeline")

    done = load(ROW)

    assert done.status == 1 and "clashes with one that was imported before" in done.err
    assert metro.ok("GET", "/v1/incidents/1/timeline") == before
    assert load(ROW, "--id", "{year}-{incident}").status == 0
