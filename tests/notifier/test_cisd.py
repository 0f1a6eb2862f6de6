from datetime import datetime, timedelta

import pytest

from tests.harness import ALL_ROLES, CREW, soon

REFERRALS = "/v1/cisd/referrals"


@pytest.fixture
def peer(metro):
    return metro.with_roles("cisd")


def referrals(api, **filters):
    return api.ok("GET", REFERRALS, params=filters)["referrals"]


def only_referral(api):
    (listed,) = soon(lambda: referrals(api))
    return api.ok("GET", f"{REFERRALS}/{listed['id']}")


def parts(referral):
    return [(person["part"], person["name"] or person["unit"]) for person in referral["people"]]


def coordinator(peer, mail, **options):
    return peer.ok("POST", "/v1/cisd/coordinators", {"name": "Peer", "url": mail.url("peer"), **options})


def rescue(fire, member=102, **ending):
    fire.report("mayday.declared", member=member)
    return fire.report("mayday.terminated", outcome="rescued", **ending)


def working_fire(metro, **data):
    fire = metro.open(**data)
    fire.report("unit.checked_in", unit="E1", members=CREW)
    return fire


def test_each_agency_is_told_of_its_own_people(server, metro, peer):
    county = server.admin.enrol()
    fire = working_fire(metro)
    fire.report("unit.checked_in", unit="BC1", members=[{"id": 1, "name": "Oak"}])
    fire.report("role.assigned", role="command", unit="BC1")
    fire.report("unit.checked_in", unit="E7", members=[{"id": 7, "name": "Bystander"}])
    fire.report("unit.checked_in", unit=f"{county.agency}:R1", members=[{"id": 9, "name": "Elm"}])
    fire.report("mayday.declared", member=102)
    fire.report("member.checked_in", member=103, unit="E7")
    for unit in ("R1", "L2"):
        fire.report("rit.deployed", unit=unit)
    fire.report("emergency_button.pressed", radio=7102)
    fire.seen_by(metro.with_roles("dispatcher")).report("contact.attempted", target="unit", reached=False)

    ended = fire.report("mayday.terminated", outcome="rescued", injury="injured")

    ours = only_referral(peer)
    assert parts(ours) == [
        *(("member", "Birch"), ("crew", "Alder"), ("crew", "Cedar"), ("rit", f"{metro.agency}:L2")),
        *(("command", "Oak"), ("dispatcher", "dispatcher"), ("dispatcher", None)),
    ]
    windows = [datetime.fromisoformat(ours[name]) for name in ("defusing_by", "debriefing_from", "debriefing_by")]
    since = datetime.fromisoformat(ended["occurred_at"])
    assert [at - since for at in windows] == [timedelta(hours=12), timedelta(days=1), timedelta(days=10)]
    assert ours["priority"] == "urgent"
    county_peer = county.with_roles("cisd")
    assert parts(only_referral(county_peer)) == [("rit", "Elm")]
    assert county_peer.get(f"{REFERRALS}/{ours['id']}").status_code == 404


def test_a_member_who_died_is_not_listed_for_support(metro, peer):
    rescue(working_fire(metro), injury="fatal")

    assert parts(only_referral(peer)) == [("crew", "Alder"), ("crew", "Cedar"), ("dispatcher", None)]


def test_a_second_mayday_reaches_another_agency_without_a_new_recommendation(server, metro, peer):
    county, fire = server.admin.enrol(), working_fire(metro)
    fire.report("unit.checked_in", unit=f"{county.agency}:E9", members=[{"id": 9, "name": "Elm"}])
    rescue(fire)
    only_referral(peer)

    rescue(fire, member=9)

    assert parts(only_referral(county.with_roles("cisd"))) == [("member", "Elm")]
    assert len(fire.timeline(type="cisd.recommended")) == 1


def test_the_coordinator_is_paged_without_names_and_reminded_until_it_is_handled(metro, peer, mail, sql):
    fire = working_fire(metro, id="ELM-FIRE", address="12 Elm St")
    rescue(fire)
    referral = only_referral(peer)

    coordinator(peer, mail)

    (page,) = mail.wait_for("peer")
    assert page["subject"] == "CISD referral waiting (routine)"
    assert [word for word in ("Birch", "E1", "Elm", "ELM", "mayday") if word in page.get_content()] == []
    sql("UPDATE notifier.referrals SET remind_at = now() WHERE id = %s", [referral["id"]])
    assert "still waiting" in mail.wait_for("peer", 2)[1]["subject"]
    peer.ok("POST", f"{REFERRALS}/{referral['id']}/handling")
    assert referrals(peer, status="open") == []
    assert [one["remind_at"] for one in referrals(peer, status="handled")] == [None]


def test_referrals_and_their_reads_come_in_pages_newest_first(peer):
    for member in (101, 102, 103):
        peer.post(REFERRALS, json={"members": [{"id": member}]})
    everything = referrals(peer)
    first = peer.ok("GET", REFERRALS, params={"limit": 2})

    assert first["referrals"] + referrals(peer, after=first["next"]) == everything
    assert (len(everything), everything) == (3, sorted(everything, key=lambda one: one["opened_at"], reverse=True))
    reads = peer.ok("GET", "/v1/cisd/reads", params={"limit": 4})
    older = peer.ok("GET", "/v1/cisd/reads", params={"after": reads["next"]})
    assert (len(reads["reads"]), len(older["reads"]), older["next"]) == (4, 2, None)


