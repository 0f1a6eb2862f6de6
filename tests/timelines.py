"""The rules that every timeline obeys, checked with none of the product's code."""

import hashlib
from datetime import datetime

import rfc8785


def broken_chains(events):
    broken, known, last = [], {None}, {}
    moments = [datetime.fromisoformat(event["occurred_at"]) for event in events]
    if moments != sorted(moments):
        broken.append("out of order")
    for event in events:
        if event["caused_by"] not in known or event["id"] in known:
            broken.append(f"{event['type']} is doubled, or comes before its cause")
        known.add(event["id"])
    for event in sorted(events, key=lambda event: event["seq"]):
        seq, previous = last.get(event["source"], (0, None))
        digest = hashlib.sha256(rfc8785.dumps({name: event[name] for name in event if name != "hash"})).hexdigest()
        if (event["seq"], event["previous"], event["hash"]) != (seq + 1, previous, digest):
            broken.append(f"{event['source']} breaks at {event['seq']}")
        last[event["source"]] = (event["seq"], event["hash"])
    return broken
