import json
import os
import re
import subprocess

from tests.harness import ROOT, Incident


def test_the_integration_guides_commands_run_a_mayday(server):
    script = "".join(re.findall(r"```sh\n(.*?)```", (ROOT / "docs/integration.md").read_text(), flags=re.S))
    # Channels are regional, and other tests share this server.
    script = script.replace("TAC", "GUIDE")
    settings = {"URL": server.url, "FIREGROUND_KEY": server.admin.key, "no_proxy": "127.0.0.1"}

    done = subprocess.run(["bash", "-euo", "pipefail", "-c", script], env=os.environ | settings, capture_output=True)

    assert done.returncode == 0, done.stdout[-500:] + done.stderr
    answers = [json.loads(line) for line in done.stdout.splitlines() if line]
    assert {result["status"] for answer in answers for result in answer.get("results", ())} == {201}
    assert [event["type"] for event in answers[-3]["events"]] == ["alarm.upgraded", *["resources.requested"] * 2]
    board = Incident(server.admin, "metro:26-1042").board()
    assert (board["status"], board["maydays"][0]["member"], board["buttons"]) == ("closed", "metro:102", [])
