"""A radio gateway whose counter restarts sends the same id and the same body again, for a new emergency."""

from datetime import UTC, datetime

import pytest

from tests.harness import CREW, Incident

CALLS = {"mayday": ("/v1/maydays", {"unit": "E1"}), "button": ("/v1/dispatch/emergency-buttons", {"radio": 7101})}
pytestmark = pytest.mark.parametrize("kind", CALLS)


def call(api, kind, **more):
    path, body = CALLS[kind]
    answer = api.post(path, json=body | more, headers={"Idempotency-Key": "6"})
    return answer.status_code, answer.json()["events"][0]


def resolve(fire, kind):
    if kind == "mayday":
        fire.report("mayday.terminated", outcome="rescued")
    else:
        fire.report("contact.attempted", target="unit", reached=True, result="accidental")


def fire_with_crew(api):
    fire = api.open()
    fire.report("unit.checked_in", unit="E1", members=CREW)
    return fire


def test_an_id_from_an_earlier_fire_is_a_new_call_at_this_one(metro, kind):
    earlier = fire_with_crew(metro)
    call(metro, kind)
    resolve(earlier, kind)
    earlier.report("incident.closed")
    fire = fire_with_crew(metro)

    status, event = call(metro, kind)

    assert (status, event["incident"]) == (201, fire.id)


def test_an_id_is_a_retry_only_while_its_call_is_open(metro, kind):
    fire = fire_with_crew(metro)
    first, retry = call(metro, kind), call(metro, kind)
    resolve(fire, kind)

    second, its_retry = call(metro, kind), call(metro, kind)

    assert [first[0], retry[0], second[0], its_retry[0]] == [201, 200, 201, 200]
    assert first[1] == retry[1] != second[1] == its_retry[1]


def test_a_call_left_open_elsewhere_does_not_swallow_one_at_the_next_fire(metro, kind):
    earlier = fire_with_crew(metro)
    call(metro, kind)
    earlier.report("unit.checked_out", unit="E1")
    if kind == "button":
        resolve(earlier, kind)  # A radio's unresolved button keeps its later presses.
    fire = fire_with_crew(metro)

    assert call(metro, kind)[1]["incident"] == fire.id


def test_a_call_that_found_no_incident_is_retried_there_and_recorded_again_later(metro, kind):
    first, retry = call(metro, kind), call(metro, kind)
    stray = Incident(metro, first[1]["incident"])
    resolve(stray, kind)
    stray.board()
    stray.send("incident.closed", confirmed=True)

    status, event = call(metro, kind)

    assert (retry, status) == ((200, first[1]), 201)
    assert event["incident"] != stray.id


def test_a_dated_call_is_a_retry_even_after_it_has_ended(metro, kind):
    fire, at = fire_with_crew(metro), datetime.now(UTC).isoformat()
    first = call(metro, kind, occurred_at=at)
    resolve(fire, kind)

    assert call(metro, kind, occurred_at=at) == (200, first[1])
