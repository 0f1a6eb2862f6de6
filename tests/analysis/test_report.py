import io
import json
import random
from datetime import UTC, datetime

import pytest
from neris_api_client.models import IncidentPayload
from pydantic import ValidationError
from pypdf import PdfReader

from fireground_accountability.analysis.analyse import Setting, analyse
from fireground_accountability.analysis.chart import WIDTH, charts
from fireground_accountability.analysis.document import document
from fireground_accountability.analysis.neris import neris_json
from fireground_accountability.analysis.rendering import render
from fireground_accountability.analysis.worker import SMALL
from tests.analysis.fires import WORKED, Fire, played, sixty_units_and_six_maydays
from tests.harness import ROOT, fireground

MARKUP = '<img src=x onerror=alert(1)> #panic("x") $a$ *b* ] \\'


def pages(pdf):
    return [page.extract_text() for page in PdfReader(io.BytesIO(pdf)).pages]


@pytest.mark.parametrize("path", sorted((ROOT / "examples/scenarios").glob("*.yaml")), ids=lambda path: path.stem)
def test_every_example_is_analysed_as_its_board_has_it_in_any_order_of_events(path):
    simulation = played(path)
    events, setting = simulation.timeline, Setting(simulation.profile, "Asia/Kolkata", "Metro")

    analysis = analyse(events, setting)

    assert analysis == analyse(random.Random(1).sample(events, len(events)), setting)
    for ours, boards in zip(analysis.maydays, simulation.board.maydays, strict=True):
        for seconds, at in (
            (ours.seconds_to_rit, boards.rit_at),
            (ours.seconds_to_acknowledge, boards.acknowledged_at),
        ):
            assert seconds == (at and max((at - boards.declared_at).total_seconds(), 0))
    assert sum(one.result == "open" for one in analysis.obligations) == sum(
        task.level != "ongoing" for task in simulation.board.tasks
    )
    assert f"{len(events)} events".encode() in render(events, setting, "html")


def test_users_text_stays_text_in_any_script():
    fire = Fire(address=MARKUP)
    fire.report(1, "unit.checked_in", unit="<b>&消防", members=[{"id": 1, "name": "محمد 王 Жуков \x07🔥"}])
    fire.report(9, "mayday.declared", member=1, location=MARKUP, needs="x" * 10_000)
    fire.report(9, "note.added", author=MARKUP, text="a line\n" * 1000 + "the last word")

    page, pdf = fire.as_("html").decode(), " ".join(pages(fire.as_("pdf")))

    assert "<img" not in page and "<B>" not in page and "&lt;img src=x" in page and "محمد 王" in page
    assert '#panic("x") $a$ *b* ]' in pdf and "Жуков" in pdf and "the last word" in pdf


def test_a_consider_is_never_shown_as_a_failure():
    fire = Fire()
    fire.report(10, "mayday.declared")
    fire.report(20, "rit.deployed", unit="R1")
    fire.report(500, "task.completed", task="expand_command")
    fire.report(600, "mayday.terminated", outcome="rescued")

    blocks = document(fire.analysis()).blocks

    considered = blocks[[getattr(one, "text", "") for one in blocks].index("To consider: not scored") + 1]
    assert [(row[-1].text, row[-1].tone) for row in considered.rows] == [("Not logged", "quiet"), ("Done", "quiet")]
    assert fire.analysis().summary.shall["late"] == 0


def test_a_fire_across_the_change_of_clocks_keeps_its_lengths_and_names_the_zone():
    fire = Fire(start=datetime(2026, 11, 1, 5, 50, tzinfo=UTC))
    fire.report(0, "unit.assigned", unit="E1", assignment="search")
    fire.report(300, "mayday.declared", unit="E1")
    fire.report(1200, "mayday.terminated", outcome="rescued")

    page = fire.as_("html").decode()

    assert ">20 min<" in page and ">15:00<" in page and ">01:55:00<" in page and ">01:10:00 EST<" in page


