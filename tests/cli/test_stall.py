import httpx
import psycopg

from fireground.scenarios.file import Scenario
from fireground.server.demo_server import DemoServer
from fireground_runtime import loops
from tests.fire import START
from tests.harness import soon


def test_a_stalled_timer_fails_the_health_check_and_shows_on_the_board(databases, monkeypatch):
    with DemoServer(databases(), START) as stage, psycopg.connect(stage.database_url, autocommit=True) as database:
        client = stage.enrol(Scenario(profile="defaults", steps=[]))
        client.post("/v1/incidents", {"id": 1})

        def health():
            return httpx.get(f"{stage.url}/healthz", trust_env=False, verify=False)

        assert (health().status_code, client.get("/v1/incidents/1")["stalled"]) == (200, [])
        monkeypatch.setattr(loops, "STALLED_AFTER", 1)
        database.execute("ALTER TABLE dispatch.streams RENAME due_at TO broken")

        soon(lambda: "stalled: dispatch timers" in health().text)
        assert health().status_code == 503
        assert "dispatch timers" in client.get("/v1/incidents/1")["stalled"]
        assert "dispatch timers" in client.get("/v1/incidents")["stalled"]

        database.execute("ALTER TABLE dispatch.streams RENAME broken TO due_at")
        soon(lambda: health().status_code == 200)
