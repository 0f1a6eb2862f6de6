"""Signing in as a person, against a real OpenID Connect provider."""

import re

import httpx
import pytest
from playwright.sync_api import expect

from tests.board.tablet import Tablet, working_fire
from tests.console.desk import MARKUP
from tests.console.provider import Provider
from tests.harness import Api, Server, fireground, soon


@pytest.fixture(scope="module")
def provider(tmp_path_factory):
    return Provider(tmp_path_factory.mktemp("provider"))


@pytest.fixture(scope="module")
def server(databases, provider, tmp_path_factory):
    server = Server(tmp_path_factory.mktemp("sign-in") / "log", database_url=databases(), **provider.settings)
    server.settings["public_url"] = server.url
    provider.start(server.url)
    try:
        with server:
            yield server
    finally:
        provider.stop()
    assert server.faults() == []


@pytest.fixture(scope="module")
def hasty_replica(server, tmp_path_factory):
    """A second server on the same database, whose sign-ins last four seconds."""
    with Server(tmp_path_factory.mktemp("replica") / "log", **server.settings, oidc_hours=4 / 3600) as replica:
        yield replica
    assert replica.faults() == []


def grant(agency, *roles):
    """Give these roles to a group of the agency's own, and return the group."""
    group = f"{agency.agency}-staff"
    agency.ok("PUT", f"/v1/agencies/{agency.agency}/groups", {"groups": [{"group": group, "roles": roles}]})
    return group


def finish(server, answer):
    return httpx.post(f"{server.url}/auth/sign-in", json=answer, trust_env=False, timeout=30)


def sign_in(server, provider, login):
    return [Api(server.url, one["key"]) for one in finish(server, provider.answer(server.url, login)).json()["keys"]]


def log_in(page, login):
    page.get_by_label("Login").fill(login)
    page.get_by_role("button", name="Continue").click()


def test_an_admin_maps_a_group_and_its_member_works_in_the_console_under_their_own_name(metro, provider, desk):
    admin, fire = desk(metro, "/console#/people"), working_fire(metro)
    admin.submit("Add a group", {"Group": f"{metro.agency} {MARKUP}", "Reviewer or analyst": True}, "Save")
    login = provider.add_person("Dana Oak", f"{metro.agency} {MARKUP}", "unrelated")
    dana = desk(metro, f"/console#/incidents/{fire.id}", signed_in=False)

    dana.press("Sign in as yourself")
    log_in(dana.page, login)
    dana.submit("Add a note", {"Note": "Side C was blocked."}, "Record")

    note = fire.wait_for("note.added")
    assert note["actor"] == note["data"]["author"] == f"Dana Oak ({login})"
    assert "code=" not in dana.page.url
    admin.page.reload()
    admin.look()
    admin.submit(f"Sign out: Dana Oak ({login})", {}, "Sign out")
    soon(lambda: dana.page.reload() and (dana.settle() or dana.field("Key").is_visible()))


def test_a_person_whose_roles_differ_by_agency_never_has_both_at_once(server, metro, provider, desk):
    county, city = server.admin.enrol(), server.admin.enrol()
    login = provider.add_person("Dana", grant(metro, "admin"), grant(county, "analyst"), grant(city, "analyst"))

    as_admin, as_analyst = sign_in(server, provider, login)

    assert as_admin.get(f"/v1/agencies/{metro.agency}/keys").status_code == 200
    assert as_admin.get(f"/v1/agencies/{county.agency}/keys").status_code == 404
    assert as_analyst.get(f"/v1/agencies/{county.agency}/keys").status_code == 403
    assert len(as_analyst.ok("GET", "/v1/me")["agencies"]) == 2
    dana = desk(metro, signed_in=False)
    dana.press("Sign in as yourself")
    log_in(dana.page, login)
    dana.press(f"{county.agency}, {city.agency}: analyst")
    expect(dana.page.get_by_role("heading", level=1)).to_have_text("Reviews")


def test_a_refused_sign_in_says_why(server, metro, provider, desk):
    stranger = desk(metro, signed_in=False)
    stranger.press("Sign in as yourself")
    stranger.press("Cancel")
    expect(stranger.view.get_by_role("alert")).to_contain_text("access_denied")

    stranger.press("Sign in as yourself")
    log_in(stranger.page, provider.add_person("Sam", "visitors"))
    expect(stranger.view.get_by_role("alert")).to_contain_text(re.compile(r"No agency gives a role .*\(visitors\)"))

    stranger.page.goto(f"{server.url}/console?code=old&state=bookmarked")
    expect(stranger.view.get_by_role("alert")).to_contain_text("not started in this tab")


