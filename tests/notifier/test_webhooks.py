import re
from datetime import datetime

import psycopg
import pytest

from fireground_notifier.deliveries.sender import SLOTS
from tests.harness import CREW, Api, Server, soon
from tests.receivers import HANG, Receiver

SUBSCRIPTIONS, DELIVERIES = "/v1/notifications/subscriptions", "/v1/notifications/deliveries"


def log(api, **filters):
    return api.ok("GET", DELIVERIES, params=filters)["deliveries"]


def benchmarks(fire, count):
    report = {"type": "benchmark.reported", "data": {"benchmark": "all_clear"}}
    fire.api.ok("POST", f"{fire.path}/events", [report] * count)


def test_a_mayday_arrives_signed_as_it_was_stored_and_goes_on_the_timeline(metro, cad, sql):
    subscription = cad.subscribe(metro, "MAYDAY.*")
    fire = metro.open()

    mayday = fire.report("mayday.declared", unit="E1", text="é 🔥 %s \\ '")

    (call,) = cad.wait_for()
    stored = "SELECT body FROM accountability.feed WHERE stream = %s AND seq = %s"
    assert call.body.decode() == sql(stored, [fire.id, mayday["seq"]]).fetchone()[0]
    assert call.is_signed_with(subscription["secret"])
    sent = fire.wait_for("notification.sent", recipient=subscription["id"], attempts=1)
    assert sent["caused_by"] == mayday["id"] == call.headers["webhook-id"]
    assert [one["status"] for one in log(metro)] == ["sent"]


def test_a_failed_call_is_retried_under_its_id_on_the_same_connection(metro, cad):
    cad.answer = lambda call: 204 if cad.calls else 500
    cad.subscribe(metro, "incident.opened")

    metro.open().wait_for("notification.sent", attempts=2)

    first, second = cad.calls
    assert (first.headers["webhook-id"], first.port) == (second.headers["webhook-id"], second.port)
    assert re.search(
        r'fireground_deliveries_total\{result="retry",service="notifier"\} [1-9]', metro.get("/metrics").text
    )


def test_retry_after_puts_the_next_attempt_off(metro, cad):
    cad.answer = lambda call: (429, {"retry-after": "900"})
    cad.subscribe(metro, "incident.opened")
    metro.open()

    (waiting,) = soon(lambda: [one for one in log(metro) if one["reason"]])

    pause = datetime.fromisoformat(waiting["next_attempt_at"]) - datetime.fromisoformat(waiting["created_at"])
    assert pause.total_seconds() >= 900
    assert waiting["reason"] == "the receiver answered 429"


def test_what_is_given_up_on_is_on_the_timeline_and_can_be_sent_again(metro, cad, sql):
    cad.answer = lambda call: (503, {"retry-after": "900"})
    cad.subscribe(metro, "incident.opened")
    fire = metro.open()
    (waiting,) = soon(lambda: [one for one in log(metro) if one["reason"]])

    a_day_later = "created_at = now() - interval '25 h', due_at = now(), attempts = 100"
    sql(f"UPDATE notifier.deliveries SET {a_day_later} WHERE id = %s", [waiting["id"]])
    fire.wait_for("notification.failed", reason="the receiver answered 503")
    cad.answer = lambda call: 200
    again = metro.ok("POST", f"{DELIVERIES}/{waiting['id']}/redelivery")

    fire.wait_for("notification.sent", delivery=again["id"])
    assert len({(call.headers["webhook-id"], call.body) for call in cad.calls}) == 1
    assert [one["status"] for one in log(metro)] == ["sent", "failed"]


def test_a_mayday_overtakes_a_hanging_backlog_and_other_receivers_do_not_wait(metro, cad):
    with Receiver(lambda call: 204 if call.event["type"] == "mayday.declared" else HANG) as stuck:
        stuck.subscribe(metro, "benchmark.*", "mayday.declared")
        cad.subscribe(metro, "benchmark.*")
        fire = metro.open()
        benchmarks(fire, 40)
        stuck.wait_for(count=SLOTS)

        fire.report("mayday.declared")

        stuck.wait_for("mayday.declared")
        cad.wait_for(count=40)
        assert len(stuck.heard("benchmark.reported")) == SLOTS
        stuck.release()
        soon(lambda: not log(metro, status="waiting"))
    assert len(stuck.calls) == 41
    soon(lambda: len(fire.timeline(type="notification.sent")) == 81)


