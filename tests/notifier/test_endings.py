"""What the people who were paged hear when a call for help ends."""

import re

import httpx
import pytest

from fireground_contracts.subjects.maydays import MaydayTerminated
from fireground_notifier.domain.endings import ending_of
from tests.harness import CREW, soon
from tests.notifier.test_pages import DELIVERIES, contact


def pages(api):
    return sorted((one["recipient"], one["type"], one["status"]) for one in api.ok("GET", DELIVERIES)["deliveries"])


def test_ending_a_mayday_stops_its_escalation_and_tells_whoever_was_paged(server, metro, mail):
    chief = contact(metro, mail.url("chief"))["id"]
    deputy = contact(metro, mail.url("deputy"), order=2)["id"]
    fire = metro.open(id="26-1042")
    fire.report("mayday.declared", unit="E1")
    fire.report("mayday.declared", unit="E2")
    soon(lambda: len(fire.timeline(type="notification.sent")) == 2)

    fire.report("mayday.terminated", mayday=1, outcome="cancelled")

    notice = mail.wait_for("chief", 3)[2]
    assert notice["subject"] == "MAYDAY 1 CANCELLED by command"
    assert "It follows this page: MAYDAY 1: E1" in notice.get_content()
    assert [page[1:] for page in pages(metro) if page[0] == deputy] == [
        ("mayday.declared", "cancelled"),
        ("mayday.declared", "waiting"),
    ]
    soon(lambda: (chief, "mayday.terminated", "sent") in pages(metro))
    (first,) = (page for page in mail.of("chief") if page["subject"].startswith("MAYDAY 1:"))
    link = server.url + re.search(r"/v1/notifications/\S+", first.get_content())[0]
    assert "<h1>MAYDAY 1 CANCELLED by command</h1>" in httpx.get(link, trust_env=False).text


def test_a_mayday_that_is_moved_is_paged_from_its_fire_and_ends_there(metro, mail):
    contact(metro, mail.url("chief"))
    deputy = contact(metro, mail.url("deputy"), order=2)["id"]
    stray, fire = metro.open(id="STRAY"), metro.open(id="FIRE")
    stray.report("mayday.declared", unit="E1")
    stray.wait_for("notification.sent")

    assert stray.send("mayday.moved", incident=fire.id).is_success

    subjects = sorted(page["subject"] for page in mail.wait_for("chief", 3)[1:])
    assert subjects[0] == "MAYDAY 1 CONTINUES at another incident" and subjects[1].startswith("MAYDAY 1: E1")
    assert [page[2] for page in pages(metro) if page[0] == deputy] == ["cancelled", "waiting"]
    fire.report("mayday.terminated", outcome="rescued")
    assert mail.wait_for("chief", 4)[3]["subject"] == "MAYDAY 1 ENDED by command: rescued"


def test_a_contact_who_asked_for_endings_gets_one_page_about_each(metro, mail):
    chief = contact(metro, mail.url("chief"), types=["mayday.declared", "mayday.terminated"])["id"]
    fire = metro.open()
    fire.report("mayday.declared", unit="E1")
    fire.wait_for("notification.sent")

    fire.report("mayday.terminated", outcome="rescued")

    assert mail.wait_for("chief", 2)[1]["subject"] == "MAYDAY 1 ENDED by command: rescued"
    assert [page[:2] for page in pages(metro)] == [(chief, "mayday.declared"), (chief, "mayday.terminated")]


@pytest.mark.parametrize(
    ("result", "title"),
    [
        ("accidental", "EMERGENCY BUTTON 1 was accidental, says dispatch"),
        ("mayday", "MAYDAY 1 ENDED by command: rescued"),
    ],
)
def test_a_buttons_pages_end_when_it_is_accidental_or_when_its_mayday_does(metro, mail, result, title):
    contact(metro, mail.url("chief"), types=["emergency_button.pressed"])
    deputy = contact(metro, mail.url("deputy"), types=["emergency_button.pressed"], order=2)["id"]
    fire = metro.open()
    fire.report("unit.checked_in", unit="E1", members=CREW)
    fire.report("emergency_button.pressed", radio=7102)
    fire.wait_for("notification.sent")

    fire.report("contact.attempted", target="unit", reached=True, result=result)
    if result == "mayday":
        fire.wait_for("mayday.declared")
        fire.report("mayday.terminated", outcome="rescued")

    assert mail.wait_for("chief", 2)[1]["subject"] == title
    assert (deputy, "emergency_button.pressed", "cancelled") in pages(metro)


@pytest.mark.parametrize("outcome", ["moved", "duplicate", "effort_terminated", "of_a_later_version"])
def test_a_mayday_whose_person_may_still_be_in_trouble_is_never_worded_as_over(outcome):
    ending = ending_of(MaydayTerminated.model_construct(mayday=1, outcome=outcome))

    assert not re.search(r"\b(ended|over|safe|cancelled|terminated)\b", f"{ending.title} {ending.detail}", re.I)
    assert ending.stops_escalation == (outcome != "of_a_later_version")


def test_whoever_was_paged_is_told_when_the_report_is_taken_back(metro, mail):
    contact(metro, mail.url("chief"), types=["evacuation.ordered"])
    fire = metro.open()
    order = fire.report("evacuation.ordered")
    fire.wait_for("notification.sent")

    fire.report("correction.made", author="Command", reason="A wrong tap", event=order["id"], in_error=True)

    assert mail.wait_for("chief", 2)[1]["subject"] == "WITHDRAWN: EVACUATION ordered"
