"""Checks that what must follow from an event did, once: dispatches, timers and webhooks."""

import json
from collections import Counter, defaultdict
from datetime import timedelta
from fnmatch import fnmatchcase

from .evidence import Evidence, Json, Verdict, named, occurred, recorded

AUTOMATIC = ("channel.assigned", "alarm.upgraded", "resources.requested", "broadcast.requested")
ONCE_PER_OPERATION = {
    "allegany-county": {"mayday.declared": ["channel.assigned", "alarm.upgraded", "resources.requested"]},
    "three-ws": {"mayday.declared": ["resources.requested"]},
    "queen-annes-county": {"mayday.declared": ["resources.requested"]},
    "lee-control": {"rit.deployed": ["channel.assigned"]},
    "fire-west": {"mayday.acknowledged": ["marker_on"], "mayday.terminated": ["marker_off"]},
}
"""By profile and cause, what the SOP has dispatch do in the load's operations. A broadcast goes by its kind."""
ONCE_PER_CALL = {"allegany-county": "channel_change", "three-ws": "mayday", "lee-control": "mayday"}
TIMERS = {
    "mayday_unacknowledged": ("mayday", 10, "mayday.declared", ("mayday.acknowledged", "mayday.terminated")),
    "button_unresolved": ("activation", 30, "emergency_button.pressed", ("contact.attempted",)),
}
"""By alert: the field that numbers its subject, its seconds, what starts it and what stops it."""


def dispatched_once(evidence: Evidence) -> Verdict:
    operations: defaultdict[tuple[str, int], list[Json]] = defaultdict(list)
    begun, open_maydays = Counter[str](), Counter[str]()
    for event in evidence.events("accountability"):
        incident = event["incident"]
        begun[incident] += event["type"] == "mayday.declared" and not open_maydays[incident]
        open_maydays[incident] += {"mayday.declared": 1, "mayday.terminated": -1}.get(event["type"], 0)
        if begun[incident]:
            operations[incident, begun[incident]].append(event)
    operation_of = {event["id"]: operation for operation, events in operations.items() for event in events}
    verdict, done = Verdict(len(operations)), defaultdict[tuple[str, int], list[str]](list)
    for event in evidence.events("dispatch"):
        if event["type"] in AUTOMATIC and event["caused_by"] in operation_of:
            done[operation_of[event["caused_by"]]].append(event["data"].get("kind", event["type"]))
        elif event["type"] in AUTOMATIC:
            verdict.wrong.append(f"{named(event)} follows from no mayday operation")
    for (incident, number), events in operations.items():
        profile, types = evidence.profiles[incident.partition(":")[0]], Counter(event["type"] for event in events)
        due = [effect for cause, effects in ONCE_PER_OPERATION[profile].items() if types[cause] for effect in effects]
        due += [ONCE_PER_CALL[profile]] * types["mayday.declared"] if profile in ONCE_PER_CALL else []
        got = sorted(done[incident, number])
        verdict.expect(got == sorted(due), f"operation {number} of {incident} got {got}, not {sorted(due)}")
    verdict.note = f"operations, {sum(number > 1 for _, number in operations):,} of them an incident's second"
    return verdict


def timers_fired_once(evidence: Evidence) -> Verdict:
    verdict, events, lateness = Verdict(), evidence.events("accountability", "dispatch"), [0.0]
    for kind, (number, seconds, start, stops) in TIMERS.items():
        by_subject: defaultdict[tuple[str, int], list[Json]] = defaultdict(list)
        for event in events:
            if event["type"] in (start, *stops) or (event["type"], event["data"].get("kind")) == ("alert.raised", kind):
                by_subject[event["incident"], event["data"][number]].append(event)
        for (incident, subject), (first, *later) in by_subject.items():
            due = occurred(first) + timedelta(seconds=seconds)
            ran_out = not any(event["type"] in stops and occurred(event) < due for event in later)
            alerts = [event for event in later if event["type"] == "alert.raised"]
            verdict.looked_at += ran_out
            lateness += [(recorded(alert) - due).total_seconds() for alert in alerts]
            verdict.expect(
                [occurred(alert) for alert in alerts] == [due] * ran_out,
                f"{kind} for {number} {subject} of {incident} was {f'due at {due}' if ran_out else 'stopped in time'}, "
                f"and came at {[alert['occurred_at'] for alert in alerts]}",
            )
    verdict.expect(min(lateness) >= 0, f"a timer fired {-min(lateness):.3f} s early")
    verdict.note = f"timers that ran out; the latest fired {max(lateness):.1f} s after it was due"
    return verdict


