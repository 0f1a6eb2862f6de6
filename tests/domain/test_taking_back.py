"""A report that is taken back leaves the board as if it had never been sent."""

from fireground_accountability.analysis.figures import par_figures
from tests.fire import working_fire


def take_back(fire, type, **which):
    return fire.tell("correction.made", author="Command", reason="A wrong tap", type=type, in_error=True, **which)


def test_what_dispatch_asked_for_is_withdrawn_by_an_event():
    fire = working_fire().tell("dispatch.requested", need="alarm").tell("evacuation.ordered")

    take_back(take_back(fire, "dispatch.requested"), "evacuation.ordered")

    assert [fact.type for fact in fire.all("request.withdrawn")] == ["alarm.upgraded", "broadcast.requested"]
    assert (fire.board.alarm, fire.board.evacuation_at, fire.alerts, fire.tasks) == (1, None, [], [])
    assert fire.tell("dispatch.requested", need="alarm").board.alarm == 2


def test_a_par_that_left_a_crew_out_by_mistake_waits_for_it_again():
    fire = working_fire().tell("unit.checked_out", unit="E1").start_par().answer("L1").answer("E2").answer("R1")
    assert fire.board.last_par.all_accounted

    take_back(fire, "unit.checked_out")

    assert (fire.board.last_par, fire.board.par.awaited) == (None, ["metro:E1"])
    assert par_figures(fire.accountability.state.history, 1).all_accounted is None
    assert fire.answer("E1").board.last_par.all_accounted


def test_a_mayday_that_was_ended_by_mistake_is_open_again_with_its_tasks():
    fire = working_fire().mayday(member=102)
    before = fire.tasks

    take_back(fire.end().tell("incident.closed", confirmed=True), "mayday.terminated")

    assert (fire.board.maydays[0].status, sorted(fire.tasks)) == ("declared", sorted(before))
    assert (fire.board.status, len(fire.all("incident.reopened"))) == ("open", 1)
    assert fire.end().board.maydays[0].status == "terminated"
    assert len(fire.all("alarm.upgraded")) == 1


def test_a_mayday_stands_when_the_report_that_set_it_off_is_taken_back():
    fire = working_fire("lee-control").tell("member.missing", member=102)

    take_back(fire, "member.missing")

    assert [mayday.status for mayday in fire.board.maydays] == ["declared"]
    assert fire.refusal("correction.made", author="C", reason="x", type="mayday.declared", in_error=True).status == 422


def test_a_task_stays_done_if_the_right_report_came_after_the_wrong_one():
    fire = working_fire().mayday(member=102).tell("mayday.acknowledged").wait("5s").tell("mayday.acknowledged")

    assert "acknowledge" not in take_back(fire, "mayday.acknowledged", nth=1).tasks
    assert "acknowledge" in take_back(fire, "mayday.acknowledged", nth=2).tasks


def test_an_incident_reopens_if_it_was_closed_on_a_check_out_that_is_taken_back():
    fire = working_fire().assign("L1", "rehab").tell("unit.checked_out", unit="E1").tell("incident.closed")

    assert take_back(fire, "unit.checked_out").board.status == "open"


def test_a_report_counts_again_once_it_is_given_its_time():
    fire = take_back(working_fire().tell("unit.checked_out", unit="E1"), "unit.checked_out")

    fire.tell("correction.made", author="Command", reason="It was right", type="unit.checked_out", time=fire.now)

    assert fire.board.personnel == 12