@pytest.mark.parametrize("field", ["code", "nonce", "code_verifier"])
def test_an_answer_that_is_not_of_this_sign_in_gives_no_key(server, metro, provider, field):
    answer = provider.answer(server.url, provider.add_person("Dana", grant(metro, "command")))

    assert finish(server, answer | {field: "a" * 48}).status_code == 403


def test_an_answer_works_once_and_signing_out_revokes_the_key(server, metro, provider):
    answer = provider.answer(server.url, provider.add_person("Dana", grant(metro, "command")))
    dana = Api(server.url, finish(server, answer).json()["keys"][0]["key"])

    assert finish(server, answer).status_code == 403
    dana.ok("DELETE", "/v1/me/sign-in")
    soon(lambda: dana.get("/v1/me").status_code == 401)
    assert metro.ok("GET", f"/v1/agencies/{metro.agency}/sign-ins") == {"sign_ins": []}


def test_taking_a_role_from_a_group_takes_it_from_those_signed_in(server, metro, provider):
    (dana,) = sign_in(server, provider, provider.add_person("Dana", grant(metro, "admin", "analyst")))

    grant(metro, "analyst", "command")

    assert dana.ok("GET", "/v1/me")["roles"] == ["analyst"]


def test_an_expired_sign_in_can_call_for_help_on_any_replica_and_do_nothing_else(
    server, hasty_replica, metro, provider
):
    answer = provider.answer(server.url, provider.add_person("Dana", grant(metro, "command")))
    dana = Api(server.url, finish(hasty_replica, answer).json()["keys"][0]["key"])
    fire = working_fire(metro).seen_by(dana)

    soon(lambda: dana.get(fire.path).status_code == 401)

    assert fire.report("mayday.declared", unit="E1")["actor"].startswith("Dana (")
    assert dana.post("/v1/dispatch/emergency-buttons", json={"radio": 7101}).status_code == 201
    refused = [fire.send("mayday.terminated", outcome="cancelled"), fire.send("unit.checked_out", unit="E1")]
    assert [answer.status_code for answer in (*refused, dana.get("/v1/feed"))] == [401, 401, 401]


def test_peer_support_is_told_of_a_person_once_however_often_they_sign_in(server, metro, provider, mail):
    peer = metro.with_roles("cisd")
    peer.ok("POST", "/v1/cisd/coordinators", {"name": "Peer", "url": mail.url("peer")})
    login = provider.add_person("Dana", grant(metro, "cisd"))
    metro.ok("POST", "/v1/cisd/referrals", {"members": [{"id": 5}]})

    for _ in range(2):
        sign_in(server, provider, login)[0].ok("GET", "/v1/cisd/referrals")

    (notice,) = [page for page in mail.wait_for("peer", 2) if "Someone new" in page["subject"]]
    assert f"Dana ({login})" in notice.get_content()
    assert [one["name"] for one in peer.ok("GET", "/v1/cisd/readers")["readers"]] == [f"Dana ({login})", "cisd"]


def test_a_tablet_names_whoever_is_signed_in_and_needs_no_provider_for_a_mayday(server, metro, provider, desk):
    fire, login = working_fire(metro), provider.add_person("Dana", grant(metro, "command"))
    chief = Tablet(desk(metro, f"/board#/command/{fire.id}", signed_in=False).page)
    chief.sign_in(metro.with_roles("command").key)
    chief.tap("Menu", chief.top)
    chief.tap("Sign in as yourself")
    log_in(chief.page, login)
    soon(lambda: "Dana" in chief.page.evaluate("localStorage['fireground/session']"))
    provider.stop()
    try:
        chief.hold_mayday()
        chief.tap("Cancel")
        assert fire.wait_for("mayday.declared")["actor"] == f"Dana ({login})"

        (signed_in,) = metro.ok("GET", f"/v1/agencies/{metro.agency}/sign-ins")["sign_ins"]
        metro.ok("DELETE", f"/v1/agencies/{metro.agency}/sign-ins/{signed_in['id']}")
        soon(lambda: "Dana" not in chief.page.evaluate("localStorage['fireground/session']"))
        chief.tap("Acknowledge")
        assert fire.wait_for("mayday.acknowledged")["actor"] == "command"

        chief.tap("Menu", chief.top)
        chief.tap("Sign in as yourself")
        expect(chief.sheet).to_contain_text("the identity provider does not answer")
        expect(chief.top).to_contain_text("● Live")
    finally:
        provider.start(server.url)


def test_half_a_configuration_stops_the_server_with_the_reason(tmp_path):
    started = fireground("serve", "--data", tmp_path, oidc_issuer="https://login.invalid")

    assert (started.returncode, "also needs FIREGROUND_OIDC_CLIENT_ID" in started.stderr) == (2, True)
