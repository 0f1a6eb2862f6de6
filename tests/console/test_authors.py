"""A report that waited in a tablet keeps its author, whoever's key sends it."""

from playwright.sync_api import expect

from tests.board.tablet import working_fire
from tests.harness import Api


def key_named(metro, name):
    issued = metro.ok("POST", f"/v1/agencies/{metro.agency}/keys", {"name": name, "roles": ["command"]})
    return Api(metro.url, issued["key"]), f"/v1/agencies/{metro.agency}/keys/{issued['id']}"


def test_an_unsent_report_names_who_entered_it_and_who_sent_it(metro, tablet):
    fire, (first, first_path), (second, _) = working_fire(metro), key_named(metro, "Zoë"), key_named(metro, "Oak")
    chief = tablet(first, f"command/{fire.id}")
    metro.ok("DELETE", first_path)
    chief.hold_mayday()
    chief.tap("Cancel")
    expect(chief.top).to_contain_text("MAYDAY NOT SENT")

    chief.tap("Change the key")
    chief.sign_in(second.key)
    chief.tap("Acknowledge")

    actors = [fire.wait_for(type)["actor"] for type in ("mayday.declared", "mayday.acknowledged")]
    assert actors == ["Zoë, sent by Oak", "Oak"]


def test_a_broken_author_never_costs_a_mayday(metro):
    answer = metro.post("/v1/maydays", json={}, headers={"Fireground-Entered-By": "%00%ff%0a" + "x" * 5000})

    assert answer.status_code == 201
    assert answer.json()["events"][-1]["incident"].startswith(metro.agency)
    (declared,) = [event for event in answer.json()["events"] if event["type"] == "mayday.declared"]
    assert declared["actor"] == "\ufffd" + "x" * 199 + ", sent by cad"
