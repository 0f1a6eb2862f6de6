"""A referral names the people whom the board had there."""

from fireground_notifier.domain.support import Involvement
from tests.fire import working_fire


def named(fire, *parts):
    people = Involvement("metro:1", [entry.event for entry in fire.accountability.unsaved]).people()
    return [person.name for person in people if person.part in parts]


def test_the_cads_usual_crew_does_not_replace_the_one_that_was_there():
    fire = working_fire().tell("unit.dispatched", unit="E1", members=[{"id": 101}, {"id": 109, "name": "Oak"}])

    assert named(fire.mayday(member=101).end(), "member", "crew") == ["Alder", "Birch", "Cedar"]


def test_a_member_who_was_recovered_is_not_listed_for_support():
    assert named(working_fire().mayday(member=101).end("recovered"), "member", "crew") == ["Birch", "Cedar"]


def test_a_deployment_that_was_taken_back_makes_nobody_a_rescuer():
    fire = working_fire().mayday(member=101).tell("rit.deployed", unit="L1")

    fire.tell("correction.made", author="Command", reason="A wrong tap", type="rit.deployed", in_error=True)

    assert named(fire, "rit") == []


def test_a_dispatcher_whose_key_is_named_like_the_service_is_listed():
    fire = working_fire().tell("emergency_button.pressed", member=101)
    call = {"type": "contact.attempted", "data": {"target": "unit", "reached": False, "result": "mayday"}}
    fire.report(call)[0].actor = "dispatch"

    assert named(fire, "dispatcher") == ["dispatch", None]
