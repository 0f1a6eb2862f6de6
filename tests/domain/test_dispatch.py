from fireground_dispatch.domain.pool import ChannelUse
from tests.fire import working_fire

PRESS, CONTACT = "emergency_button.pressed", "contact.attempted"


def test_a_channel_that_another_open_incident_uses_is_passed_over():
    fire = working_fire()
    fire.pool.saved = [ChannelUse("county:9", "live", ["TAC2"])]

    assert fire.mayday().last("channel.assigned").channel == "TAC3"


def test_a_drill_neither_keeps_a_channel_from_a_live_incident_nor_takes_one():
    live, drill = working_fire(), working_fire(drill=True)
    live.pool.saved, drill.pool.saved = (
        [ChannelUse("metro:D", "drill", ["TAC2"])],
        [ChannelUse("metro:9", "live", ["TAC2"])],
    )

    assert [fire.mayday().last("channel.assigned").channel for fire in (live, drill)] == ["TAC2", "TAC3"]


def test_lees_fixed_channel_gives_way_to_the_pool_when_another_incident_has_it():
    fire = working_fire("lee-control")
    fire.pool.saved = [ChannelUse("county:9", "live", ["EMERGENCY-OPS"])]

    fire.mayday().tell("rit.deployed", unit="R1").tell("rit.deployed", unit="E2")

    assert [fact.channel for fact in fire.all("channel.assigned")] == ["TAC2"]


def test_the_lack_of_a_channel_is_cleared_when_one_is_assigned():
    fire = working_fire()
    fire.pool.saved = [ChannelUse("county:9", "live", ["TAC2", "TAC3"])]
    assert "no_channel" in fire.mayday().alerts

    fire.pool.saved = []
    assert "no_channel" not in fire.tell("dispatch.requested", need="channel").alerts


def test_every_request_is_answered_each_time():
    fire = working_fire("three-ws")
    for need in ("alarm", "alarm", "tone", "channel", "all_clear"):
        fire.tell("dispatch.requested", need=need)
    fire.tell("dispatch.requested", need="resources", resources={"Air Supply": 1})

    assert [fact.level for fact in fire.all("alarm.upgraded")] == [2, 3]
    assert [fact.kind for fact in fire.all("broadcast.requested")] == ["tone", "all_clear"]
    assert (fire.board.assigned_channel, fire.last("resources.requested").resources) == ("TAC2", {"air_supply": 1})


def test_markers_go_off_only_if_they_were_on():
    assert not working_fire("fire-west").mayday(unit="L1").end().all("broadcast.requested")


def test_a_buttons_timer_outlives_the_closing():
    fire = working_fire().tell(PRESS, radio=7102).tell("incident.closed", confirmed=True).wait("1m")

    assert fire.times("alert.raised", kind="button_unresolved") == [10.5]


def test_two_buttons_are_resolved_by_number_and_a_later_press_is_new():
    fire = working_fire().tell(PRESS, radio=7102).tell(PRESS, member=102).tell(PRESS, radio=9999)
    assert fire.refusal(CONTACT, target="unit", reached=True).candidates == [1, 2]

    fire.tell(CONTACT, activation=1, target="unit", reached=True, result="accidental").tell(PRESS, radio=7102)

    assert [fact.activation for fact in fire.all(PRESS)] == [1, 1, 2, 3]
    assert fire.board.maydays == []


def test_in_queen_annes_a_silent_button_is_one_mayday_however_often_it_is_called():
    fire = working_fire("queen-annes-county").tell(PRESS, radio=9999)

    fire.tell(CONTACT, target="unit", reached=False).tell(CONTACT, target="unit", reached=False)
    fire.tell(CONTACT, target="unit", reached=True, result="mayday")

    assert [mayday.trigger for mayday in fire.board.maydays] == ["emergency_button"]


def test_an_accidental_result_does_not_end_the_mayday_that_the_button_became():
    fire = working_fire("queen-annes-county").tell(PRESS, radio=7102).tell(CONTACT, target="unit", reached=False)

    fire.tell(CONTACT, target="unit", reached=True, result="accidental")

    assert fire.board.maydays[0].status == "declared"


def test_lee_sends_nothing_for_a_button_once_command_is_reached():
    fire = working_fire("lee-control").tell(PRESS, radio=7102).tell(CONTACT, target="unit", reached=False)

    fire.tell(CONTACT, target="command", reached=True)

    assert not fire.all("resources.requested")
    assert "notify_command" not in fire.tasks


def test_a_dispatcher_marks_words_as_transmitted():
    fire = working_fire().tell("evacuation.ordered").wait("5s")
    (asked,) = fire.board.dispatched

    fire.tell("broadcast.transmitted", event=asked.id)

    assert (asked.transmitted_at, fire.board.dispatched[0].transmitted_at) == (None, fire.now)
    assert fire.refusal("broadcast.transmitted", event="other").code == "unknown"
