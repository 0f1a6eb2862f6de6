"""What a referral's id gives away, who is told of a new reader, and what a drill opens."""

import pytest

from fireground_notifier.domain.delivery import stable_id
from tests.harness import Api, soon
from tests.notifier.test_cisd import REFERRALS, coordinator, only_referral, referrals, rescue, working_fire


@pytest.fixture
def peer(metro):
    return metro.with_roles("cisd")


def test_a_referrals_id_cannot_be_worked_out_from_its_incident(metro, peer):
    fire = working_fire(metro)
    rescue(fire)
    only_referral(peer)
    metro.ok("POST", "/v1/cisd/flags", {"incident": fire.id, "reason": "other"})

    ids = {one["id"] for one in referrals(peer)}

    assert len(ids) == 2
    assert ids.isdisjoint({stable_id(fire.id, metro.agency), stable_id(fire.id, metro.agency, "flagged")})


def test_a_referral_stored_under_an_unkeyed_id_is_opened_again_under_it(metro, peer, sql):
    fire = working_fire(metro)
    rescue(fire)
    unkeyed = stable_id(fire.id, metro.agency)
    sql("UPDATE notifier.referrals SET id = %s WHERE id = %s", [unkeyed, only_referral(peer)["id"]])
    peer.ok("POST", f"{REFERRALS}/{unkeyed}/handling")

    rescue(fire, member=103)

    soon(lambda: referrals(peer, status="open"))
    assert only_referral(peer)["id"] == unkeyed


def test_a_referral_erased_under_an_unkeyed_id_stays_erased(metro, peer, sql):
    erased, other = working_fire(metro), working_fire(metro)
    sql("INSERT INTO notifier.erasures VALUES (%s, 'routine')", [stable_id(erased.id, metro.agency)])

    rescue(erased)
    rescue(other)

    assert only_referral(peer)["incident"] == other.id


def test_the_coordinator_is_told_of_a_key_that_an_admin_issues_under_their_name(server, metro, peer, mail):
    coordinator(peer, mail)
    keys = f"/v1/agencies/{metro.agency}/keys"

    issued = server.admin.ok("POST", keys, {"name": "cisd", "roles": ["cisd"]})

    (page,) = mail.wait_for("peer")
    assert page["subject"] == "Someone new can read CISD referrals"
    assert issued["id"] in page.get_content() and "given by admin" in page.get_content()
    metro.ok("POST", REFERRALS, {"members": [{"id": 5}]})
    referrals(Api(server.url, issued["key"]))
    server.admin.ok("DELETE", f"{keys}/{issued['id']}")
    assert [(read["key_name"], read["key_issued_by"]) for read in peer.ok("GET", "/v1/cisd/reads")["reads"]] == [
        ("cisd", "admin")
    ]
    assert [one["issued_by"] for one in peer.ok("GET", "/v1/cisd/readers")["readers"]] == ["admin", "cad"]
    assert metro.ok("GET", "/v1/notifications/deliveries")["deliveries"] == []


def test_a_new_key_cannot_remove_the_coordinator_before_they_are_told(metro, peer, mail):
    path = f"/v1/cisd/coordinators/{coordinator(peer, mail)['id']}"
    newcomer = metro.with_roles("cisd")

    soon(lambda: newcomer.delete(path).status_code == 204)

    assert [page["subject"] for page in mail.of("peer")] == ["Someone new can read CISD referrals"]


def test_flagging_a_drill_opens_no_referral_and_says_so(metro, peer):
    drill = working_fire(metro, drill=True)
    flag = {"incident": drill.id, "reason": "member_death"}

    answer = metro.post("/v1/cisd/flags", json=flag)

    assert (answer.status_code, "is a drill" in answer.json()["detail"], referrals(peer)) == (422, True, [])
    drill.report("mayday.declared", member=102, real=True)
    assert metro.post("/v1/cisd/flags", json=flag).status_code == 204


def test_an_offer_of_support_is_kept_for_each_person_and_erased_with_the_referral(metro, peer, sql):
    rescue(working_fire(metro))
    referral = only_referral(peer)
    path = f"{REFERRALS}/{referral['id']}"
    birch, alder = (f"{path}/offers/{offer['person']}" for offer in referral["offers"][:2])

    for verb, offer in [("PUT", birch), ("PUT", birch), ("PUT", alder), ("DELETE", alder)]:
        peer.ok(verb, offer)

    assert [bool(offer["offered_at"]) for offer in only_referral(peer)["offers"]] == [True, False, False, False]
    assert peer.put(f"{path}/offers/102").status_code == 404
    peer.ok("DELETE", path)
    assert sql("SELECT FROM notifier.referral_offers WHERE referral = %s", [referral["id"]]).rowcount == 0


def test_an_admin_learns_only_whether_there_is_a_coordinator(metro, peer, mail):
    assert metro.ok("GET", "/v1/cisd/coverage") == {"agencies_without_coordinator": [metro.agency]}

    coordinator(peer, mail)

    assert metro.ok("GET", "/v1/cisd/coverage") == {"agencies_without_coordinator": []}
