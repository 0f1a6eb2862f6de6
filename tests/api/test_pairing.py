"""Pairing a tablet by a one-time code."""

import httpx

from tests.api.test_key_rotation import at_once
from tests.harness import Api


def offer(admin, **wanted):
    return admin.ok("POST", f"/v1/agencies/{admin.agency}/pairings", {"name": "BC1 tablet"} | wanted)


def pair(url, code):
    return httpx.post(f"{url}/auth/pairing", json={"code": code}, trust_env=False)


def test_a_code_gives_one_key_however_it_is_typed_and_however_many_try(metro):
    pairing = offer(metro)
    typed = pairing["code"].lower().replace("-", " ").replace("0", "o").replace("1", "l")

    answers = at_once(*[lambda: pair(metro.url, typed)] * 4)

    assert sorted(answer.status_code for answer in answers) == [201, 404, 404, 404]
    (key,) = [answer.json()["key"] for answer in answers if answer.is_success]
    me = Api(metro.url, key).ok("GET", "/v1/me")
    assert (me["name"], me["roles"], me["agency"]) == ("BC1 tablet", ["command"], metro.agency)
    assert pairing["link"] == f"{metro.url}/board#/pair/{pairing['code']}"


def test_a_code_stays_used_after_its_key_is_revoked(metro):
    pairing = offer(metro)
    pair(metro.url, pairing["code"])

    metro.ok("DELETE", f"/v1/agencies/{metro.agency}/keys/{pairing['id']}")

    assert "has been used" in pair(metro.url, pairing["code"]).json()["detail"]


def test_a_tablet_cannot_be_given_an_admins_or_peer_supports_role(metro):
    path = f"/v1/agencies/{metro.agency}/pairings"

    assert [metro.post(path, json={"name": "x", "roles": [role]}).status_code for role in ("admin", "cisd")] == [
        422
    ] * 2