def test_a_flag_refers_everyone_who_was_there_once(server, metro, peer):
    fire, officer = working_fire(metro), metro.with_roles("command")
    flag = {"incident": fire.id, "reason": "child_death"}

    assert [officer.post("/v1/cisd/flags", json=flag).status_code for _ in range(2)] == [204, 204]

    referral = only_referral(peer)
    assert (referral["reasons"], referral["referred_by"]) == (["a child died"], "command")
    assert [name for part, name in parts(referral) if part == "on_scene"] == ["Alder", "Birch", "Cedar"]
    assert server.admin.enrol().post("/v1/cisd/flags", json=flag).status_code == 404


def test_an_officer_refers_only_their_own_people_and_no_notes_are_taken(server, metro, peer):
    stranger = {"members": [{"id": 1}, {"id": f"{server.admin.enrol().agency}:1"}]}

    assert metro.post(REFERRALS, json=stranger).status_code == 404
    assert metro.post(REFERRALS, json={"members": [{"id": 1}], "notes": "not sleeping"}).status_code == 422
    assert referrals(peer) == []


def test_every_look_is_logged(metro, peer):
    metro.ok("POST", REFERRALS, {"members": [{"id": 5}]})
    referral = only_referral(peer)
    peer.ok("DELETE", f"{REFERRALS}/{referral['id']}")

    reads = peer.ok("GET", "/v1/cisd/reads", params={"referral": referral["id"]})["reads"]

    assert [(read["action"], read["key_name"]) for read in reads] == [(a, "cisd") for a in ("erased", "read", "listed")]


def test_an_erased_referral_is_opened_again_only_by_a_graver_recommendation(metro, peer, sql):
    fire = working_fire(metro)
    rescue(fire)
    peer.ok("DELETE", f"{REFERRALS}/{only_referral(peer)['id']}")

    rescue(fire, member=103)
    later = working_fire(metro)
    rescue(later)

    assert only_referral(peer)["incident"] == later.id
    rescue(fire, member=101, injury="injured")
    soon(lambda: [one["priority"] for one in referrals(peer)] == ["urgent", "routine"])


def everything_in(sql, keeping):
    tables = sql("""SELECT table_schema || '.' || table_name FROM information_schema.tables
                    WHERE table_schema NOT IN ('pg_catalog', 'information_schema')""").fetchall()
    found = "SELECT FROM {} AS one WHERE one::text LIKE %s LIMIT 1"
    return {table for (table,) in tables if sql(found.format(table), [f"%{keeping}%"]).rowcount}


def test_no_other_role_or_output_reveals_a_referral_and_erasing_leaves_no_name(server, metro, peer, cad, mail, sql):
    paged = coordinator(peer, mail)
    fire = working_fire(metro)
    cad.subscribe(metro, "*", drills=True)
    metro.ok("POST", "/v1/notifications/contacts", {"name": "Chief", "url": mail.url("chief"), "types": ["*"]})
    before = fire.timeline()

    metro.ok("POST", REFERRALS, {"incident": fire.id, "members": [{"id": 555, "name": "Zelkova"}]})
    link = mail.wait_for("peer")[0].get_content().split("example.org")[-1].strip()
    assert metro.post(link).status_code == 200
    soon(lambda: only_referral(peer)["pages"][0]["status"] == "sent")
    referral = only_referral(peer)

    assert parts(referral) == [("referred", "Zelkova")]
    assert (fire.timeline(), cad.calls, mail.of("chief")) == (before, [], [])
    assert metro.ok("GET", "/v1/notifications/deliveries")["deliveries"] == []
    assert everything_in(sql, "Zelkova") == {"notifier.referrals"}
    assert everything_in(sql, referral["id"]) == {
        f"notifier.{t}" for t in ("referrals", "deliveries", "referral_reads")
    }
    assert everything_in(sql, paged["id"]) == {"notifier.recipients", "notifier.deliveries"}
    outputs = [fire.path, f"{fire.path}/timeline", "/v1/feed", "/v1/notifications/contacts", "/v1/analytics/maydays"]
    outputs += [f"{fire.path}/{part}" for part in ("analysis", "export", "neris")]
    shown = str([metro.ok("GET", path) for path in outputs]) + metro.get("/metrics").text + server.log.read_text()
    assert [one for one in ("Zelkova", referral["id"], paged["id"]) if one in shown] == []
    path = f"{REFERRALS}/{referral['id']}"
    tries = [("GET", one) for one in (REFERRALS, path, "/v1/cisd/reads", "/v1/cisd/coordinators")]
    tries += [("DELETE", path), ("POST", f"{path}/handling")]
    others = (server.admin, metro.with_roles(*ALL_ROLES))
    assert {api.request(*one).status_code for api in others for one in tries} == {403}

    peer.ok("DELETE", path)

    assert everything_in(sql, "Zelkova") == set()
    assert everything_in(sql, referral["id"]) == {"notifier.referral_reads"}
