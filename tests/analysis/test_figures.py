"""The fire of worked.yaml, worked out by hand. It starts at 22:00 on 31 March, local time."""

import html
import io
import json
import re

import psycopg
import pytest
from pypdf import PdfReader

from tests.analysis.fires import WORKED
from tests.harness import fireground

TIMES = "seconds_since_arrival, seconds_to_acknowledge, seconds_to_rit, seconds_to_locate, seconds_to_end"
MAYDAYS = [
    # Called at 11:00, arrived at 3:00. Acknowledged at 11:08 as corrected; L1's deployment was in error, so R1's at
    # 11:50 counts; located at 15:15; ended at 19:00.
    (1, "rescued", 480, 8, 50, 255, 480),
    (2, "duplicate", 485, None, None, None, 155),
    # Called at 16:00, arrived at 4:00. Acknowledged at 16:18; ended at 17:00.
    (3, "self_rescued", 720, 18, None, None, 60),
]
# The SOP states no times, so nothing is late. Mayday 2 was a duplicate, and the crew of mayday 3 got out alone.
COMMAND = {
    "acknowledge": ["met", "not_needed", "met"],
    "announce_mayday": ["met", "not_needed"],
    "brief_rit": ["declined", "not_needed"],
    "deploy_rit": ["met", "not_needed", "not_needed"],
    "move_operations": ["met", "met"],
    "par": ["missed"],
    "reinforce_attack": ["met"],
    "expand_command": ["met"],
    "backup_rit": ["not_needed", "missed"],
    "announce_all_clear": ["unrecorded"],
}
DISPATCH = {"report_personnel_count": ["unrecorded"], "forward_information": ["met", "not_needed", "met"]}
ROWS = [
    "1. Birch of E1 collapse, basement 22:11:00 0:08 0:50 4:15 8:00 Rescued injured",
    "3. L1 lost 22:16:00 0:18 – – 1:00 Self rescued no injury",
    "1 22:07:55 2:55 0:45 4 All accounted for",
    "E1 engine 3 22:03:00 – 1 14:30 14:30",
    "L1 ladder 3 22:04:00 22:25:00 2 15:00 11:00",
    "Send the RIT for Birch of E1 mayday 1 22:11:00 – 22:11:50 by",
    "Command acknowledges mayday 1 22:13:30 22:11:08 From the radio recording",
    "L1 deploys as RIT 22:11:30 Entered in error The wrong unit was tapped",
]


def results(obligations, owner):
    found = {}
    for one in (one for one in obligations if one["owner"] == owner):
        found.setdefault(one["task"], []).append(one["result"])
    return found


def figures(analysis):
    return [tuple(one[name] for name in ("mayday", "outcome", *TIMES.split(", "))) for one in analysis["maydays"]]


@pytest.fixture(scope="module")
def replayed():
    return json.loads(fireground("report", WORKED, "--format", "json").stdout)


def test_a_scenario_gives_the_figures_worked_out_by_hand(replayed):
    assert figures(replayed) == MAYDAYS
    assert results(replayed["obligations"], "command") == COMMAND
    assert results(replayed["obligations"], "dispatch") == DISPATCH
    assert replayed["summary"] == {
        "units": 5,
        "most_personnel": 15,
        "maydays": 2,
        "shall": {"met": 8, "late": 0, "declined": 1, "missed": 2, "unrecorded": 2, "not_needed": 7, "open": 0},
        "longest_seconds_without_par": 695,
        "par_every_seconds": 1200,
        "acknowledge_within_seconds": 10,
    }


def test_time_inside_adds_up_each_entry(replayed):
    inside = {crew["unit"]: (crew["entries"], crew["seconds_inside"]) for crew in replayed["crews"] if crew["entries"]}

    assert inside == {"metro:E1": (1, 870), "metro:L1": (2, 660 + 240), "metro:R1": (1, 460)}


def test_it_shows_who_was_where_when_each_mayday_was_called(replayed):
    first, _, third = ({one["unit"]: one for one in mayday["positions"]} for mayday in replayed["maydays"])

    assert (first["metro:E1"]["location"], first["metro:E1"]["seconds_inside"]) == ("kitchen", 360)
    assert (first["metro:R1"]["assignment"], third["metro:R1"]["assignment"]) == ("rit", "rescue")
    assert (first["metro:L1"]["channel"], third["metro:L1"]["channel"]) == ("TAC1", "TAC2")


def test_the_server_gives_them_in_json(worked):
    analysis = worked.api.ok("GET", f"{worked.path}/analysis")

    assert figures(analysis) == MAYDAYS
    assert results(analysis["obligations"], "command") == COMMAND
    assert analysis["opened_at"] == "2026-03-31T22:00:00-04:00"
    assert {entry["id"] for entry in analysis["timeline"]} >= {one["id"] for one in worked.timeline(type="mayday.*")}


@pytest.mark.parametrize("format", ["html", "pdf"])
def test_the_server_gives_them_in_the_report(worked, format):
    answer = worked.api.get(f"{worked.path}/analysis", params={"format": format})

    if format == "pdf":
        text = " ".join(page.extract_text() for page in PdfReader(io.BytesIO(answer.content)).pages)
    else:
        text = html.unescape(re.sub("<[^>]+>", " ", answer.text))
        assert "default-src 'none'" in answer.headers["content-security-policy"]
    assert [row for row in ROWS if "".join(row.split()) not in "".join(text.split())] == []


def test_the_views_give_them_in_sql(region, worked):
    analysis = worked.api.ok("GET", f"{worked.path}/analysis")
    with psycopg.connect(region.database_url) as connection:

        def rows(columns, view, order):
            query = f"SELECT {columns} FROM analytics.{view} WHERE incident = %s ORDER BY {order}"
            return connection.execute(query, [worked.id]).fetchall()

        assert rows(f"mayday, outcome, {TIMES}", "maydays", "mayday") == MAYDAYS
        assert rows("par, seconds, all_accounted", "pars", "par") == [(1, 45, True)]
        tasks = [
            {"owner": o, "task": t, "result": r} for o, t, r in rows("owner, task, result", "obligations", "number")
        ]
    assert results(tasks, "command") == COMMAND
    assert results(tasks, "dispatch") == results(analysis["obligations"], "dispatch") != {}
