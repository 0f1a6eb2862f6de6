import pytest

from fireground_contracts.problems import Ambiguous, Forbidden, Invalid, MaydayOpen, Unknown
from tests.analysis.fires import Fire
from tests.fire import written


@pytest.fixture
def fire():
    fire = Fire(profile=written("{extends: allegany-county, rules: {acknowledge: {due: 2m}}}"))
    fire.arrival = fire.report(60, "unit.checked_in", unit="E1", count=3)
    fire.entry = fire.report(100, "unit.assigned", unit="E1", assignment="search")
    fire.call = fire.report(600, "mayday.declared", unit="E1")
    return fire


def end(fire, at=1000):
    return fire.report(at, "mayday.terminated", outcome="rescued")


def test_a_corrected_acknowledgement_changes_the_score_and_both_times_are_shown(fire):
    answer = fire.report(800, "mayday.acknowledged")
    assert fire.result("acknowledge") == "late"

    fire.correct(answer, to=605)

    entry = next(one for one in fire.analysis().timeline if one.id == answer.id)
    assert (fire.result("acknowledge"), entry.at, entry.was) == ("met", fire.time(605), fire.time(800))


def test_a_mayday_that_was_called_earlier_moves_its_due_times(fire):
    fire.report(700, "mayday.acknowledged")

    fire.correct(fire.call, to=570)

    assert (fire.analysis().maydays[0].seconds_to_acknowledge, fire.result("acknowledge")) == (130, "late")


def test_the_latest_correction_counts_and_the_earlier_is_kept(fire):
    answer = fire.report(610, "mayday.acknowledged")

    fire.correct(answer)
    fire.correct(answer, to=604)

    analysis = fire.analysis()
    assert analysis.maydays[0].seconds_to_acknowledge == 4
    assert [one.superseded for one in analysis.corrections] == [True, False]


def test_a_task_fulfilled_only_in_error_is_missed(fire):
    deployment = fire.report(620, "rit.deployed", unit="R1")
    end(fire)

    fire.correct(deployment)

    assert (fire.analysis().maydays[0].seconds_to_rit, fire.result("deploy_rit")) == (None, "missed")
    assert fire.result("backup_rit") == "not_needed"


def test_an_assignment_in_error_is_no_time_inside(fire):
    assert fire.analysis().crews[0].seconds_inside == 500

    fire.correct(fire.entry)

    assert fire.analysis().crews[0].seconds_inside == 0


def test_a_par_ends_with_its_last_answer_as_corrected(fire):
    fire.report(601, "unit.checked_in", unit="L1")
    fire.report(700, "par.started")
    fire.report(730, "par.reported", unit="E1")
    last = fire.report(790, "par.reported", unit="L1")

    fire.correct(last, to=710)

    assert fire.analysis().pars[0].seconds == 30


def test_an_analysts_correction_leaves_the_board_as_it_was(fire):
    fire.simulation.roles = ["analyst"]
    answer = fire.report(610, "mayday.acknowledged")
    fire.simulation.run_until(fire.time(9000))
    before = fire.simulation.board

    fire.correct(answer)
    fire.correct(fire.entry)
    fire.correct(fire.call, to=500)
    fire.report(9000, "note.added", author="Hazel", text="Birch walked out.", seq=fire.call.seq)

    assert fire.simulation.board == before
    assert fire.analysis().maydays[0].is_open
    assert fire.analysis().notes[0].ref == f"A{fire.call.seq}"


def test_an_analyst_can_strike_out_neither_a_mayday_nor_its_end(fire):
    fire.simulation.roles = ["analyst"]
    for event in (fire.call, end(fire)):
        with pytest.raises(Invalid, match="stays on the record"):
            fire.correct(event)


def test_a_time_that_cannot_be_is_refused(fire):
    answer = fire.report(610, "mayday.acknowledged")

    for event, to, why in (
        (answer, 590, "before it was declared"),
        (fire.call, 620, "before it"),
        (answer, 9001, "later"),
    ):
        with pytest.raises(Invalid, match=why):
            fire.correct(event, to)


def test_what_the_software_wrote_points_to_its_cause(fire):
    task = next(event for event in fire.simulation.timeline if event.type == "task.opened")

    with pytest.raises(Invalid, match=fire.call.id):
        fire.correct(task, to=1)


def test_a_correction_never_guesses_its_event(fire):
    fire.report(700, "unit.assigned", unit="E1", assignment="rehab")
    signed = {"author": "Hazel", "reason": "wrong unit", "in_error": True}

    with pytest.raises(Ambiguous):
        fire.report(800, "correction.made", type="unit.assigned", **signed)
    with pytest.raises(Unknown, match=r"did you mean unit\.assigned"):
        fire.report(800, "correction.made", type="unit.asigned", **signed)
    with pytest.raises(Invalid, match="reason"):
        fire.report(800, "correction.made", seq=2, **signed | {"reason": "  "})
    with pytest.raises(Forbidden, match="host"):
        fire.simulation.report({"type": "correction.made", "data": {"seq": 2} | signed}, agency="county")


def test_a_review_waits_for_the_mayday_to_end(fire):
    review = {"author": "Hazel", "findings": "No saw.", "actions": []}
    with pytest.raises(MaydayOpen):
        fire.report(700, "review.completed", **review)

    end(fire)
    assert fire.analysis().review.status == "required"
    fire.report(2000, "review.completed", **review)

    assert (fire.analysis().review.status, fire.analysis().review.findings) == ("completed", "No saw.")


def test_a_required_review_is_listed_until_an_analyst_completes_it(server, metro):
    fires = [metro.open(), metro.open()]
    for fire in fires:
        fire.report("mayday.declared")
        fire.report("mayday.terminated", outcome="cancelled")
    review = {"author": "Hazel", "findings": "An open mic.", "actions": [{"text": "Train.", "due": "2027-01-31"}]}
    first = metro.ok("GET", "/v1/reviews?limit=1")
    second = metro.ok("GET", "/v1/reviews", params={"limit": 1, "after": first["next"]})
    assert [page["reviews"][0]["incident"] for page in (first, second)] == [fire.id for fire in fires]
    assert server.admin.enrol().ok("GET", "/v1/reviews")["reviews"] == []

    assert metro.with_roles("dispatcher").post(f"{fires[0].path}/review", json=review).status_code == 403
    metro.with_roles("analyst").ok("POST", f"{fires[0].path}/review", review)

    assert [one["incident"] for one in metro.ok("GET", "/v1/reviews")["reviews"]] == [fires[1].id]
    (done,) = metro.ok("GET", "/v1/reviews?status=completed")["reviews"]
    assert done["actions"] == [{"text": "Train.", "owner": None, "due": "2027-01-31"}]


def test_a_corrected_time_with_no_offset_is_the_agencys(server):
    fire = server.admin.enrol(timezone="America/Chicago").open(occurred_at="2026-01-05T10:00:00")
    correction = {"author": "Hazel", "reason": "CAD's clock", "seq": 1, "time": "2026-01-05 09:58:00"}

    (event,) = fire.api.ok("POST", f"{fire.path}/corrections", correction)["events"]

    assert event["data"]["time"] == "2026-01-05T15:58:00Z"
