"""One mayday from end to end, as a CAD vendor would run it, embedded and on Kafka."""

import json
import re
import secrets
from concurrent.futures import ThreadPoolExecutor

import httpx
import pytest
from kafka import KafkaConsumer

from tests.harness import CREW, Api, soon
from tests.receivers import Receiver
from tests.timelines import broken_chains


def spare_channel():
    return f"OPS-{secrets.token_hex(3).upper()}"


def run_a_mayday(admin):
    spare = spare_channel()
    metro = admin.enrol("allegany-county", [spare])
    with Receiver() as cad:
        cad.answer = lambda call: 204 if cad.calls else 500
        secret = cad.subscribe(metro, "mayday.declared")["secret"]
        fire = metro.open(id="26-1042", type="structure_fire", latitude=39.65, channel="tac1")

        def post(path, **data):
            return metro.ok("POST", f"{fire.path}/{path}", data)["events"][0]

        post("check-ins", unit="E1", members=CREW), post("check-ins", unit="L1", count=3), post("check-ins", unit="R1")
        fire.report("unit.assigned", unit="R1", assignment="rit")
        post("pars")
        for unit in ("E1", "L1", "R1"):
            post("pars/1/reports", unit=unit)
        mayday = metro.ok("POST", "/v1/maydays", {"unit": "E1", "name": "birch"})["events"][0]
        post("maydays/1/acknowledgement"), post("rit-deployments", unit="R1")
        moved = post("channel-moves")
        post("maydays/1/termination", outcome="rescued", injury="injured")
        fire.report("incident.closed", confirmed=True)
        first, again = cad.wait_for("mayday.declared", 2)

    assert (moved["data"]["to"], moved["data"]["units"]) == (spare, [f"{metro.agency}:L1"])
    assert first.event == again.event == mayday
    assert first.headers["webhook-id"] == again.headers["webhook-id"]
    assert again.is_signed_with(secret)
    assert fire.wait_for("notification.sent")["caused_by"] == mayday["id"]
    soon(lambda: not fire.board()["tasks"])
    events = fire.timeline(limit=7)
    types = [event["type"] for event in events]
    for once in ("par.completed", "channel.assigned", "alarm.upgraded", "review.required", "cisd.recommended"):
        assert types.count(once) == 1, once
    assert broken_chains(events) == []
    assert (fire.board()["status"], fire.board()["alarm"]) == ("closed", 2)
    return events


def consumed_through_kafka(cluster, service):
    pages = "".join(httpx.get(f"{replica.url}/metrics", trust_env=False).text for replica in cluster.replicas[service])
    return sum(map(float, re.findall(r'fireground_events_consumed_total\{.*via="kafka"\} (\S+)', pages)))


def test_embedded(server):
    run_a_mayday(server.admin)


def test_regional_with_every_event_passing_through_kafka(cluster):
    def every_service_has_read_kafka():
        run_a_mayday(cluster.admin)
        return all(consumed_through_kafka(cluster, service) for service in cluster.replicas)

    # Until a group has its partitions, the journals carry the events.
    soon(every_service_has_read_kafka, 90)
    events = {event["id"]: event for event in run_a_mayday(cluster.admin)}

    options = {"auto_offset_reset": "earliest", "consumer_timeout_ms": 30_000}
    with KafkaConsumer("shared.events", bootstrap_servers=cluster.kafka_brokers, **options) as topic:
        for record in topic:
            headers = dict(record.headers)
            if event := events.pop(headers["ce_id"].decode(), None):
                assert json.loads(record.value) == event
                assert (record.key.decode(), headers["ce_type"].decode()) == (event["incident"], event["type"])
            if not events:
                break
    assert events == {}