def test_more_maydays_at_once_than_there_are_slots_all_arrive_once(metro, cad):
    cad.subscribe(metro, "mayday.declared")

    metro.open().report("mayday.declared", members=list(range(40)))

    soon(lambda: len(log(metro, status="sent")) == 40)
    assert sorted(call.event["data"]["mayday"] for call in cad.calls) == list(range(1, 41))


def test_a_home_agency_hears_its_units_mayday_and_a_stranger_does_not(server, metro, cad):
    county, stranger = server.admin.enrol(), server.admin.enrol()
    for agency in (county, stranger):
        cad.subscribe(agency, "mayday.declared")
    fire = metro.open()
    fire.report("unit.checked_in", unit=f"{county.agency}:E9", members=CREW)

    fire.report("mayday.declared", unit="E9")

    fire.wait_for("notification.sent", agency=county.agency)
    assert log(stranger) == log(metro) == []


def test_history_is_heard_by_nobody_and_a_drill_only_on_request_until_it_turns_real(metro, cad):
    live, drills = cad.subscribe(metro, "mayday.declared"), cad.subscribe(metro, "mayday.declared", drills=True)
    metro.open(history=True, occurred_at="2020-03-14T02:10Z").report("mayday.declared", "2020-03-14T02:20Z")
    drill = metro.open(drill=True)
    drill.report("mayday.declared")
    assert drill.wait_for("notification.sent")["mode"] == "drill"

    drill.report("mayday.updated", real=True)

    assert drill.wait_for("notification.sent", recipient=live["id"])["mode"] == "live"
    heard = {(one["recipient"], one["type"]) for one in log(metro)}
    assert heard == {(live["id"], "mayday.updated"), *((drills["id"], f"mayday.{t}") for t in ("declared", "updated"))}
    assert len(log(metro)) == 3


def test_a_button_that_opens_its_own_incident_is_heard(metro, cad):
    cad.subscribe(metro, "emergency_button.*")

    metro.ok("POST", "/v1/dispatch/emergency-buttons", {"radio": 1})

    assert cad.wait_for()[0].event["source"] == "dispatch"


def test_a_subscription_hears_nothing_from_before_it_or_after_its_deletion(metro, cad):
    fire = metro.open()
    benchmarks(fire, 1)
    first = cad.subscribe(metro, "benchmark.*")
    later = fire.report("benchmark.reported", benchmark="defensive")
    fire.wait_for("notification.sent")
    metro.ok("DELETE", f"{SUBSCRIPTIONS}/{first['id']}")
    second = cad.subscribe(metro, "benchmark.*")

    benchmarks(fire, 1)

    fire.wait_for("notification.sent", recipient=second["id"])
    assert [one["event"] for one in log(metro, recipient=first["id"])] == [later["id"]]


def test_the_notifiers_journal_does_not_copy_the_log(metro, cad, sql):
    cad.subscribe(metro, "incident.closed")
    fire = metro.open()
    fire.report("unit.checked_in", unit="E1", members=CREW)
    fire.report("incident.closed")
    fire.wait_for("notification.sent")

    kept = sql("SELECT type FROM notifier.journal WHERE stream = %s ORDER BY version", [fire.id]).fetchall()
    assert kept == [("incident.opened",), ("notification.sent",)]


def test_both_secrets_sign_after_a_rotation_unless_the_old_one_has_leaked(metro, cad):
    old = cad.subscribe(metro, "mayday.*")
    path = f"{SUBSCRIPTIONS}/{old['id']}"
    new = metro.ok("POST", f"{path}/rotation")
    metro.open().report("mayday.declared")
    cad.wait_for()
    newest = metro.ok("POST", f"{path}/rotation", {"overlap_seconds": 0})

    assert metro.ok("POST", f"{path}/ping") == {"delivered": True, "reason": None}

    signed = [[call.is_signed_with(one["secret"]) for one in (old, new, newest)] for call in cad.calls]
    assert signed == [[True, True, False], [False, False, True]]


