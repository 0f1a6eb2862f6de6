from tests.fire import working_fire


def everyone_else_answers(fire, *but):
    for unit in {"E1", "L1", "E2", "R1"} - set(but):
        fire.answer(unit)
    return fire


def test_a_crew_that_misses_two_calls_is_a_mayday():
    fire = working_fire().mayday(unit="E1").start_par()

    fire.no_answer("L1").no_answer("L1").no_answer("L1")

    assert [(mayday.unit, mayday.trigger) for mayday in fire.all("mayday.declared")[1:]] == [("metro:L1", "par")]


def test_outside_a_mayday_operation_two_missed_calls_are_an_alert():
    fire = working_fire().start_par().no_answer("L1").no_answer("L1")
    assert (fire.alerts, fire.board.maydays) == (["par_unanswered"], [])

    assert "par_unanswered" in fire.start_par().alerts
    assert fire.answer("L1").alerts == []


def test_command_is_called_only_when_it_is_inside_and_a_lone_member_always():
    fire = working_fire().tell("member.checked_in", member=900).start_par()
    assert fire.last("par.started").expected == ["metro:E1", "metro:L1", "metro:E2", "metro:R1", "metro:900"]

    assert "metro:BC1" in fire.assign("BC1", "recon").start_par().last("par.started").expected


def test_a_par_waits_for_a_lone_member():
    fire = everyone_else_answers(working_fire().tell("member.checked_in", member=900).start_par())
    assert fire.board.par.awaited == ["metro:900"]

    assert fire.tell("par.reported", member=900).last("par.completed").all_accounted


def test_a_check_out_completes_a_par_but_accounts_for_nobody():
    fire = everyone_else_answers(working_fire().start_par(), "E2").tell("unit.checked_out", unit="E2")

    assert (fire.last("par.completed").all_accounted, fire.last("par.completed").unanswered) == (False, ["metro:E2"])


def test_a_new_par_ends_the_open_one_without_fulfilling_the_task():
    fire = working_fire().mayday(member=102).start_par().start_par()

    assert fire.last("par.completed").superseded
    assert "par" in fire.tasks


def test_a_par_from_before_the_mayday_does_not_fulfil_its_task():
    fire = everyone_else_answers(working_fire().start_par().wait("5s").mayday(member=102))

    assert fire.all("par.completed")
    assert "par" in fire.tasks


def test_an_answer_given_before_a_par_began_does_not_count_for_it():
    fire = working_fire().start_par().tell("par.reported", ago="30s", unit="E1")

    assert "metro:E1" in fire.board.par.awaited


def test_a_crew_agrees_when_it_leaves_out_its_member_in_a_mayday():
    fire = working_fire().mayday(member=102).start_par()

    assert "par_discrepancy" in fire.answer("E1", count=3).alerts
    assert "par_discrepancy" not in fire.answer("E1", count=2).alerts
    assert "par_discrepancy" not in fire.answer("E1", missing=[102]).alerts


def test_a_crew_with_an_unnamed_mayday_cannot_claim_everyone():
    assert "par_discrepancy" in working_fire().mayday(unit="E2").start_par().answer("E2", count=4).alerts


def test_a_divisions_count_is_checked_against_all_of_its_units():
    fire = working_fire().assign("E2", "search", division="2").start_par()

    assert fire.tell("par.reported", division=2, count=7).alerts == []
    assert fire.tell("par.reported", division=2, count=6).alerts == ["par_discrepancy", "par_discrepancy"]


def test_someone_named_missing_is_recorded_with_no_par_open():
    fire = working_fire().answer("L1", count=2, missing=[201])

    assert fire.last("par.reported").par is None
    assert fire.alerts == ["member_missing", "par_discrepancy"]


def test_a_par_stays_due_after_everyone_has_come_out():
    fire = working_fire().wait("16m").assign("E1", "rehab").assign("L1", "rehab")

    assert (fire.alerts, fire.times("alert.raised", kind="par_due")) == (["par_due"], [25])


def test_a_par_falls_due_for_a_member_who_joined_a_crew_inside_after_it_is_said_to_have_come_out():
    fire = working_fire().assign("E2", "search").wait("2m").tell("member.checked_in", member=102, unit="E2")
    fire.assign("E1", "rehab").assign("L1", "rehab").assign("E2", "rehab", ago="1m")

    assert [unit.unit for unit in fire.board.units if unit.inside_since] == []
    assert fire.wait("20m").times("alert.raised", kind="par_due") == [25]


def test_one_members_answer_is_not_a_crews_even_if_they_share_an_id():
    fire = working_fire().tell("unit.checked_in", unit=101, count=4).start_par()

    fire.tell("par.reported", member=101).answer("E1", member=101)

    assert {"metro:101", "metro:E1"} <= set(fire.board.par.awaited)


def test_a_crew_of_unknown_size_does_not_excuse_a_short_division():
    fire = working_fire().tell("unit.checked_in", unit="E9").assign("E9", "search", division="2").start_par()

    assert fire.tell("par.reported", division=2, count=5).alerts == []
    assert "par_discrepancy" in fire.tell("par.reported", division=2, count=2).alerts


def test_a_second_par_completes_for_a_crew_that_is_already_a_mayday_for_its_silence():
    fire = working_fire().mayday(member=102).start_par().no_answer("L1").no_answer("L1").start_par()

    everyone_else_answers(fire, "L1").no_answer("L1").no_answer("L1")

    assert (fire.board.last_par.par, fire.board.last_par.unanswered, len(fire.board.maydays)) == (2, ["metro:L1"], 2)
