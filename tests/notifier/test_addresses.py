"""Addresses other than loopback are only ever given to the pure rule. Nothing connects to them."""

import asyncio
import subprocess
import sys
from datetime import UTC, datetime
from ipaddress import ip_network

import pytest

from fireground_contracts.problems import Invalid
from fireground_notifier.domain.addresses import NOT_PUBLIC, may_connect, refuse_if_plainly_private
from fireground_notifier.domain.delivery import AttemptResult
from fireground_notifier.domain.recipients import Recipient
from fireground_notifier.webhooks.client import Webhooks, new_secret
from tests.receivers import Receiver

SUBSCRIPTIONS = "/v1/notifications/subscriptions"
PRIVATE_V4 = ["127.0.0.1", "10.1.2.3", "172.16.0.1", "192.168.1.1", "169.254.1.1", "100.64.0.1", "0.0.0.0", "224.0.0.1"]
PRIVATE_V6 = ["::", "::1", "fe80::1%eth0", "fc00::1", "fec0::1", "ff0e::1", "2001:db8::1", "2001::1", "2002:a00:1::"]


def test_no_spelling_of_a_private_address_is_public():
    wrappers = ("", "::ffff:", "::", "::ffff:0:", "64:ff9b::", "64:ff9b:1::")
    spellings = [wrapper + address for wrapper in wrappers for address in PRIVATE_V4]

    assert [address for address in (*spellings, *PRIVATE_V6) if may_connect(address, [])] == []


def test_public_and_listed_addresses_may_be_connected_to():
    assert all(may_connect(one, []) for one in ("11.2.3.4", "::ffff:11.2.3.4", "64:ff9b::11.2.3.4", "2600::1"))
    listed = [ip_network("10.1.0.0/16")]
    assert [may_connect(one, listed) for one in ("10.1.2.3", "::ffff:10.1.2.3", "10.2.0.1")] == [True, True, False]


@pytest.mark.parametrize("host", ["LOCALHOST.", "a.localhost", "127.1", "0x7f000001", "2130706433", "[::1]"])
def test_what_is_plainly_private_is_refused_without_a_look_up(host):
    with pytest.raises(Invalid, match="FIREGROUND_WEBHOOK_ALLOW"):
        refuse_if_plainly_private(host, [])


@pytest.mark.parametrize(
    "url",
    ["http://127.0.0.2:{}/", "http://[::ffff:127.0.0.2]:{}", "ftp://127.0.0.1:{}", "http://[:{}", "http://a..b", "a\0"],
)
def test_a_bad_url_is_refused_when_subscribing(metro, cad, url):
    refusal = metro.post(SUBSCRIPTIONS, json={"url": url.format(cad.server_port), "types": ["*"]})

    assert (refusal.status_code, refusal.json()["field"]) == (422, "url")


def test_a_name_is_judged_by_the_address_that_it_resolves_to(cad):
    url, now = f"http://localhost:{cad.server_port}/", datetime.now(UTC)
    named = Recipient(id="1", agency="a", kind="subscription", url=url, via="", secret=new_secret(), created_at=now)

    async def post(*allowed):
        webhooks = Webhooks([ip_network(one) for one in allowed])
        outcome = await webhooks.post(named, "1", "{}")
        await webhooks.close()
        return outcome

    assert asyncio.run(post()) == AttemptResult(NOT_PUBLIC, is_final=True)
    assert cad.calls == []
    assert asyncio.run(post("127.0.0.1")) == AttemptResult()


def test_apprise_is_held_to_the_address_that_it_connects_to(mail):
    """The early refusal is passed by allowing there what the guard does not, as when a name's answer changes."""
    script = """if True:
        import ipaddress, sys
        from fireground_notifier.pages.pager_process import attempt, guard_connections
        request, loopback = {"url": sys.argv[1], "title": "t", "body": "b"}, [ipaddress.ip_network("127.0.0.1")]
        for allowed in (loopback, []):
            guard_connections(allowed)
            print(attempt(request, loopback)["reason"])"""

    ran = subprocess.run([sys.executable, "-c", script, mail.url("chief")], capture_output=True, text=True, check=True)

    assert ran.stdout.splitlines() == ["None", NOT_PUBLIC]
    assert len(mail.messages) == 1


def test_no_redirect_is_followed(metro, cad):
    with Receiver(lambda call: (307, {"location": cad.url})) as moved:
        subscription = moved.subscribe(metro, "mayday.*")
        push = {"name": "Chief", "url": f"gotify://127.0.0.1:{moved.server_port}/token"}
        contact = metro.ok("POST", "/v1/notifications/contacts", push)

        assert "redirects" in metro.ok("POST", f"{SUBSCRIPTIONS}/{subscription['id']}/ping")["reason"]
        assert not metro.ok("POST", f"/v1/notifications/contacts/{contact['id']}/ping")["delivered"]
    assert (len(moved.calls), cad.calls) == (2, [])


@pytest.mark.parametrize(
    "url",
    [
        "syslog://",
        "json://127.0.0.1:{port}",
        "mailto://127.0.0.2:{port}?from=a@example.org",
        "mailto://127.0.0.1:{port}?from=a@example.org&SMTP=127.0.0.2",
        "mailto://127.0.0.1:{port}?from=a@example.org&pgp%70ub={file}",
        "mailto://127.0.0.1:{port}?from=a@example.org;pgppub={file}",
        "mailto://127.0.0.1:{port}?from=a@example.org&to=nobody",
        "ntfy://127.0.0.1:{port}/topic?attach={file}",
        "ntfy://127.0.0.2:{port}/topic",
        "gotify://127.0.0.1:{port}/token?redirect=yes",
        "mailto://127.0.0.1:99999?from=a@example.org",
        "twilio://hunter2",
    ],
)
def test_a_contact_may_only_be_a_public_network_service(metro, cad, tmp_path, url):
    contact = {"name": "Chief", "url": url.format(port=cad.server_port, file=tmp_path / "key")}

    refusal = metro.post("/v1/notifications/contacts", json=contact)

    assert (refusal.status_code, refusal.json()["field"]) == (422, "url")
    assert contact["url"] not in refusal.text
