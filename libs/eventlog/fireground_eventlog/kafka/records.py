"""Events as Kafka records, in CloudEvents' binary mode."""

import base64
from typing import Any

import orjson

from fireground_contracts.events import is_intact, parse_event

from ..stream import Entry, Receipt

Headers = list[tuple[str, bytes]]


def headers_of(entry: Entry) -> Headers:
    event = entry.event
    headers = {
        "content-type": "application/json",
        "ce_specversion": "1.0",
        "ce_id": event.id,
        "ce_source": f"/fireground/{event.source}",
        "ce_type": event.type,
        "ce_subject": event.incident,
        "ce_time": event.occurred_at.isoformat().replace("+00:00", "Z"),
        "ce_mode": event.mode,
        "ce_seen": orjson.dumps(entry.seen).decode(),
    }
    if entry.receipt:
        # A client's id may hold characters that CloudEvents forbids in a header.
        headers |= {
            "ce_report": base64.b64encode(entry.receipt.id.encode()).decode(),
            "ce_digest": entry.receipt.digest,
        }
    return [(name, value.encode()) for name, value in headers.items()]


def source_of(record: Any) -> str:
    return (dict(record.headers).get("ce_source") or b"").decode(errors="replace").removeprefix("/fireground/")


def entry_of(record: Any) -> Entry:
    """Read a record. Raises ValueError for one that is not an event as its service wrote it."""
    try:
        headers = dict(record.headers)
        event = parse_event(record.value)
        seen = {str(source): int(head) for source, head in orjson.loads(headers["ce_seen"]).items()}
        report = headers.get("ce_report")
        receipt = Receipt(base64.b64decode(report).decode(), headers["ce_digest"].decode()) if report else None
        names = (event.id, event.incident, event.source, event.type, *(receipt or ()))
        is_sound = is_intact(event) and type(event.seq) is int and not any("\0" in name for name in names)
        if is_sound and event.occurred_at.tzinfo and event.recorded_at.tzinfo:
            return Entry(event, seen, receipt)
    except (KeyError, TypeError, AttributeError) as error:
        raise ValueError("it is not an event") from error
    raise ValueError("its hash does not match")
