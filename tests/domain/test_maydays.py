import pytest

from tests.fire import working_fire


@pytest.mark.parametrize(
    ("data", "unparsed"),
    [
        ({"air_psi": "low", "locaton": "attic"}, {"air_psi": "low", "locaton": "attic"}),
        ({"cause": "ceiling", "mayday": -1}, {"cause": "ceiling", "mayday": -1}),
        ({"air_psi": 10**30, "text": float("nan")}, {"air_psi": str(10**30)}),
        ({"unparsed": 7}, {"unparsed": 7}),
    ],
)
def test_what_does_not_parse_is_kept_and_the_rest_is_used(data, unparsed):
    declared = working_fire().mayday(member=102, **data).last("mayday.declared")

    assert (declared.unit, declared.unparsed) == ("metro:E1", unparsed)


def test_broken_characters_cost_a_mayday_only_themselves():
    assert working_fire().mayday(location="at\x00tic\ud800").last("mayday.declared").location == "at\ufffdtic\ufffd"


def test_one_bad_member_in_a_call_costs_no_other():
    fire = working_fire().mayday(members=[102, {}, 201])

    assert [mayday.member for mayday in fire.board.maydays] == ["metro:102", "metro:201"]


def test_a_name_that_two_people_have_gives_no_member():
    fire = working_fire().tell("member.checked_in", member=204, name="BIRCH", unit="L1").mayday(name="Birch")

    assert (fire.last("mayday.declared").member, fire.last("mayday.declared").name) == (None, "Birch")


def test_two_calls_for_one_unit_are_two_maydays_and_one_response():
    fire = working_fire().mayday(unit="E1").mayday(unit="E1")

    assert len(fire.board.maydays) == len(fire.all("broadcast.requested")) == fire.tasks.count("acknowledge") == 2
    assert len(fire.all("alarm.upgraded")) == len(fire.all("channel.assigned")) == fire.tasks.count("par") == 1


def test_a_number_given_for_another_person_is_a_new_mayday():
    fire = working_fire().mayday(member=102).mayday(mayday=1, member=103)

    assert [mayday.member for mayday in fire.board.maydays] == ["metro:102", "metro:103"]


def test_a_late_repeat_does_not_overwrite_a_newer_location():
    fire = working_fire().mayday(member=102).wait("1m").tell("mayday.updated", location="stairs")

    fire.mayday(ago="30s", member=102, location="kitchen", needs="air")

    assert (fire.board.maydays[0].location, fire.board.maydays[0].needs) == ("stairs", "air")


def test_bringing_out_the_wrong_person_ends_nothing():
    fire = working_fire().mayday(member=102).mayday(unit="L1")

    assert fire.refusal("mayday.terminated", member=103, outcome="rescued").code == "unknown"
    assert fire.refusal("mayday.terminated", mayday=1, member=103, outcome="rescued").code == "unknown"
    assert fire.refusal("mayday.terminated", mayday=2, member=201, outcome="rescued").code == "unknown"


def test_an_update_names_the_person_and_needs_the_number_to_name_another():
    fire = working_fire().mayday().tell("mayday.updated", member=201)

    assert (fire.board.maydays[0].unit, fire.board.maydays[0].last_known.division) == ("metro:L1", "2")
    assert fire.refusal("mayday.updated", member=102).code == "unknown"
    (corrected,) = fire.tell("mayday.updated", mayday=1, member=102).board.maydays
    assert (corrected.unit, corrected.name, corrected.last_known.division) == ("metro:E1", "Birch", "1")


def test_an_acknowledgement_needs_no_number_while_just_one_awaits_it():
    fire = working_fire().mayday(member=102).tell("mayday.acknowledged").mayday(member=103).tell("mayday.acknowledged")

    assert [mayday.status for mayday in fire.board.maydays] == ["acknowledged", "acknowledged"]


def test_a_cause_that_becomes_collapse_brings_the_team_once():
    fire = (
        working_fire().mayday(member=102).tell("mayday.updated", cause="Collapse").mayday(member=102, cause="collapse")
    )

    assert len(fire.all("resources.requested", resources={"collapse_team": 1})) == 1


def test_a_late_mayday_alerts_as_usual_and_dispatch_confirms_before_sending():
    fire = working_fire().mayday(ago="5m1s", member=102)

    assert {"confirm_late_mayday", "acknowledge"} <= set(fire.tasks)
    assert "mayday_unacknowledged" in fire.alerts
    assert fire.all("channel.assigned")
    assert not fire.all("alarm.upgraded") + fire.all("resources.requested")
    assert working_fire().mayday(ago="5m", member=102).all("alarm.upgraded")


def test_after_a_terminated_effort_the_person_is_missing_until_found():
    fire = working_fire().mayday(unit="E2").end("effort_terminated")
    assert "member_missing" in fire.alerts
    assert "announce_all_clear" not in fire.tasks

    assert "member_missing" not in fire.wait("1h").end("recovered", mayday=1, injury="fatal").alerts


def test_a_second_operation_gets_its_own_response_and_withdraws_the_all_clear():
    fire = working_fire().mayday(member=102).end().wait("1m").mayday(member=102)

    assert [fact.channel for fact in fire.all("channel.assigned")] == ["TAC2", "TAC3"]
    assert fire.board.alarm == 3
    assert "announce_all_clear" not in fire.tasks


def test_a_rit_sent_for_one_mayday_does_not_fulfil_anothers_task():
    fire = working_fire().mayday(members=[102, 103]).tell("rit.deployed", unit="R1", mayday=2)

    assert [task.mayday for task in fire.board.tasks if task.task == "deploy_rit"] == [1]