def test_the_log_pages_without_gaps(metro, cad):
    cad.subscribe(metro, "benchmark.*")
    benchmarks(metro.open(), 5)
    cad.wait_for(count=5)

    first = metro.ok("GET", DELIVERIES, params={"limit": 3})
    rest = metro.ok("GET", DELIVERIES, params={"limit": 3, "after": first["next"]})

    assert [one["id"] for one in first["deliveries"] + rest["deliveries"]] == [one["id"] for one in log(metro)]
    assert rest["next"] is None


def test_only_the_agencys_own_admin_reaches_its_subscriptions(server, metro, cad):
    subscription, other = cad.subscribe(metro, "incident.opened"), server.admin.enrol()
    metro.open()
    (delivery,) = soon(lambda: log(metro))
    path = f"{SUBSCRIPTIONS}/{subscription['id']}"
    tries = [("DELETE", path), ("POST", f"{path}/ping"), ("POST", f"{path}/rotation")]
    tries.append(("POST", f"{DELIVERIES}/{delivery['id']}/redelivery"))
    officer = metro.with_roles("command", "cad", "analyst", "cisd")

    assert {other.request(*one).status_code for one in tries} == {404}
    assert {officer.request(*one).status_code for one in tries} == {403}
    assert other.ok("GET", SUBSCRIPTIONS) == {"subscriptions": []}


@pytest.mark.parametrize(("types", "says"), [(["mayday.declard"], "did you mean"), (["notification.*"], "feed")])
def test_a_pattern_that_would_never_be_heard_is_refused(metro, cad, types, says):
    refusal = metro.post(SUBSCRIPTIONS, json={"url": cad.url, "types": types})

    assert (refusal.status_code, refusal.json()["field"]) == (422, "types")
    assert says in refusal.json()["detail"]


def test_a_call_cut_off_by_a_kill_is_made_again_and_logged_once_and_old_rows_are_pruned(databases, tmp_path, cad):
    with Server(tmp_path / "log", database_url=databases()) as server:
        metro = server.admin.enrol()
        cad.subscribe(metro, "incident.opened", "mayday.declared")
        fire = metro.open()
        fire.wait_for("notification.sent")
        with psycopg.connect(server.database_url) as connection:
            connection.execute("UPDATE notifier.deliveries SET created_at = now() - interval '31 days'")
        cad.answer = lambda call: 204 if cad.heard("mayday.declared") else HANG
        mayday = fire.report("mayday.declared")
        cad.wait_for("mayday.declared")

        server.kill_and_restart()

        fire.wait_for("notification.sent", attempts=2)
        assert [call.headers["webhook-id"] for call in cad.heard("mayday.declared")] == [mayday["id"]] * 2
        assert len(fire.timeline(type="notification.*")) == 2
        assert [one["type"] for one in log(metro)] == ["mayday.declared"]
    assert server.faults() == []


def test_two_replicas_send_each_webhook_once(server, metro, cad, tmp_path):
    with Server(tmp_path / "log", **server.settings) as replica:
        cad.subscribe(metro, "benchmark.*", "mayday.declared")
        fire = metro.open()
        for api in (metro, Api(replica.url, metro.key)) * 3:
            benchmarks(fire.seen_by(api), 20)
            fire.seen_by(api).report("mayday.declared")

        soon(lambda: len(fire.timeline(type="notification.sent")) >= 126)
    assert len({call.headers["webhook-id"] for call in cad.calls}) == len(cad.calls) == 126
    assert replica.faults() == []


def test_a_maydays_webhook_does_not_wait_for_the_notifiers_commit_and_its_failure_is_still_recorded(server, metro, cad):
    cad.answer = lambda call: 204 if cad.calls else 500
    cad.subscribe(metro, "mayday.declared")
    fire = metro.open()
    with psycopg.connect(server.database_url) as database:
        database.execute("LOCK TABLE notifier.streams IN SHARE MODE")

        fire.report("mayday.declared")

        cad.wait_for("mayday.declared")
        assert log(metro) == []

    fire.wait_for("notification.sent", attempts=2)
    assert len(cad.calls) == 2
