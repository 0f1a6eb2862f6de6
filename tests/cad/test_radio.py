"""Trunk Recorder's calls: who was heard, on which channel, and whose button is pressed."""

import secrets
import time

import pytest

from tests.fire import working_fire
from tests.harness import CREW, Incident, soon


def heard(fire, channel, radio=7102, **more):
    return fire.tell("radio.heard", radio=radio, channel=channel, **more)


def test_someone_inside_on_the_wrong_channel_raises_an_alert_until_they_are_heard_on_the_right_one():
    fire = heard(working_fire(), "TAC9")

    assert [alert.text for alert in fire.board.alerts] == [
        "Birch of E1 is inside and was heard on TAC9, but E1 is on TAC1"
    ]
    assert heard(fire, "TAC1", ago="1m").alerts == ["off_channel"]
    assert heard(fire.wait("5s"), "tac 01").alerts == []
    birch = fire.unit("E1").members[1]
    assert (birch.last_heard_at, birch.last_heard_on) == (fire.now, "TAC1")


@pytest.mark.parametrize(
    "happens",
    [
        lambda fire: heard(fire.assign("E1", "rehab"), "TAC9").wait("1m").assign("E1", "overhaul"),
        lambda fire: heard(fire, "DISPATCH", ago="6m"),
        lambda fire: heard(fire, "TAC1").wait("5s").tell("channel.moved", to="TAC2"),
        lambda fire: heard(fire.tell("channel.moved", to="TAC2"), "TAC1", ago="20s"),
        lambda fire: heard(fire, "TAC9", patched=["TAC1"]),
    ],
    ids=["outside", "before going in", "moved since", "late, from before a move", "patched"],
)
def test_ordinary_traffic_raises_no_alert(happens):
    fire = happens(working_fire())

    assert (len(fire.all("radio.heard")), fire.all("alert.raised", kind="off_channel")) == (1, [])


def test_being_heard_ends_no_doubt():
    fire = heard(working_fire().tell("member.missing", member=102), "TAC1")

    assert fire.alerts == ["member_missing"]


class Recorder:
    def __init__(self, api):
        self.api, self.channel, self.began = api, f"R{secrets.token_hex(3).upper()}", int(time.time())

    def call(self, second, *radios, on=(), whole=None, talkgroup=4201, tag=None):
        """Send a call from `second` seconds into the last minute, in which the radios `on` have their flag on."""
        start = self.began - 60 + second
        sources = [
            {
                "src": radio,
                "time": start,
                "pos": index * 0.4,
                "emergency": int(radio in on),
                "signal_system": "",
                "tag": "",
            }
            for index, radio in enumerate(radios)
        ]
        call = {"freq": 851012500, "start_time": start, "emergency": int(bool(on) if whole is None else whole)}
        call |= {"talkgroup": talkgroup, "talkgroup_tag": self.channel if tag is None else tag, "short_name": "metro"}
        answer = self.api.post("/v1/dispatch/radio-calls", json=call | {"freqList": [], "srcList": sources})
        assert answer.is_success, answer.text
        self.status, self.events = answer.status_code, answer.json()["events"]
        return self

    def said(self, type, field):
        return [event["data"][field] for event in self.events if event["type"] == type]

    @property
    def pressed(self):
        return self.said("emergency_button.pressed", "radio")

    def resolve(self):
        incident = Incident(self.api, self.events[0]["incident"])
        incident.report("contact.attempted", target="unit", reached=True, result="accidental")
        return incident


@pytest.fixture
def recorder(server):
    metro = server.admin.enrol("defaults", talkgroups={4209: "Fireground 9"})
    crews = [
        {"unit": "L1", "members": [{"id": 201, "radio": 7201}]},
        {"unit": "M1", "members": [{"id": 3, "radio": 7301}]},
    ]
    metro.ok("PUT", f"/v1/agencies/{metro.agency}/roster", {"crews": crews})
    recorder = Recorder(metro)
    recorder.fire = fire = metro.open(channel=recorder.channel)
    fire.report("unit.checked_in", recorder.began - 90, unit="E1", members=CREW)
    fire.report("unit.checked_in", recorder.began - 90, unit="L1", members=[], count=3)
    fire.report("unit.assigned", recorder.began - 80, unit="E1", assignment="search")
    return recorder


