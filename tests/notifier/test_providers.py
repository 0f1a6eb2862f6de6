"""Hosted providers, each played by a server on loopback that answers as the provider's documents say."""

from urllib.parse import parse_qs

import pytest
import requests

from fireground_notifier.pages.pager_process import attempt
from tests.receivers import Receiver

VONAGE = "vonage://key:secret@15550000000/15551110000"
CLICKSEND = "clicksend://user:secret@15551110000"
TWILIO = f"twilio://AC{'a' * 32}:{'b' * 32}@15550000000/15551110000/15552220000"
PUSHOVER = f"pover://{'u' * 30}@{'a' * 30}"
PAGERDUTY = "pagerduty://integration@apikey"
LINK = "Acknowledge: https://fire.example/v1/notifications/ack?t=" + "f" * 32


@pytest.fixture
def provider(monkeypatch):
    """Every request that a plugin makes goes to this receiver instead."""
    request = requests.Session.request
    with Receiver(lambda call: {}) as receiver:

        def to_loopback(session, method, url, **options):
            session.trust_env = False
            return request(session, method, receiver.url, **options)

        monkeypatch.setattr(requests.Session, "request", to_loopback)
        monkeypatch.setattr("apprise.url.URLBase.throttle", lambda *_, **__: None)
        yield receiver


def page(url, body="Location: basement.", wake=True, reached=()):
    return attempt({"url": url, "title": "MAYDAY 1: E1", "body": body, "wake": wake, "reached": reached}, [])


def field(call, name):
    return parse_qs(call.body.decode())[name][0]


@pytest.mark.parametrize(
    ("url", "reply", "is_sent"),
    [
        (VONAGE, {"messages": [{"status": "0"}, {"status": "0"}]}, True),
        (VONAGE, {"messages": [{"status": "4", "error-text": "Bad Credentials"}]}, False),
        (VONAGE, {"messages": [{"status": "0"}, {"status": "9"}]}, False),
        (VONAGE, {"messages": []}, False),
        (CLICKSEND, {"response_code": "SUCCESS", "data": {"messages": [{"status": "SUCCESS"}]}}, True),
        (CLICKSEND, {"response_code": "SUCCESS", "data": {"messages": [{"status": "INSUFFICIENT_CREDIT"}]}}, False),
        (CLICKSEND, {"data": None}, False),
    ],
)
def test_an_sms_is_sent_only_if_the_body_of_the_reply_says_so(provider, url, reply, is_sent):
    provider.answer = lambda call: reply

    assert page(url)["reason"] == (None if is_sent else "the sms service did not take it")
    assert len(provider.calls) == 1


@pytest.mark.parametrize(
    ("url", "read", "waking", "ordinary"),
    [
        (PAGERDUTY, lambda call: call.event["payload"]["severity"], "critical", "warning"),
        (f"{PAGERDUTY}?severity=error", lambda call: call.event["payload"]["severity"], "error", "error"),
        (PUSHOVER, lambda call: field(call, "priority"), "1", "0"),
        (f"{PUSHOVER}?priority=emergency", lambda call: field(call, "priority"), "2", "2"),
        ("ntfys://ntfy.example/chiefs", lambda call: call.headers.get("x-priority"), "max", None),
        ("gotifys://gotify.example/token", lambda call: call.event["priority"], 10, 5),
    ],
)
def test_a_call_for_help_has_a_waking_priority_unless_the_url_chose_one(provider, url, read, waking, ordinary):
    page(url, wake=True), page(url, wake=False)

    assert [read(call) for call in provider.calls] == [waking, ordinary]


def test_a_retry_leaves_out_the_number_that_was_reached(provider):
    provider.answer = lambda call: 400 if field(call, "To") == "+15552220000" else 201

    first = page(TWILIO)
    second = page(TWILIO, reached=first["reached"])

    assert first == second and first["reason"]
    assert [field(call, "To")[5] for call in provider.calls] == ["1", "2", "2"]


@pytest.mark.parametrize(
    ("url", "read"),
    [
        (PAGERDUTY, lambda call: call.event["payload"]["summary"]),
        (PUSHOVER, lambda call: field(call, "message")),
        (VONAGE, lambda call: field(call, "text")),
    ],
)
def test_a_wordy_page_is_cut_to_fit_and_keeps_its_place_and_link(provider, url, read):
    page(url, f"Location: basement. Heard: {'é' * 900}\nIncident 1, 12 Elm St\n{LINK}")

    text = read(provider.calls[0])
    assert 900 < len(text.encode()) <= 1024
    assert "Location: basement." in text and text.endswith(f"...\nIncident 1, 12 Elm St\n{LINK}")


def test_twilio_takes_an_api_key_in_place_of_the_accounts_token(provider):
    provider.answer = lambda call: 201

    assert page(f"{TWILIO}?apikey=SK{'c' * 32}")["reason"] is None
    assert provider.calls[0].headers["authorization"].startswith("Basic U0tj")
