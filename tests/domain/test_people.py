"""The person is what is accounted for."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from fireground_contracts.fields import in_utc
from fireground_contracts.names import spelling
from tests.fire import START, Fire, working_fire, written


def par_result(fire):
    fire.start_par()
    for unit in fire.board.par.awaited if fire.board.par else ():
        fire.answer(unit) if unit != "metro:E1" else fire.answer(unit, count=fire.unit("E1").count)
    return fire.board.last_par.all_accounted


def member(fire, number):
    people = [*fire.board.members, *(one for unit in fire.board.units for one in unit.members)]
    return next(one for one in people if one.id == f"metro:{number}")


def short_and_gone():
    return working_fire("three-ws").start_par().answer("E1", count=2).tell("unit.checked_out", unit="E1")


def test_a_short_count_ends_with_a_report_about_each_person_who_could_be_meant():
    fire = short_and_gone().tell("member.checked_out", member=101).tell("member.checked_out", member=102)
    assert (fire.board.doubts[0].members, par_result(fire)) == (["metro:103"], False)

    assert par_result(fire.tell("member.checked_out", member=103))
    assert "par_discrepancy" not in fire.alerts


def test_a_short_count_ends_when_the_one_who_was_sought_is_found():
    fire = short_and_gone().mayday(member=103)
    assert not par_result(fire.end("cancelled"))

    assert par_result(fire.mayday(member=103).end("self_rescued"))


def test_a_crews_answer_ends_its_short_count_but_finds_nobody_who_is_missing_by_name():
    assert par_result(working_fire("three-ws").start_par().answer("E1", count=2))
    assert not par_result(working_fire("three-ws").start_par().answer("E1", missing=[103]))


def test_another_units_list_ends_no_doubt():
    fire = short_and_gone().tell("unit.checked_in", unit="E9", members=[{"id": 101}, {"id": 102}, {"id": 103}])

    assert not par_result(fire)
    assert fire.alerts.count("on_two_crews") == 3


def test_someone_on_two_crews_stays_inside_until_a_report_says_which():
    fire = working_fire().tell("unit.checked_in", unit="E9", members=[{"id": 103}, {"id": 901}])
    assert (member(fire, 103).unit, fire.board.personnel, fire.alerts) == ("metro:E1", 16, ["on_two_crews"])

    fire.tell("unit.checked_in", unit="E1", members=[{"id": 101}, {"id": 102}])

    assert (member(fire, 103).unit, fire.board.personnel, fire.alerts) == ("metro:E9", 16, [])


def test_someone_reported_missing_during_their_mayday_stays_missing_if_it_is_cancelled():
    fire = working_fire("three-ws").mayday(member=102).tell("member.missing", member=102).end("cancelled")

    assert [one.name for one in fire.board.missing] == ["Birch"]


def test_a_late_mayday_keeps_inside_someone_whose_crew_has_come_out_since():
    fire = working_fire().assign("E1", "rehab").wait("1m").tell("mayday.declared", "2m", member=102)

    assert (member(fire, 102).inside_since, member(fire, 101).inside_since) == (START + timedelta(minutes=5), None)


def test_a_late_report_of_someone_missing_does_not_undo_their_later_check_in():
    fire = working_fire("three-ws").tell("member.checked_in", member=102).tell("member.missing", "1m", member=102)

    assert fire.board.missing == []


def test_an_answer_in_an_evacuation_brings_out_only_those_that_it_counts():
    fire = working_fire("three-ws").tell("evacuation.ordered").start_par()
    fire.answer("E1", out=True).answer("L1", count=2, missing=[203], out=True).answer("E2").answer("R1")

    assert fire.board.last_par.still_inside == ["metro:L1"]
    assert [one.text for one in fire.wait("3m").board.alerts if one.kind == "still_inside"] == [
        "member 203 of L1 is inside after the evacuation order"
    ]


def test_the_silence_of_a_crew_that_is_wholly_in_a_mayday_is_no_new_mayday():
    fire = working_fire().mayday(unit="E2", count=4).start_par().no_answer("E2").no_answer("E2")

    assert (len(fire.board.maydays), "metro:E2" in fire.board.par.awaited) == (4, False)
    assert "metro:E2" in working_fire().mayday(unit="E2").start_par().board.par.awaited


def test_a_call_after_the_acknowledgement_is_shown_until_it_is_acknowledged_too():
    fire = working_fire().mayday(member=102).mayday(member=102).tell("mayday.acknowledged").wait("1m")
    assert "mayday_repeated" not in fire.alerts

    assert "mayday_repeated" in fire.mayday(member=102).alerts
    assert "mayday_repeated" not in fire.tell("mayday.acknowledged").alerts


def test_a_new_reason_for_a_par_that_is_due_is_raised_afresh():
    fire = working_fire().tell("benchmark.reported", benchmark="collapse").tell("zone.closed", division="D")

    assert [alert.text for alert in fire.all("alert.raised", kind="par_due")] == [
        "A PAR is due: collapse",
        "A PAR is due: collapse, zone closed",
    ]


def test_a_closed_zone_is_known_by_any_of_its_names_until_it_is_opened():
    fire = working_fire().tell("zone.closed", division="Side D").assign("E2", "exposure", division="delta")

    assert "in_closed_zone" in fire.alerts
    assert "in_closed_zone" in fire.tell("zone.opened", "1m", division="D").alerts
    assert "in_closed_zone" not in fire.tell("zone.opened", division="d").alerts


def test_priority_traffic_stands_until_command_acknowledges_it_unless_it_is_commands_own():
    fire = working_fire().tell("priority_traffic.declared", unit="BC1")
    assert fire.alerts == []

    assert fire.tell("priority_traffic.declared", unit="L1", text="Roof sagging").alerts == ["priority_traffic"]
    assert fire.tell("priority_traffic.acknowledged").alerts == []


@pytest.mark.parametrize(("kind", "sounds"), [(None, True), ("Structure Fire", True), ("medical", False)])
def test_the_five_minute_alerts_sound_only_at_fires(kind, sounds):
    fire = Fire(type=kind).tell("unit.checked_in", unit="E1", count=3).assign("E1", "interior").wait("6m")

    assert fire.alerts == (["inside_without_rit", "no_command"] if sounds else [])


def test_a_profile_adds_words_for_assignments_and_can_count_on_deck_as_a_rit():
    profile = written("assignments: {outside: [hydrant], rit: [irit]}\nlimits: {on_deck_is_rit: true}")
    fire = working_fire(profile).assign("E2", "Hydrant").assign("R1", "IRIT").assign("L1", "FAST")

    assert [fire.unit(unit).assignment for unit in ("R1", "L1")] == ["rit", "rit"]
    assert not fire.unit("E2").hazard_zone
    assert "no_rit" not in fire.assign("R1", "on deck").assign("L1", "staging").mayday(unit="E1").alerts


def test_each_person_is_due_out_by_their_own_rate_of_use_unless_command_sets_a_time():
    fire = working_fire().tell("air.reported", member=101, psi=4500).tell("air.reported", member=102, psi=4500)
    fire.wait("2m").tell("air.reported", member=101, psi=4200).tell("air.reported", member=102, psi=3900)

    minutes_left = [(member(fire, one).due_out_at - fire.now) / timedelta(minutes=1) for one in (101, 102)]
    assert minutes_left == pytest.approx([18, 8])
    assert fire.unit("E1").due_out_at == member(fire, 102).due_out_at

    assert fire.tell("due_out.set", unit="E1", minutes=1).wait("1m").alerts == ["due_out"]
    assert fire.assign("E1", "rehab").wait("1m").assign("E1", "overhaul").alerts == []


def test_cylinders_and_rehab_are_counted_against_the_profiles_limits():
    fire = working_fire(written("limits: {cylinders: 2}\ntimers: {rehab: 10m}\npar: {every: null}"))
    fire.assign("L1", "staging").assign("E1", "recycle").assign("E1", "fire_attack")
    assert (member(fire, 101).cylinders, fire.alerts) == (2, [])

    assert fire.assign("E1", "recycle").assign("E1", "overhaul").alerts == ["rehab_due"]
    assert fire.assign("E1", "rehab").wait("4m").assign("E1", "overhaul").alerts == ["rehab_due"]
    assert fire.assign("E1", "rehab").wait("10m").assign("E1", "overhaul").alerts == []
    assert (member(fire, 101).cylinders, member(fire, 101).rehab_seconds) == (5, 14 * 60)


def test_late_reports_replace_no_newer_address_par_or_reopening():
    fire = working_fire().tell("incident.updated", address="21 Mill Lane", alarm=2).start_par()
    fire.tell("incident.closed", confirmed=True).wait("1m").tell("incident.reopened")

    fire.tell("incident.updated", "2m", address="12 Mill Lane", type="fire", alarm=1).tell("par.started", "2m")
    board = fire.tell("incident.closed", "30s", confirmed=True).board

    assert (board.address, board.type, board.alarm, board.par.par, board.status) == (
        "21 Mill Lane",
        "fire",
        2,
        1,
        "open",
    )


def test_an_ended_maydays_injury_is_amended_and_sets_nothing_off_again():
    fire = working_fire().mayday(member=102).end(injury="injured")
    ended_at, broadcasts = fire.now, len(fire.all("broadcast.requested"))

    (mayday,) = fire.wait("1h").end(injury="fatal").board.maydays

    assert (mayday.injury, mayday.ended_at, len(fire.all("broadcast.requested"))) == ("fatal", ended_at, broadcasts)


@pytest.mark.parametrize(
    ("one", "other", "is_same"),
    [
        ("E-01", "e 1", True),
        ("0412", "412", True),
        ("E1-1", "E11", False),
        ("E10", "E1", False),
        ("E1-01", "E1-1", True),
    ],
)
def test_names_differ_in_spelling_only_by_case_spaces_hyphens_and_leading_zeros(one, other, is_same):
    assert (spelling(one) == spelling(other)) == is_same


def test_in_the_repeated_hour_a_local_time_is_the_reading_nearest_its_receipt():
    local, zone = datetime(2026, 11, 1, 1, 30), ZoneInfo("America/New_York")

    for hour in (5, 6):
        received = datetime(2026, 11, 1, hour, 31, tzinfo=UTC)
        assert in_utc(local, zone, received) == received - timedelta(minutes=1)


def test_no_par_is_all_accounted_while_a_button_is_unresolved():
    fire = working_fire("three-ws").tell("emergency_button.pressed", member=201)
    assert not par_result(fire)

    assert par_result(fire.tell("contact.attempted", target="unit", reached=True, result="accidental"))


def test_a_crew_that_checks_out_after_one_missed_call_is_still_counted_and_flagged():
    fire = working_fire("three-ws").start_par().no_answer("E2").tell("unit.checked_out", unit="E2")

    assert (fire.board.personnel, fire.alerts) == (15, ["par_unanswered"])
    assert short_and_gone().board.personnel == 13


def test_low_air_is_flagged_for_someone_whose_mayday_came_after_their_crew_was_out():
    fire = working_fire().assign("E1", "rehab").wait("1m").mayday(member=102)

    assert "low_air" in fire.tell("air.reported", member=102, psi=400).alerts


def test_a_crews_own_shorter_list_drops_nobody_who_is_in_doubt():
    fire = working_fire("three-ws").start_par().answer("E1", count=2).answer("E2", count=3)

    fire.tell("unit.checked_in", unit="E1", members=[{"id": 101}, {"id": 102}]).tell(
        "unit.checked_in", unit="E2", count=3
    )
    assert (fire.board.personnel, len(fire.answer("E1", count=2).answer("E2", count=3).board.doubts)) == (15, 2)

    fire.tell("member.checked_out", member=103).tell("member.checked_out", unit="E2", name="Fir")
    assert (fire.board.personnel, fire.answer("E1", count=2).answer("E2", count=3).board.doubts) == (13, [])


def test_a_late_ending_erases_no_newer_distress():
    called, missing = (working_fire("three-ws").mayday(member=101).wait("1m") for _ in range(2))

    assert called.mayday(member=101).refusal("mayday.terminated", ago="30s", outcome="rescued").code == "mayday_open"
    assert [one.name for one in missing.tell("member.missing", member=101).end(ago="30s").board.missing] == ["Alder"]


def test_whoever_a_mayday_turns_out_to_be_for_is_inside_as_they_were_at_the_call():
    fire = working_fire().mayday(member=101).wait("1m").assign("E1", "rehab").wait("1m")

    fire.tell("mayday.updated", mayday=1, member=102)

    assert (member(fire, 101).inside_since, member(fire, 102).inside_since) == (None, START + timedelta(minutes=5))


def test_a_late_closing_does_not_close_over_a_crew_that_went_in_since():
    assert working_fire().assign("E2", "overhaul").tell("incident.closed", "1m", confirmed=True).board.status == "open"