def test_moving_the_unit_in_trouble_or_its_rit_is_flagged():
    fire = working_fire().mayday(member=102).tell("mayday.acknowledged").assign("E2", "rit")

    fire.tell("rit.deployed", unit="R1").tell("channel.moved", units=["E1", "R1"])

    assert fire.alerts == ["rescue_off_channel", "wrong_channel"]
    assert fire.tell("channel.moved", to="TAC1", units=["E1", "R1"]).alerts == ["wrong_channel"]


def test_in_lee_command_stays_unless_someone_else_runs_the_rescue():
    fire = working_fire("lee-control").mayday(member=102).tell("rit.deployed", unit="R1")
    assert "metro:BC1" in fire.tell("channel.moved").last("channel.moved").stayed

    fire.tell("role.assigned", role="rescue_group", unit="E2").tell("channel.moved")
    assert "metro:BC1" in fire.last("channel.moved").units


def test_a_drills_mayday_that_turns_real_starts_a_live_operation():
    fire = working_fire(drill=True).mayday(members=[102, 103]).tell("mayday.acknowledged", mayday=2).wait("1m")

    fire.tell("mayday.updated", mayday=2, real=True)

    assert [(event.mode, event.fact.level) for event in fire.events("alarm.upgraded")] == [("drill", 2), ("live", 2)]
    assert [(mayday.mode, mayday.status) for mayday in fire.board.maydays] == [
        ("drill", "terminated"),
        ("live", "acknowledged"),
    ]
    assert ("acknowledge" in fire.tasks, "deploy_rit" in fire.tasks) == (False, True)
    assert fire.end().all("cisd.recommended")


def test_a_real_update_that_fits_no_mayday_is_a_declaration():
    fire = working_fire(drill=True).tell("mayday.updated", member=102, real=True)

    assert [event.mode for event in fire.events("mayday.declared")] == ["live"]


def test_a_duplicate_needs_another_mayday_and_brings_no_review():
    fire = working_fire().mayday()

    assert "no other mayday" in fire.refusal("mayday.terminated", outcome="duplicate").detail
    assert not fire.mayday().end("duplicate", mayday=2).all("review.required")
    assert fire.refusal("mayday.terminated", outcome="duplicate").code == "invalid"


def test_a_report_that_was_held_up_does_not_land_on_a_newer_mayday():
    fire = working_fire().mayday(member=102).wait("1m").end().wait("1m").mayday(member=102).wait("5s")

    assert fire.refusal("mayday.terminated", ago="1m", outcome="rescued").code == "unknown"
    assert fire.refusal("mayday.terminated", ago="1m", member=102, outcome="rescued").code == "unknown"
    assert fire.refusal("mayday.acknowledged", ago="1m").code == "unknown"


def test_a_mayday_that_is_known_by_name_or_unit_is_not_handed_to_someone_else():
    fire = working_fire().mayday(unit="E2", name="Smith")

    assert fire.refusal("mayday.updated", member=103).code == "unknown"
    fire.mayday(mayday=1, name="Jones").mayday(mayday=1, unit="L1").mayday(mayday=1, name="Smith", location="attic")

    assert [(one.name, one.location) for one in fire.board.maydays] == [
        ("Smith", "attic"),
        ("Jones", None),
        (None, None),
    ]


def test_a_guests_member_is_not_taken_for_the_hosts_with_the_same_id():
    fire = working_fire().tell("unit.checked_in", unit="county:E5", count=3).mayday(member=102)

    assert fire.mayday(unit="county:E5", member=102).last("mayday.declared").member == "county:102"


def test_a_call_for_several_is_broadcast_once_with_all_their_names():
    (broadcast,) = working_fire("three-ws").mayday(members=[102, 201]).all("broadcast.requested")

    assert "mayday for Birch of E1, Dogwood of L1." in broadcast.text


def test_an_update_that_lists_more_people_declares_a_mayday_for_each():
    fire = working_fire().mayday(member=102).tell("mayday.updated", members=[103, 102])

    assert [mayday.member for mayday in fire.board.maydays] == ["metro:102", "metro:103"]


def test_no_broadcast_sends_the_others_to_a_maydays_channel():
    fire = working_fire().mayday(member=102).tell("channel.moved").mayday(unit="L1")

    assert fire.last("broadcast.requested").text.endswith("move to the channel that command names.")


def test_a_late_update_sends_nothing_again():
    fire = working_fire().mayday(member=102, cause="collapse").wait("1m").end()

    fire.tell("mayday.updated", ago="30s", mayday=1, location="attic")

    assert [fact.mayday for fact in fire.all("resources.requested", resources={"collapse_team": 1})] == [1]


def test_real_ends_a_drill_even_late_and_never_makes_history_live():
    drill = working_fire(drill=True).mayday(member=102).wait("1m").end()

    assert drill.tell("mayday.updated", ago="10s", mayday=1, real=True).board.mode == "live"
    assert working_fire(history=True).mayday(real=True).board.mode == "history"


def test_a_rit_that_went_in_for_a_duplicate_still_brings_cisd():
    fire = working_fire().mayday().mayday().tell("rit.deployed", unit="R1", mayday=1).end("duplicate", mayday=1)

    assert fire.end("accounted_for").all("cisd.recommended")


def test_a_check_in_on_another_channel_is_a_move():
    assert "wrong_channel" in working_fire().mayday(unit="E1").tell("unit.checked_in", unit="E1", channel="TAC5").alerts
