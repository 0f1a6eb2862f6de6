import psycopg
import pytest

from tests.harness import CREW, ROOT, Api, Incident


def test_an_agencys_admin_cannot_reach_another_agency(server, metro):
    other = server.admin.enrol()
    theirs, fire = f"/v1/agencies/{other.agency}", other.open()
    settings, key = {"name": "x", "profile": "three-ws"}, {"name": "x", "roles": ["admin"]}

    answers = [
        metro.put(theirs, json=settings),
        metro.put("/v1/agencies/brand-new", json=settings),
        metro.post(f"{theirs}/keys", json=key),
        metro.post(f"/v1/agencies/{metro.agency}/keys", json=key | {"agencies": [other.agency]}),
        metro.delete(f"/v1/agencies/{metro.agency}/keys/{other.ok('GET', f'{theirs}/keys')['keys'][0]['id']}"),
        metro.put(f"{theirs}/profiles/x", content="title: x"),
        metro.post("/v1/incidents", json={"id": f"{other.agency}:2"}),
        fire.seen_by(metro).send("par.started"),
        fire.seen_by(metro).send("task.completed", owner="dispatch", number=1),
        *(
            metro.get(path)
            for path in (theirs, f"{theirs}/keys", f"{theirs}/roster", fire.path, f"{fire.path}/timeline")
        ),
    ]

    assert {answer.status_code for answer in answers} == {404}
    assert metro.get("/v1/me", headers={"Fireground-Agency": other.agency}).status_code == 403
    assert [agency["agency"] for agency in metro.ok("GET", "/v1/agencies")["agencies"]] == [metro.agency]


def test_only_the_host_shares_an_incident(server, metro):
    guest, fire = server.admin.enrol(), metro.open()

    assert fire.send("incident.shared", agency="mistyped").status_code == 404
    fire.report("incident.shared", agency=guest.agency)

    assert fire.seen_by(guest).report("unit.checked_in", unit="E1")["data"]["unit"] == f"{guest.agency}:E1"
    assert fire.seen_by(guest).send("incident.shared", agency=metro.agency).status_code == 403
    assert [one["incident"] for one in guest.ok("GET", "/v1/incidents")["incidents"]] == [fire.id]


def test_a_regional_key_acts_for_several_agencies_and_no_one_of_them_can_revoke_it(server, metro):
    county = server.admin.enrol()
    centre = server.admin.with_roles("dispatcher", agency=metro.agency, agencies=[county.agency])

    assert centre.post("/v1/incidents", json={"id": 1}).json()["field"] == "Fireground-Agency"
    centre.ok("POST", "/v1/incidents", {"id": 1}, headers={"Fireground-Agency": metro.agency})
    fire = centre.open(id=f"{county.agency}:1")
    assert fire.report("unit.checked_in", unit="E1")["data"]["unit"] == f"{county.agency}:E1"
    assert centre.ok("POST", "/v1/maydays", {"unit": "E1"})["events"][0]["incident"] == fire.id
    assert centre.post("/v1/maydays", headers={"Fireground-Agency": "mistyped"}).status_code == 201
    keys = f"/v1/agencies/{metro.agency}/keys"
    assert metro.delete(f"{keys}/{metro.ok('GET', keys)['keys'][-1]['id']}").status_code == 403


def test_a_rotated_key_replaces_the_old_one_and_neither_is_stored(server, metro):
    old, keys = metro.with_roles("cad"), f"/v1/agencies/{metro.agency}/keys"

    new = metro.ok("POST", f"{keys}/{metro.ok('GET', keys)['keys'][-1]['id']}/rotation")

    assert (old.get("/v1/me").status_code, Api(server.url, new["key"]).ok("GET", "/v1/me")["roles"]) == (401, ["cad"])
    with psycopg.connect(server.database_url) as database:
        bodies = database.execute("SELECT string_agg(body, '') FROM accountability.journal WHERE stream = '@region'")
        stored = bodies.fetchone()[0]
    assert (new["id"] in stored, new["key"] in stored, old.key in stored) == (True, False, False)


@pytest.mark.parametrize(
    ("settings", "message"),
    [({"profile": "three-w"}, "did you mean three-ws?"), ({"timezone": "America/Chicgo"}, "America/Chicago?")],
)
def test_a_wrong_setting_gets_a_suggestion(metro, settings, message):
    answer = metro.put(f"/v1/agencies/{metro.agency}", json={"name": "x", "profile": "three-ws"} | settings)

    assert (answer.status_code, message in answer.json()["detail"]) == (422, True)


def test_an_incident_keeps_the_profile_that_it_opened_with(metro):
    agency = f"/v1/agencies/{metro.agency}"
    rule = "rules: {help: {when: mayday.declared, send: {engine: %d}}}"
    metro.ok("PUT", f"{agency}/profiles/ours", content=(rule % 1).encode("utf-16"))
    metro.ok("PUT", agency, {"name": "x", "profile": "ours"})
    before = metro.open()

    metro.ok("PUT", f"{agency}/profiles/ours", content=rule % 2)

    for engines, fire in enumerate([before, metro.open()], 1):
        fire.report("mayday.declared")
        assert fire.wait_for("resources.requested")["data"]["resources"] == {"engine": engines}
        assert metro.ok("GET", f"{fire.path}/profile")["rules"]["help"]["send"] == {"engine": engines}


def test_an_uploaded_profile_is_checked_and_cannot_name_a_file(metro):
    def upload(text):
        return metro.put(f"/v1/agencies/{metro.agency}/profiles/ours", content=text)

    assert upload("title: x\npar: {evry: 5m}").json()["detail"].startswith("ours:2: par.evry: no such name; did you")
    assert "--data-binary" in metro.put(f"/v1/agencies/{metro.agency}/profiles/ours", files={"file": b"title: x"}).text
    assert "is not a profile" in upload(f"extends: {ROOT}/examples/profiles/river-valley.yaml").json()["detail"]


def test_a_roster_gives_a_check_in_its_people_and_a_button_its_member(metro):
    roster = f"/v1/agencies/{metro.agency}/roster"
    metro.ok(
        "PUT", roster, content="Unit;Member;Name;Radio\r\ne1;0101;Núñez;7101\r\ne2;201;Elm;7201\r\n".encode("cp1252")
    )
    fire = metro.open()
    fire.report("unit.checked_in", unit="E1")

    metro.ok("PATCH", roster, {"crews": [{"unit": "E1", "members": CREW[1:]}]})

    assert [member["name"] for member in fire.board()["units"][0]["members"]] == ["Núñez"]
    assert metro.open().report("unit.checked_in", unit="E1")["data"]["count"] == 2
    pressed = metro.ok("POST", "/v1/dispatch/emergency-buttons", {"radio": 7201})["events"][0]
    assert (pressed["data"]["name"], Incident(metro, pressed["incident"]).board()["unplaced"]) == ("Elm", True)


def test_naming_another_agencys_unit_does_not_reveal_its_roster(server, metro):
    other = server.admin.enrol()
    other.ok("PUT", f"/v1/agencies/{other.agency}/roster", {"crews": [{"unit": "E1", "members": CREW}]})
    fire = metro.open()

    assert fire.report("unit.dispatched", unit=f"{other.agency}:E1")["data"]["members"] == []
    assert fire.seen_by(other).report("unit.checked_in", unit="E1")["data"]["count"] == 3
