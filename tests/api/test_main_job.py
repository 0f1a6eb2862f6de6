from tests.harness import CREW


def test_smoke(metro, server):
    fire = metro.open(id="1", channel="tac1")
    fire.report("unit.checked_in", unit="E1", members=CREW)
    print(metro.ok("POST", "/v1/maydays", {"member": 102})["events"][0])
    print(metro.ok("POST", "/v1/maydays", {"member": 109})["events"][0]["incident"])
    print(metro.ok("POST", "/v1/dispatch/emergency-buttons", {"radio": 7101})["events"][0])
    print(metro.ok("POST", "/v1/dispatch/emergency-buttons", {"radio": 1})["events"][0]["incident"])
    fire.wait_for("alarm.upgraded")
    print(
        fire.board()["unplaced_maydays"],
        len(fire.timeline(limit=7)),
        len(fire.timeline(member="102")),
        len(fire.timeline(unit="e1")),
    )
    print(
        metro.ok("GET", "/v1/incidents"),
        len(metro.ok("GET", "/v1/feed")["events"]),
        len(metro.get("/openapi.json").text),
    )