def test_three_agencies_with_mutual_aid_and_two_maydays_at_once(cluster):
    pool = [spare_channel(), spare_channel()]
    city = cluster.admin.enrol("allegany-county", pool)
    county = cluster.admin.enrol("queen-annes-county", pool)
    town = cluster.admin.enrol("three-ws")
    warehouse, barn = city.open(channel=spare_channel()), county.open(channel=spare_channel())
    assert town.get(warehouse.path).status_code == 404
    warehouse.report("unit.dispatched", unit=f"{town.agency}:E1")
    warehouse.seen_by(town).report("unit.checked_in", unit="E1", members=CREW)
    barn.report("unit.checked_in", unit="E1", count=3)
    replicas = [replica.url for replica in cluster.replicas["accountability"]]
    calls = [
        (Api(replicas[0], town.key), "/v1/maydays", {"member": 102}),
        (
            Api(replicas[1], county.key),
            f"{barn.path}/events",
            [
                {"type": "mayday.declared", "data": {"unit": "E1"}},
                {"type": "dispatch.requested", "data": {"need": "channel"}},
            ],
        ),
    ]

    with Receiver() as towns_cad, ThreadPoolExecutor() as threads:
        towns_cad.subscribe(town, "mayday.declared")
        list(threads.map(lambda call: call[0].ok("POST", *call[1:]), calls))
        (told,) = towns_cad.wait_for("mayday.declared")

    assert (told.event["incident"], told.event["data"]["member"]) == (warehouse.id, f"{town.agency}:102")
    assert {fire.wait_for("channel.assigned")["data"]["channel"] for fire in (warehouse, barn)} == set(pool)
    # Each host's profile governs, whoever's unit it is.
    assert warehouse.wait_for("resources.requested")["data"]["resources"] == {"rit": 1, "ambulance": 1}
    assert barn.wait_for("resources.requested")["data"]["resources"] == {"engine": 1, "special_service": 1, "als": 1}
    assert [api.get(fire.path).status_code for api, fire in ((town, barn), (county, warehouse))] == [404, 404]


def test_many_maydays_at_once_on_two_replicas_never_share_a_channel(cluster):
    pool = [spare_channel() for _ in range(10)]
    metro = cluster.admin.enrol("allegany-county", pool)
    fires = [metro.open() for _ in range(12)]

    with ThreadPoolExecutor(12) as threads:
        list(threads.map(lambda fire: fire.report("mayday.declared"), fires))

    for fire in fires:
        fire.wait_for("alarm.upgraded")
    assert sorted(filter(None, (fire.board()["assigned_channel"] for fire in fires))) == sorted(pool)


def test_one_report_sent_to_two_replicas_at_once_is_recorded_once(cluster):
    metro = cluster.admin.enrol()
    fire = metro.open()
    clients = [Api(replica.url, metro.key) for replica in cluster.replicas["accountability"]] * 4

    with ThreadPoolExecutor(8) as threads:
        answers = list(threads.map(lambda api: api.post(f"{fire.path}/maydays", json={"id": "m1"}), clients))

    assert sorted(answer.status_code for answer in answers) == [200] * 7 + [201]
    assert len({answer.content for answer in answers}) == 1


@pytest.mark.parametrize(
    ("service", "method", "path"),
    [
        ("accountability", "GET", "/v1/me"),
        ("dispatch", "POST", "/v1/dispatch/incidents/1/events"),
        ("notifier", "GET", "/v1/notifications/subscriptions"),
    ],
)
def test_every_replica_honours_a_new_key_at_once_and_a_revocation_soon(cluster, service, method, path):
    metro = cluster.admin.enrol()
    clients = [Api(replica.url, metro.key) for replica in cluster.replicas[service]]
    assert 401 not in [api.request(method, path).status_code for api in clients]

    keys = f"/v1/agencies/{metro.agency}/keys"
    cluster.admin.ok("DELETE", f"{keys}/{metro.ok('GET', keys)['keys'][0]['id']}")

    soon(lambda: all(api.request(method, path).status_code == 401 for api in clients))


def test_dispatch_finds_a_radio_that_checked_in_behind_a_backlog(cluster):
    metro = cluster.admin.enrol()
    for replica in cluster.replicas["dispatch"]:
        replica.freeze()
    try:
        for _ in range(3):
            metro.ok("POST", f"{metro.open().path}/events", [{"type": "evacuation.ended"}] * 700)
        fire = metro.open()
        fire.report("unit.checked_in", unit="E1", members=CREW)
    finally:
        for replica in cluster.replicas["dispatch"]:
            replica.thaw()

    (pressed, *_) = metro.ok("POST", "/v1/dispatch/emergency-buttons", {"radio": 7102})["events"]

    assert (pressed["incident"], pressed["data"]["name"]) == (fire.id, "Birch")
    assert [button["activation"] for button in fire.board()["buttons"]] == [1]