def webhooks_arrived(evidence: Evidence) -> Verdict:
    due = {
        (subscription.id, row.body): row.event
        for row in evidence.written()
        for subscription in evidence.subscriptions
        if row.event["incident"].startswith(f"{subscription.agency}:")
        and any(fnmatchcase(row.event["type"], pattern) for pattern in subscription.types)
    }
    verdict, ids = Verdict(len(due)), defaultdict[tuple[str, str], set[str]](set)
    for call in evidence.calls:
        ids[call.subscription, call.body].add(call.webhook_id)
        verdict.expect((call.subscription, call.body) in due, f"webhook {call.webhook_id} is of no subscribed event")
    taken = Counter((call.subscription, call.body) for call in evidence.calls if call.answered)
    bearers = Counter((subscription, name) for (subscription, _), names in ids.items() for name in names)
    verdict.wrong += [
        f"{count} events share the webhook-id {name}" for (_, name), count in bearers.items() if count > 1
    ]
    sent = [event for event in evidence.events("notifier") if event["type"] == "notification.sent"]
    logged = Counter((event["data"]["recipient"], event["caused_by"]) for event in sent)
    for key, event in due.items():
        verdict.expect(taken[key], f"{named(event)} did not reach subscription {key[0]}")
        verdict.expect(len(ids[key]) < 2, f"{named(event)} came under {len(ids[key])} webhook-ids")
        times = logged[key[0], event["id"]]
        verdict.expect(times == 1, f"{named(event)} has {times} notification.sent for subscription {key[0]}")
    hung = sum(not call.answered for call in evidence.calls)
    verdict.expect(
        hung or not any("hangs" in one.fault for one in evidence.windows), "no call met the receiver that hangs"
    )
    verdict.note = f"deliveries; {hung:,} calls hung, and {taken.total() - len(taken):,} were repeats"
    return verdict


def mayday_times(evidence: Evidence) -> list[tuple[float, float, float]]:
    """List when each mayday was first sent, and the seconds from then to dispatch's journal and to the webhook."""
    at_dispatch = {row.event["id"]: row.stored_at for row in evidence.journals["dispatch"]}
    hanging = {subscription.id for subscription in evidence.subscriptions if subscription.hangs}
    calls = sorted((call for call in evidence.calls if call.subscription not in hanging), key=lambda call: -call.at)
    at_webhook = {json.loads(call.body)["id"]: call.at for call in calls}
    sent: dict[str, float] = {}
    for told in evidence.told:
        if told.type == "mayday.declared" and told.events:
            sent.setdefault(told.events[0]["id"], told.sent_at)
    never = float("inf")
    return [(at, at_dispatch.get(name, never) - at, at_webhook.get(name, never) - at) for name, at in sent.items()]


def heard_without_kafka(evidence: Evidence) -> Verdict:
    outages = [window for window in evidence.windows if window.without_kafka]
    times = [
        one for one in mayday_times(evidence) if any(window.meets(one[0], one[0] + max(one[1:])) for window in outages)
    ]
    verdict = Verdict(len(times))
    slowest = [max((one[place] for one in times), default=0) for place in (1, 2)]
    for place, seconds in zip(("dispatch", "the webhook"), slowest, strict=True):
        verdict.expect(seconds <= 5, f"a mayday took {seconds:.1f} s to reach {place}")
    verdict.note = f"maydays; the slowest took {slowest[0]:.1f} s to dispatch, {slowest[1]:.1f} s to the webhook"
    return verdict


def damage_stops_nothing(evidence: Evidence) -> Verdict:
    """The journals would carry on for a consumer that is stuck, so only its group's offsets can show one."""
    damage = evidence.damage
    verdict = Verdict(len(damage.records), note=f"bad records, and {len(damage.events)} damaged incident")
    for partition, offset in sorted(damage.records):
        for service, reached in evidence.offsets.items():
            verdict.expect(reached.get(partition, 0) > offset, f"{service} has not passed {offset} of {partition}")
    verdict.expect(damage.events, "no incident was damaged")
    at_dispatch = [row.event for row in evidence.journals["dispatch"] if row.event["type"] == "mayday.declared"]
    for incident, seq in damage.events.items():
        heard = any(event["incident"] == incident and event["seq"] > seq for event in at_dispatch)
        verdict.expect(heard, f"no mayday of {incident} reached dispatch after its damaged event")
    return verdict


def no_fault_logged(evidence: Evidence) -> Verdict:
    """A damaged event must be logged as an error, and so must lost commits. Nothing else may be."""
    known = [line for line in evidence.logged if '"where": "reading"' in line]
    known = [line for line in known if any(f'"{incident}"' in line for incident in evidence.damage.events)]
    known += [line for line in evidence.logged if evidence.damage.commits_lost and "has lost events" in line]
    verdict = Verdict(len(evidence.told), [line for line in evidence.logged if line not in known])
    verdict.expect(known or not evidence.damage.events, "the damaged event was not logged")
    verdict.note = f"reports; {len(known):,} errors were of the damage that the run did"
    return verdict
