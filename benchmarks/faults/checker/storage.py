"""Checks that what was answered is kept: once, in order and unchanged, wherever it is copied to."""

import hashlib
from collections import Counter, defaultdict

import rfc8785

from .evidence import CLIENT, SERVICES, Evidence, Json, Verdict, named


def hash_of(event: Json) -> str:
    return hashlib.sha256(rfc8785.dumps({name: value for name, value in event.items() if name != "hash"})).hexdigest()


def none_lost(evidence: Evidence) -> Verdict:
    kept = {event["id"]: event for event in evidence.events()}
    verdict = Verdict(len({told.id for told in evidence.told}))
    verdict.note = f"reports, {sum(told.tries > 1 for told in evidence.told):,} of them tried more than once"
    for told in evidence.told:
        report = f"report {told.id} ({told.type})"
        if told.status not in (200, 201) or not told.events:
            verdict.wrong.append(f"{report} got {told.status or 'no answer'}")
            continue
        own = told.events[0]
        verdict.expect((own["type"], own["incident"]) == (told.type, told.incident), f"{report} became {named(own)}")
        for event in told.events:
            verdict.expect(kept.get(event["id"]) == event, f"{report}: {named(event)} is not in its journal as told")
    return verdict


def none_doubled(evidence: Evidence) -> Verdict:
    answers: dict[str, list[Json]] = {}
    rows = [row for row in evidence.written() if row.report or row.event["actor"] == CLIENT]
    verdict = Verdict(len(rows))
    for told in evidence.told:
        verdict.expect(answers.setdefault(told.id, told.events) == told.events, f"report {told.id} got two answers")
    answered = Counter(event["id"] for events in answers.values() for event in events)
    for row in rows:
        answered[row.event["id"]] -= 1
        verdict.expect(answered[row.event["id"]] >= 0, f"{named(row.event)} is in the journal beyond what was answered")
    repeats = sum(told.status == 200 for told in evidence.told)
    verdict.expect(repeats, "no report arrived twice, so none could have been doubled")
    verdict.note = f"events of reports; {repeats:,} reports arrived again after they were recorded"
    return verdict


def chains_verify(evidence: Evidence) -> Verdict:
    verdict = Verdict()
    last: dict[tuple[str, str], Json] = {}
    for name, rows in evidence.journals.items():
        verdict.expect([row.position for row in rows] == [*range(1, len(rows) + 1)], f"{name}'s positions have a gap")
    for event in evidence.events():
        verdict.looked_at += 1
        chain = event["source"], event["incident"]
        before, last[chain] = last.get(chain, {"seq": 0, "hash": None}), event
        verdict.expect(event["seq"] == before["seq"] + 1, f"{named(event)} comes after {before['seq']}")
        verdict.expect(event["previous"] == before["hash"], f"{named(event)} has the wrong previous")
        verdict.expect(event["hash"] == hash_of(event), f"{named(event)} has the wrong hash")
    verdict.note = f"events, in {len(last):,} chains"
    return verdict


def topic_is_whole(evidence: Evidence) -> Verdict:
    written = {(row.event["incident"].encode(), row.body.encode()): row.event for row in evidence.written()}
    verdict, published = Verdict(len(written)), Counter[tuple[bytes | None, bytes | None]]()
    # Kafka keeps an event that a failover has lost for good. That is no silent fork, if the product reports it.
    reported = {event["hash"].encode() for event, restored in evidence.reported_lost if not restored}
    for record in evidence.records:
        if (record.value or b"")[-66:-2] in reported:
            continue
        if not (record.topic.endswith(".events") and (record.partition, record.offset) in evidence.damage.records):
            published[record.key, record.value] += 1
            place = f"{record.topic}, partition {record.partition}, offset {record.offset}"
            verdict.expect((record.key, record.value) in written, f"the record at {place} is in no journal")
    verdict.wrong += [f"{named(event)} is not on the topic" for key, event in written.items() if key not in published]
    verdict.note = f"events; {published.total() - len(published):,} records are repeats"
    return verdict


def timelines_are_whole(evidence: Evidence) -> Verdict:
    written = [row for row in evidence.written() if not row.event["incident"].startswith("@")]
    verdict = Verdict(len(written))
    stored = Counter(row.body for row in evidence.journals["accountability"])
    by_incident: defaultdict[str, list[Json]] = defaultdict(list)
    for row in written:
        by_incident[row.event["incident"]].append(row.event)
        verdict.expect(stored[row.body] == 1, f"accountability holds {named(row.event)} {stored[row.body]} times")
    for incident, events in by_incident.items():
        served = sorted(
            evidence.timelines.get(incident, ()), key=lambda one: (SERVICES.index(one["source"]), one["seq"])
        )
        verdict.expect(served == events, f"the timeline of {incident} differs from the journals")
    silent = set(SERVICES) - {row.event["source"] for row in written}
    verdict.wrong += [f"{name} wrote nothing" for name in sorted(silent)]
    verdict.note = f"events, in {len(by_incident):,} incidents"
    return verdict


def rebuild_changes_nothing(evidence: Evidence) -> Verdict:
    """The projections are the tables that the rebuild made anew. The others must not change either."""
    live, rebuilt = evidence.live, evidence.rebuilt
    projections = [name for name, table in live.tables.items() if rebuilt.tables.get(name, table).file != table.file]
    verdict = Verdict(sum(len(live.tables[name].rows) for name in projections))
    verdict.wrong += [f"{name} is there only before or after" for name in live.tables.keys() ^ rebuilt.tables.keys()]
    for name in sorted(live.tables.keys() & rebuilt.tables.keys()):
        before, after = Counter(live.tables[name].rows), Counter(rebuilt.tables[name].rows)
        verdict.wrong += [f"{name} lost {row[:600]}" for row in before - after]
        verdict.wrong += [f"{name} gained {row[:600]}" for row in after - before]
    incidents = {told.incident for told in evidence.told}
    for incident in sorted(incidents):
        was, now = live.boards.get(incident, {}), rebuilt.boards.get(incident, {})
        changed = sorted(part for part in was.keys() | now.keys() if was.get(part) != now.get(part))
        verdict.expect(was, f"{incident} has no board")
        verdict.expect(not changed, f"the board of {incident} changed in {', '.join(changed)}")
    empty = [name for name in projections if not live.tables[name].rows]
    verdict.note = f"rows of {len(projections)} projections, and {len(incidents):,} boards"
    verdict.note += f"; empty: {', '.join(empty)}" if empty else ""
    return verdict