def test_each_transmission_of_someone_at_the_incident_is_recorded_once(recorder):
    radios = (7102, 9999, -1, 7301, 7201, 7102)

    assert recorder.call(0, *radios).said("radio.heard", "radio") == ["7102", "7201", "7102"]
    assert (recorder.status, recorder.call(0, *radios).status, recorder.events) == (201, 200, [])
    board = recorder.fire.board()
    assert ([one["last_heard_on"] for one in board["units"][0]["members"]], board["alerts"]) == (
        [None, recorder.channel, None],
        [],
    )


def test_the_channel_is_the_agencys_name_or_the_tag_or_the_number(recorder):
    calls = [{"talkgroup": 4209}, {"tag": "Ops  2"}, {"tag": ""}]

    channels = [recorder.call(second, 7102, **call).said("radio.heard", "channel") for second, call in enumerate(calls)]

    assert channels == [["FIREGROUND 9"], ["OPS 2"], ["4201"]]
    assert [alert["kind"] for alert in recorder.fire.board()["alerts"]] == ["off_channel"]


def test_a_flag_that_stays_on_is_one_activation_until_a_call_comes_without_it(recorder):
    assert recorder.call(0, 7102, 7101, on=[7102]).pressed == ["7102"]
    assert recorder.resolve().id == recorder.fire.id

    assert recorder.call(0, 7102, 7101, on=[7102]).pressed == []
    assert recorder.call(5, 7101).call(10, 7102, on=[7102]).pressed == []
    assert recorder.call(15, 7102).call(20, 7102, on=[7102]).said("emergency_button.pressed", "activation") == [2]


def test_a_late_call_without_the_flag_uncovers_a_second_press(recorder):
    recorder.call(0, 7102, on=[7102]).resolve()

    assert recorder.call(20, 7102, on=[7102]).pressed == []
    assert recorder.call(10, 7102).pressed == ["7102"]


def test_a_flag_after_a_long_silence_is_a_new_press(recorder):
    recorder.call(-700, 7301, on=[7301], tag="EMS").resolve()

    assert recorder.call(0, 7301, on=[7301], tag="EMS").pressed == ["7301"]


def test_a_rostered_radios_button_opens_an_incident_and_its_flag_opens_no_second_one(recorder):
    incident = recorder.call(0, 7301, on=[7301], tag="EMS").resolve()
    soon(lambda: recorder.api.get(incident.path).json().get("status") == "closed")

    assert (incident.id != recorder.fire.id, recorder.call(5, 7301, on=[7301], tag="EMS").events) == (True, [])


def test_a_strangers_button_counts_only_on_an_incidents_channel(recorder):
    assert recorder.call(0, 9999, on=[9999], tag="POLICE", talkgroup=1).events == []
    assert recorder.call(1, 9998, on=[9998]).events[0]["incident"] == recorder.fire.id


def test_a_flag_on_the_call_alone_is_the_first_speakers_and_not_that_of_those_who_answer(recorder):
    assert recorder.call(0, 7102, 7101, whole=True).pressed == ["7102"]
    assert recorder.call(5, 7101, whole=True).pressed == []
    assert recorder.call(10, 7101).call(15, 7103, whole=True).pressed == ["7103"]


def test_a_flag_from_a_radio_whose_id_was_not_caught_counts_only_on_an_incidents_channel(recorder):
    assert recorder.call(0, whole=True, tag="POLICE", talkgroup=1).events == []
    assert recorder.call(0, -1, 7101, whole=True).pressed == [None]
    assert recorder.resolve().id == recorder.fire.id
    assert recorder.call(5, whole=True).events == []
    assert recorder.call(10, 7101).call(15, whole=True).pressed == [None]
