import json

import rfc8785
from hypothesis import example, given
from hypothesis import strategies as st

from fireground_accountability.domain import decider as accountability
from fireground_accountability.domain.board import board_of
from fireground_contracts.events import canonical, is_intact, parse_event
from fireground_contracts.subjects.evacuation import EvacuationOrdered
from fireground_contracts.subjects.maydays import MaydayTerminated
from fireground_contracts.subjects.region import KeyIssued
from fireground_contracts.subjects.tasks import AlertRaised
from fireground_eventlog.stream import Decider, Entry, Stream
from tests.fire import START, Fire, working_fire
from tests.timelines import broken_chains

SCALARS = (
    st.none() | st.booleans() | st.integers(-(2**53) + 1, 2**53 - 1) | st.floats(allow_nan=False, allow_infinity=False)
)
VALUES = st.recursive(
    SCALARS | st.text(), lambda inner: st.lists(inner) | st.dictionaries(st.text(), inner), max_leaves=4
)


@given(st.dictionaries(st.text() | st.sampled_from(["\U0001f692", "\uff21"]), VALUES, max_size=4))
@example({"section": "4.2, 4.3]", "depth": 50.0})
@example({"text": 'a \\" 1e5, \\', "small": [1e-7], "after": '"'})
def test_the_quick_canonical_form_is_rfc_8785(value):
    assert canonical(value) == rfc8785.dumps(value)


def test_an_event_with_fractions_hashes_as_others_would_hash_it():
    fire = Fire(latitude=39.0, longitude=-1e-7, address="Café \U0001f692")

    assert broken_chains([json.loads(event.body) for event in fire.timeline]) == []


def test_a_changed_byte_is_noticed():
    body = Fire().timeline[0].body

    assert (is_intact(parse_event(body)), is_intact(parse_event(body.replace(b"TAC1", b"TAC2")))) == (True, False)


def test_an_event_of_a_later_version_is_kept_whole():
    body = Fire().timeline[0].body.replace(b"incident.opened", b"drone.launched")

    assert parse_event(body).body == body


def test_a_fault_in_what_follows_does_not_cost_the_report():
    class Faulty(Decider):
        def follow(self, state, event, at):
            raise KeyError

    stream, faults = Stream("metro:1", "accountability", Faulty(), None), []
    stream.on_fault = faults.append

    assert [event.type for event in stream.append([EvacuationOrdered()], START, START, "cad")] == ["evacuation.ordered"]
    assert len(faults) == 1


def test_a_later_versions_word_in_a_known_event_is_read_as_it_is():
    fire = working_fire().mayday(member=102, cause="fall").end()
    stream = accountability.new_stream("metro:1", lambda pin: fire.profile)

    for entry in fire.accountability.unsaved:
        body = entry.event.body.replace(b'"fall"', b'"entangled","new_field":1').replace(b'"rescued"', b'"airlifted"')
        stream.replay(Entry(parse_event(body), entry.seen))

    (mayday,) = board_of(stream.state).model_dump()["maydays"]
    assert (mayday["name"], mayday["cause"], mayday["outcome"]) == ("Birch", "entangled", "airlifted")
    assert KeyIssued(id="1", name="x", roles=["pilot"], agencies=None, sha256="").roles == ["pilot"]
    assert "rescued" in MaydayTerminated.model_json_schema()["properties"]["outcome"]["enum"]


def test_an_alert_of_a_later_versions_kind_is_not_cleared():
    fire = working_fire()

    fire.accountability.append([AlertRaised(kind="of_a_later_version", text="x")], fire.now, fire.now, "x")

    assert fire.assign("E2", "rehab").alerts == ["of_a_later_version"]