def test_sixty_units_and_six_maydays_fit_their_pages():
    fire = sixty_units_and_six_maydays()

    first, *_ = pages(fire.as_("pdf"))

    assert "6. Birch of L26" in first and "To talk through" in first
    whole, closer = charts(fire.analysis())
    for chart in (whole, closer):
        assert {"E1", "county:M60"} <= {mark.text for mark in chart.marks}
        assert chart.height < 640 and all(0 <= mark.x <= mark.x + mark.width <= WIDTH for mark in chart.marks)


def test_a_par_that_lacks_only_the_member_in_the_mayday_is_no_talking_point():
    fire = Fire()
    fire.report(1, "unit.checked_in", unit="E1", members=[{"id": 1}, {"id": 2}])
    fire.report(10, "mayday.declared", member=1)
    for at, count in ((20, 1), (40, 0)):
        fire.report(at, "par.started")
        fire.report(at + 5, "par.reported", unit="E1", count=count)

    page = fire.as_("html").decode()

    assert "Not everyone was accounted for at PAR 2." in page and page.count("A mayday was open") == 2


def test_a_timeline_that_is_cut_short_says_so():
    fire = Fire()
    fire.report(1, "unit.checked_in", unit="E1")

    *_, remark, timeline = document(fire.analysis(), most_entries=1).blocks

    assert "Only the first 1 events" in remark.text and "all 2" in remark.text and len(timeline.rows) == 1


def test_an_incident_with_nothing_in_it_has_a_report():
    assert "No mayday was logged" in " ".join(pages(Fire().as_("pdf"))[0].split())


def test_a_long_incident_is_analysed_in_a_process_of_its_own(metro):
    fire = metro.open()
    notes = [{"type": "note.added", "data": {"author": "Hazel", "text": "x" * 10_000}}] * (SMALL // 10_000)
    metro.ok("POST", f"{fire.path}/events", notes)

    assert len(metro.ok("GET", f"{fire.path}/analysis")["notes"]) == len(notes)
    text = "".join(pages(metro.get(f"{fire.path}/analysis?format=pdf").content))
    assert text.count("x") // 10_000 == 2 * len(notes), "each note is under Notes and in the timeline"


def test_another_agency_sees_none_of_it(server, metro):
    fire, stranger = metro.open(), server.admin.enrol()

    assert [stranger.get(f"{fire.path}/{part}").status_code for part in ("analysis", "export", "neris")] == [404] * 3


def test_the_command_writes_a_pdf_from_a_server_and_says_what_it_cannot_read(worked, tmp_path):
    made = fireground("report", "26-7", cwd=tmp_path, url=worked.api.url, key=worked.api.key)
    missing = fireground("report", "nowhere.yaml", cwd=tmp_path)

    assert made.returncode == 0 and "12 Mill Lane" in pages((tmp_path / "26-7-analysis.pdf").read_bytes())[0]
    assert (missing.returncode, missing.stderr.strip()) == (2, "nowhere.yaml: No such file or directory")


def test_the_neris_draft_lacks_just_what_it_says_it_lacks():
    simulation = played(WORKED)
    draft = json.loads(neris_json(simulation.timeline, Setting(simulation.profile, "UTC", "Metro")))
    incident = draft["incident"]

    with pytest.raises(ValidationError) as refusal:
        IncidentPayload.model_validate(incident)

    faults = {(".".join(map(str, fault["loc"])), fault["type"]) for fault in refusal.value.errors()}
    assert faults == {(gap["field"], "missing") for gap in draft["to_add"] if gap["required"]}
    assert [one["rescue"]["mayday"]["rit_activated"] for one in incident["casualty_rescues"]] == [True, False]
    assert incident["casualty_rescues"][0]["casualty"]["injury_or_noninjury"]["type"] == "INJURED_NONFATAL"
    assert incident["tactic_timestamps"] == {
        "command_established": "2026-04-01T02:03:40Z",
        "primary_search_begin": "2026-04-01T02:06:00Z",
        "fire_under_control": "2026-04-01T02:22:00Z",
    }
    assert [one["reported_unit_id"] for one in incident["unit_responses"]] == ["E1", "BC1", "L1", "R1"]
    assert incident["unit_responses"][0] == {
        "reported_unit_id": "E1",
        "staffing": 3,
        "dispatch": "2026-04-01T02:01:00Z",
        "on_scene": "2026-04-01T02:03:00Z",
    }
