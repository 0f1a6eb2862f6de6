"""Keep today's stored format: `python -m tests.formats.keep N` writes N.dump and N.json. Kept ones never change."""

import json
import sys
import tempfile
from pathlib import Path

from tests.harness import ALL_ROLES, CREW, ROOT, Incident, Server, fireground, soon
from tests.receivers import Receiver

OPENING = {"id": "closed", "address": "12 Rue Bélanger", "latitude": 39.65, "channel": "TAC1"}
MAYDAY = {"id": "m1", "unit": "E1", "name": "Birch", "air_psi": "low"}


def fill(server, receiver):
    metro = server.admin.enrol(agency="metro", channels=["TAC2"], timezone="America/New_York")
    metro = metro.with_roles(*ALL_ROLES, "cisd")
    agency = "/v1/agencies/metro"
    metro.ok("PUT", f"{agency}/profiles/ours", content=(ROOT / "examples/profiles/river-valley.yaml").read_bytes())
    metro.ok("PUT", f"{agency}/roster", {"crews": [{"unit": "E1", "members": CREW}]})
    receiver.subscribe(metro, "mayday.declared")
    closed = metro.open(**OPENING)
    closed.report("unit.checked_in", unit="E1")
    closed.report("par.started"), closed.report("par.reported", unit="E1")
    wrong = closed.report("dispatch.requested", need="alarm")
    closed.wait_for("alarm.upgraded")
    closed.report("correction.made", author="Command", reason="A wrong tap", event=wrong["id"], in_error=True)
    closed.report("incident.updated", address="21 Rue Bélanger"), closed.report("zone.closed", division="D")
    stray = Incident(metro, metro.ok("POST", "/v1/maydays", {"radio": 9})["events"][0]["incident"])
    stray.report("mayday.moved", incident=closed.id)
    stray.wait_for("request.withdrawn")
    metro.ok("POST", f"{closed.path}/maydays", MAYDAY)
    closed.report("mayday.terminated", mayday=1, outcome="duplicate")
    (
        closed.report("mayday.acknowledged"),
        closed.report("rit.deployed", unit="county:R1"),
        closed.report("channel.moved"),
    )
    closed.report("mayday.terminated", outcome="rescued", injury="injured")
    closed.report("note.added", author="Captain", text="From the radio recording")
    closed.report("incident.closed", confirmed=True)
    closed.wait_for("notification.sent")
    metro.ok("PUT", agency, {"name": "Metro", "profile": "ours"})
    running = metro.open(id="running", channel="TAC5")
    running.report("unit.checked_in", unit="E1"), running.report("emergency_button.pressed", radio=7101)
    running.wait_for("notification.sent"), running.wait_for("resources.requested")
    soon(lambda: metro.ok("GET", "/v1/cisd/referrals")["referrals"])
    reads = [
        f"{stray.path}/timeline",
        closed.path,
        f"{closed.path}/timeline",
        f"{running.path}/profile",
        agency,
        f"{agency}/roster",
    ]
    reads += ["/v1/seal-key", "/v1/notifications/subscriptions", "/v1/cisd/referrals"]
    answers = {path: metro.ok("GET", path) for path in reads}
    del answers[closed.path]["as_of"], answers[closed.path]["stalled"]
    return {"key": metro.key, "answers": answers, "running": running.timeline()}


if __name__ == "__main__":
    stem = Path(__file__).with_name(sys.argv[1])
    with tempfile.TemporaryDirectory() as data, Receiver() as receiver, Server(Path(data, "log"), data) as server:
        stem.with_suffix(".json").write_text(json.dumps(fill(server, receiver), indent=1) + "\n")
        sys.exit(fireground("backup", stem.with_suffix(".dump"), "--data", data).stderr or None)
