"""The checks by name, and for each a fault that is planted in a copy of the evidence, which it must catch."""

import json
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from . import effects, storage, survival
from .evidence import Evidence, Json, Row, Table, Verdict

Check = Callable[[Evidence], Verdict]
CHECKS: dict[Check, str] = {
    storage.none_lost: "Every report was answered, and none is lost",
    storage.none_doubled: "No report is doubled",
    storage.chains_verify: "Every chain verifies",
    storage.topic_is_whole: "The topic holds each event unchanged",
    storage.timelines_are_whole: "The timeline holds every event of all three services",
    storage.rebuild_changes_nothing: "A rebuild equals the live projections and boards",
    effects.dispatched_once: "Each operation got its automatic dispatch once",
    effects.timers_fired_once: "Each timer fired once",
    effects.webhooks_arrived: "Each subscribed event arrived, under one webhook-id",
    effects.heard_without_kafka: "With Kafka gone, a mayday is heard within 5 s",
    effects.damage_stops_nothing: "A bad record or incident stops no other",
    survival.faults_reported: "Health, the board and Prometheus report each fault that stops maydays",
    survival.faults_reported_in_time: "They do so within 15 s",
    survival.flowing_after_promotion: "Maydays flow within 10 s of a promotion",
    survival.loss_reported: "Lost commits are reported",
    survival.nothing_grows_without_kafka: "With Kafka gone, threads, files and memory stay flat",
    effects.no_fault_logged: "No service logged another error",
}
TIMED = (effects.heard_without_kafka, survival.faults_reported_in_time, survival.flowing_after_promotion)
"""The checks that measure speed, which the short form leaves out."""


class Plant(NamedTuple):
    name: str
    caught_by: Check
    apply: Callable[[Evidence], Evidence]


def _last(evidence: Evidence, service: str, type: str, **data: str) -> Row:
    rows = [row for row in evidence.written(service) if row.event["type"] == type]
    return [row for row in rows if data.items() <= row.event["data"].items()][-1]


def _mayday(evidence: Evidence) -> Row:
    return _last(evidence, "accountability", "mayday.declared")


def _without(evidence: Evidence, row: Row) -> Evidence:
    source = row.event["source"]
    rest = [other for other in evidence.journals[source] if other is not row]
    return replace(evidence, journals=evidence.journals | {source: rest})


def _again(evidence: Evidence, row: Row) -> Evidence:
    """Add the event once more at the end of its chain, with an id of its own and sound hashes."""
    source = row.event["source"]
    head = [event for event in evidence.events(source) if event["incident"] == row.event["incident"]][-1]
    copy: Json = row.event | {"id": f"again-{row.event['id']}", "seq": head["seq"] + 1, "previous": head["hash"]}
    body, rows = json.dumps(copy | {"hash": storage.hash_of(copy)}), evidence.journals[source]
    return replace(evidence, journals=evidence.journals | {source: [*rows, Row(len(rows) + 1, 0, row.report, body)]})


def _edited(evidence: Evidence) -> Evidence:
    row = _mayday(evidence)
    edited = replace(row, body=json.dumps(row.event | {"actor": "someone else"}))
    rows = [edited if other is row else other for other in evidence.journals["accountability"]]
    return replace(evidence, journals=evidence.journals | {"accountability": rows})


def _off_the_topic(evidence: Evidence) -> Evidence:
    body = _mayday(evidence).body.encode()
    return replace(evidence, records=[record for record in evidence.records if record.value != body])


def _off_the_timeline(evidence: Evidence) -> Evidence:
    body = _last(evidence, "dispatch", "resources.requested").body
    rows = [row for row in evidence.journals["accountability"] if row.body != body]
    return replace(evidence, journals=evidence.journals | {"accountability": rows})


