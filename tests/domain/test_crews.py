from fireground_contracts.subjects.crews import Member
from fireground_contracts.subjects.region import Roster, RosteredCrew
from tests.fire import Fire, working_fire
from tests.harness import CREW


def test_a_responding_unit_is_in_no_count_and_no_par():
    fire = working_fire().tell("unit.dispatched", unit="E5", count=3).start_par()

    assert fire.board.personnel == 15
    assert "metro:E5" not in fire.last("par.started").expected


def test_a_bare_check_in_takes_the_crew_that_was_dispatched():
    fire = Fire().tell("unit.dispatched", unit="E1", members=CREW).tell("unit.checked_in", unit="e1")

    assert fire.last("unit.checked_in").count == fire.board.personnel == 3


def test_a_bare_check_in_takes_the_roster_less_anyone_who_is_on_another_crew():
    fire = working_fire()
    riding = [Member(id="metro:103"), Member(id="metro:501", name="Oak")]
    fire.rosters["metro"] = Roster({"metro:E5": RosteredCrew(unit="metro:E5", members=riding)})

    fire.tell("unit.checked_in", unit="E5")

    assert [member.name for member in fire.unit("E5").members] == ["Oak"]
    assert fire.unit("E1").count == 3


def test_a_crew_given_again_replaces_the_one_known_and_takes_its_members_from_crews_outside():
    fire = working_fire().assign("L1", "rehab").tell("unit.checked_in", unit="E1", members=[{"id": 101}, {"id": 201}])

    assert (fire.unit("E1").count, fire.unit("L1").count, fire.board.personnel) == (2, 2, 13)


def test_a_dispatch_list_takes_nobody_off_a_crew_that_is_working():
    fire = working_fire().tell("unit.dispatched", unit="E5", members=[{"id": 101}])

    assert fire.unit("E1").count == 3


def test_a_unit_named_before_its_check_in_counts_as_on_scene_and_is_flagged():
    fire = working_fire().tell("unit.dispatched", unit="E5", count=3).assign("E5", "exposure")
    assert (fire.board.personnel, fire.alerts) == (18, ["not_checked_in"])

    assert fire.tell("unit.checked_in", unit="E5").alerts == []


def test_a_responding_rit_does_not_stand_by_until_it_arrives():
    fire = working_fire().assign("R1", "rehab").tell("unit.dispatched", unit="E5", count=3).assign("E5", "RIT").mayday()
    assert fire.board.personnel == 15
    assert "no_rit" in fire.alerts

    assert "no_rit" not in fire.tell("unit.checked_in", unit="E5").alerts


def test_a_member_in_a_mayday_stays_counted_when_the_crew_checks_out():
    fire = working_fire().mayday(member=102).tell("unit.checked_out", unit="E1")

    assert fire.board.personnel == 13
    assert [member.id for member in fire.board.members] == ["metro:102"]
    assert fire.end().board.personnel == 12


def test_a_whole_crew_stays_counted_when_nobody_knows_which_of_them_called():
    assert working_fire().mayday(unit="E1").tell("unit.checked_out", unit="E1").board.personnel == 15


def test_a_missing_member_is_found_only_by_their_own_check_in_or_out():
    fire = working_fire().tell("member.missing", unit="E1", name="birch")
    fire.start_par().answer("E1").tell("unit.checked_in", unit="E1", members=CREW).tell("unit.checked_out", unit="E1")
    assert "member_missing" in fire.alerts

    assert "member_missing" in fire.tell("member.checked_in", ago="1m", member=102).alerts
    assert "member_missing" not in fire.tell("member.checked_out", member=102).alerts


def test_late_reports_overwrite_no_newer_assignment_channel_air_or_check_out():
    fire = working_fire().tell("channel.moved", to="TAC5", units=["E1"]).tell("air.reported", member=101, psi=1000)
    fire.tell("unit.checked_out", unit="E2")

    fire.tell("unit.assigned", ago="6m", unit="E1", assignment="staging")
    fire.tell("channel.moved", ago="1m", to="TAC4", units=["E1"]).tell("air.reported", ago="1m", member=101, psi=4000)
    fire.tell("unit.checked_in", ago="1m", unit="E2", count=4)

    assert (fire.unit("E1").assignment, fire.unit("E1").channel) == ("fire_attack", "TAC5")
    assert (fire.alerts, fire.board.personnel) == (["low_air"], 11)


def test_a_late_rehab_restarts_the_work_cycle_from_the_next_entry():
    fire = working_fire().assign("L1", "rehab").assign("E1", "overhaul")
    fire.tell("unit.assigned", ago="2m", unit="E1", assignment="rehab").wait("30m")

    assert fire.times("alert.raised", kind="work_cycle") == [30]


def test_exactly_a_third_of_the_cylinder_is_low_air_and_a_new_entry_forgets_the_reading():
    fire = working_fire().tell("air.reported", member=101, psi=1501)
    assert fire.alerts == []
    assert fire.tell("air.reported", member=101, psi=1500).alerts == ["low_air"]

    assert fire.wait("1s").assign("E1", "rehab").wait("5m").assign("E1", "overhaul").alerts == []


def test_a_unit_that_enters_after_an_evacuation_is_flagged_at_once():
    fire = working_fire().assign("E1", "staging").assign("L1", "staging").tell("evacuation.ordered").wait("3m")

    fire.assign("E2", "search")

    assert fire.times("alert.raised", kind="still_inside") == [13]
    assert "still_inside" not in fire.tell("evacuation.ended").alerts


def test_a_bare_id_that_two_other_agencies_have_is_ambiguous():
    fire = working_fire().tell("unit.checked_in", unit="county:T5").tell("unit.checked_in", unit="city:T5")

    assert fire.refusal("unit.assigned", unit="T5", assignment="search").candidates == ["county:T5", "city:T5"]


def test_an_incident_does_not_close_over_someone_missing_unless_that_is_confirmed():
    fire = working_fire().assign("E1", "rehab").assign("L1", "rehab").tell("member.missing", member=102)

    assert "Birch of E1 is missing" in fire.refusal("incident.closed").detail
    assert fire.tell("incident.closed", confirmed=True).alerts == ["member_missing"]


def test_history_runs_no_timer_and_dispatches_nothing():
    fire = working_fire(history=True).mayday(unit="E1").wait("1h").end(injury="injured")

    assert {event.source for event in fire.timeline} == {"accountability"}
    assert not fire.all("alert.raised", kind="mayday_unacknowledged") + fire.all("cisd.recommended")


def test_a_dispatch_does_not_replace_a_crew_that_was_counted_on_scene():
    assert working_fire().tell("unit.dispatched", unit="E1", count=1).unit("E1").count == 3


def test_a_late_check_out_does_not_remove_a_crew_that_has_been_heard_since():
    assert working_fire().answer("E2").tell("unit.checked_out", ago="1m", unit="E2").board.personnel == 15


def test_one_name_checked_out_twice_is_one_person():
    fire = working_fire().tell("member.checked_out", unit="E2", name="Smith")

    assert fire.tell("member.checked_out", unit="E2", name="SMITH").unit("E2").count == 3


def test_a_namesakes_check_out_finds_nobody():
    fire = working_fire().tell("member.checked_in", member=104, name="Birch", unit="E1")

    fire.tell("member.missing", unit="E1", name="Birch").tell("member.checked_out", member=104)

    assert "member_missing" in fire.alerts
