"""What any release stored opens whole. The key and the secrets in these files were made for this test alone."""

import json
import tempfile
from pathlib import Path

import pytest

from tests.formats.keep import OPENING
from tests.harness import Api, Incident, Server, fireground
from tests.timelines import broken_chains


def as_far_as(kept, served):
    """What is served, without the fields that were added since."""
    if isinstance(kept, dict) and isinstance(served, dict):
        return {name: as_far_as(value, served.get(name, "missing")) for name, value in kept.items()}
    if isinstance(kept, list) and isinstance(served, list) and len(kept) == len(served):
        return [as_far_as(*pair) for pair in zip(kept, served, strict=True)]
    return served


@pytest.mark.parametrize("dump", sorted(Path(__file__).parent.glob("*.dump")), ids=lambda path: path.stem)
def test_a_kept_data_folder_opens_whole_and_carries_on(dump, tmp_path):
    kept = json.loads(dump.with_suffix(".json").read_text())
    with tempfile.TemporaryDirectory() as data:
        restored = fireground("restore", dump, "--data", data)
        assert restored.returncode == 0, restored.stderr

        # With no network allowed, the kept subscription is never called.
        with Server(tmp_path / "log", data, webhook_allow=None) as server:
            metro = Api(server.url, kept["key"])
            for path, answer in kept["answers"].items():
                assert as_far_as(answer, metro.ok("GET", path)) == answer, path
            assert metro.post("/v1/incidents", json=OPENING).status_code == 200

            running = Incident(metro, "metro:RUNNING")
            running.wait_for("alert.raised", kind="mayday_unacknowledged")
            running.report("mayday.terminated", outcome="rescued")
            events = running.timeline()

    assert [event for event in kept["running"] if event not in events] == []
    assert (broken_chains(events), server.faults()) == ([], [])