def _not_rebuilt(evidence: Evidence) -> Evidence:
    live, rebuilt = evidence.live.tables, evidence.rebuilt.tables
    name, table = next((name, table) for name, table in rebuilt.items() if table.rows and table.file != live[name].file)
    shorter = rebuilt | {name: Table(table.file, table.rows[1:])}
    return replace(evidence, rebuilt=evidence.rebuilt._replace(tables=shorter))


def _other_board(evidence: Evidence) -> Evidence:
    incident, boards = _mayday(evidence).event["incident"], evidence.rebuilt.boards
    forgetful: dict[str, Json] = {**boards, incident: {**boards.get(incident, {}), "maydays": []}}
    return replace(evidence, rebuilt=evidence.rebuilt._replace(boards=forgetful))


def _not_delivered(evidence: Evidence) -> Evidence:
    body = _mayday(evidence).body
    return replace(evidence, calls=[call for call in evidence.calls if call.body != body])


def _under_another_id(evidence: Evidence) -> Evidence:
    return replace(evidence, calls=[*evidence.calls, evidence.calls[0]._replace(webhook_id="another")])


def _resources(evidence: Evidence) -> Row:
    return _last(evidence, "dispatch", "resources.requested")


def _alert(evidence: Evidence) -> Row:
    return _last(evidence, "accountability", "alert.raised", kind="mayday_unacknowledged")


def _leaking(evidence: Evidence) -> Evidence:
    return replace(evidence, usage=[usage._replace(files=int(usage.at * 50)) for usage in evidence.usage])


def _later(evidence: Evidence) -> Evidence:
    calls = [call._replace(at=call.at + 20) for call in evidence.calls]
    return replace(evidence, calls=calls, alarms=[alarm._replace(at=alarm.at + 15) for alarm in evidence.alarms])


PLANTS = (
    Plant("an answered mayday lost", storage.none_lost, lambda seen: _without(seen, _mayday(seen))),
    Plant("a mayday recorded twice", storage.none_doubled, lambda seen: _again(seen, _mayday(seen))),
    Plant("an event edited", storage.chains_verify, _edited),
    Plant("an event missing from the topic", storage.topic_is_whole, _off_the_topic),
    Plant("an event of dispatch's not consumed", storage.timelines_are_whole, _off_the_timeline),
    Plant("a row not rebuilt", storage.rebuild_changes_nothing, _not_rebuilt),
    Plant("a board without its maydays", storage.rebuild_changes_nothing, _other_board),
    Plant("resources never sent", effects.dispatched_once, lambda seen: _without(seen, _resources(seen))),
    Plant("resources sent twice", effects.dispatched_once, lambda seen: _again(seen, _resources(seen))),
    Plant("a timer that never fired", effects.timers_fired_once, lambda seen: _without(seen, _alert(seen))),
    Plant("a timer that fired twice", effects.timers_fired_once, lambda seen: _again(seen, _alert(seen))),
    Plant("a webhook never sent", effects.webhooks_arrived, _not_delivered),
    Plant("a webhook under a second id", effects.webhooks_arrived, _under_another_id),
    Plant("consumers that never moved", effects.damage_stops_nothing, lambda seen: replace(seen, offsets={"any": {}})),
    Plant("health that stayed green", survival.faults_reported, lambda seen: replace(seen, alarms=[])),
    Plant("alarms 15 s later", survival.faults_reported_in_time, _later),
    Plant("webhooks 20 s later", survival.flowing_after_promotion, _later),
    Plant("a loss in silence", survival.loss_reported, lambda seen: replace(seen, logged=[])),
    Plant("a leak of files", survival.nothing_grows_without_kafka, _leaking),
    Plant("an error", effects.no_fault_logged, lambda seen: replace(seen, logged=[*seen.logged, "an error"])),
)


def is_caught(plant: Plant, evidence: Evidence) -> bool:
    """Whether the plant gives its check a problem that the check did not have before."""
    try:
        planted = plant.apply(evidence)
    except (IndexError, StopIteration):
        return False  # The run left nothing to plant it in.
    return bool(set(plant.caught_by(planted).problems) - set(plant.caught_by(evidence).problems))
