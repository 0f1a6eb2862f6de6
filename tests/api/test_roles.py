"""Every route and every report, with every role, against the tables in the docs."""

import re

import pytest

from fireground_contracts.reports import ROLES
from tests.harness import ROOT

VALID = {
    "unit": "E1",
    "member": 1,
    "division": "D",
    "event": "x",
    "incident": "elsewhere",
    "assignment": "search",
    "agency": "other",
    "role": "safety",
    "psi": 2000,
    "benchmark": "x",
    "outcome": "cancelled",
    "need": "tone",
    "target": "unit",
    "reached": True,
    "author": "Captain",
    "text": "x",
    "reason": "x",
    "findings": "x",
    "actions": [],
    "signal": "x",
    "number": 1,
    "result": "not_done",
    "source": "x",
    "radio": 1,
    "channel": "TAC1",
}
ONE_OF = {"member.checked_out": "member", "member.missing": "member", "par.reported": "unit", "due_out.set": "unit"}
MORE = {
    "task.completed": {"number": 1},
    "task.declined": {"number": 1},
    "correction.made": {"seq": 2, "in_error": True},
}


def table(page, name):
    text = (ROOT / "docs" / page).read_text().partition(f"<!-- {name} -->")[2].partition("<!--")[0]
    return [line.strip("| ").split(" | ") for line in text.strip().splitlines()[2:]]


@pytest.fixture(scope="module")
def keys(server):
    agency = server.admin.enrol()
    return {role: agency.with_roles(role) for role in ROLES}


def test_every_route_takes_just_the_roles_that_the_docs_give(server, keys):
    fire, wrong, tried = keys["cad"].open(), [], 0
    places = {"incident": fire.id, "agency": keys["cad"].agency}
    for allowed, routes in table("roles.md", "routes"):
        for verb, pattern in re.findall(r"`(\w+) ([^`]+)`", routes):
            path = re.sub(r"\{(\w+)\}", lambda found: places.get(found[1], "1"), pattern)
            # A report is read before its role is checked; any other body is refused only after.
            needs = {
                "check-ins": ["unit"],
                "reports": ["unit"],
                "rit-deployments": ["unit"],
                "termination": ["outcome"],
                "move": ["incident"],
            }
            needs |= {
                "notes": ["author", "text"],
                "corrections": ["author", "reason"],
                "settlements": ["author", "number", "result", "source"],
                "review": ["author", "findings", "actions"],
            }
            body = {field: VALID[field] for field in needs.get(path.rpartition("/")[2], [])}
            body |= MORE["correction.made"] if path.endswith("corrections") else {}
            body |= {"to": "TAC2"} if path.endswith("channel-moves") else {}
            for role, api in keys.items():
                with api.stream(verb, path, json=body) as answer:
                    is_let_in = answer.status_code != 403
                tried += 1
                is_regional = path == "/v1/admin-key/rotation"
                if is_let_in != ((allowed.endswith("key") or role in allowed.split(", ")) and not is_regional):
                    wrong.append((role, verb, pattern, answer.status_code))
            with server.admin.stream(verb, path, json=body, headers={"Authorization": "Bearer wrong"}) as answer:
                assert (answer.status_code == 401) == (allowed != "no key"), pattern

    assert (wrong, tried > 400) == ([], True)


def test_every_report_takes_just_the_roles_that_the_docs_give(keys):
    fire, wrong = keys["cad"].open(), []
    fire.report("benchmark.reported", benchmark="all_clear")
    for named, fields, allowed in table("events.md", "reports"):
        named = named.strip("`")
        required = [*re.findall(r"\*\*(\w+)\*\*", fields), *filter(None, [ONE_OF.get(named)])]
        data = {field: VALID[field] for field in required} | MORE.get(named, {})
        data |= {"to": "TAC2"} if named == "channel.moved" else {}
        for role, api in keys.items():
            status = fire.seen_by(api).send(named, **data).status_code
            if status == 422 or (status != 403) != (allowed == "any" or role in allowed.split(", ")):
                wrong.append((role, named, status))

    assert wrong == []


def test_the_regions_admin_key_cannot_read_referrals(server):
    assert server.admin.get("/v1/cisd/referrals").status_code == 403
