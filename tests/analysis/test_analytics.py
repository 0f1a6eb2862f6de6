import csv
import json
import re
import secrets
from datetime import timedelta

import psycopg
import pytest
from psycopg.conninfo import make_conninfo

from tests.analysis.fires import START
from tests.harness import ROOT, fireground

QUERIES = re.split(r"^-- \d+\. .*\n", (ROOT / "examples/queries.sql").read_text(), flags=re.MULTILINE)[1:]


def stats(api, topic, **params):
    return api.ok("GET", f"/v1/analytics/{topic}", params=params)["rows"]


def counts(api, by, **params):
    return [(row["group"], row["maydays"]) for row in stats(api, "maydays", by=by, **params)]


def new_analyst(url):
    name = f"analyst_{secrets.token_hex(4)}"
    made = fireground("analyst", name, database_url=url)
    assert made.returncode == 0, made.stderr
    return name, make_conninfo(url, user=name, password=re.search(r"password +(\S+)", made.stdout)[1])


@pytest.fixture(scope="module")
def analyst(region, worked):
    with psycopg.connect(new_analyst(region.superuser_url)[1], autocommit=True) as connection:
        yield connection


def test_maydays_are_counted_without_their_duplicate(worked):
    (row,) = stats(worked.api, "maydays")

    # Acknowledged after 8 and 18 s, one RIT after 50 s, ended after 60 and 480 s.
    assert list(row.values()) == ["all", 2, 2, 13, 17, 1, 50, 50, 2, 270, 438]
    assert counts(worked.api, "cause") == [("collapse", 1), ("lost", 1)]
    assert counts(worked.api, "outcome") == [("rescued", 1), ("self_rescued", 1)]
    assert counts(worked.api, "minutes_since_arrival") == [("5 to 10", 1), ("10 to 15", 1)]


def test_months_and_dates_are_local(worked):
    assert counts(worked.api, "month") == [("2026-03", 2)]
    assert counts(worked.api, "all", since="2026-04-01") == []
    assert counts(worked.api, "all", until="2026-03-31T22:15") == [("all", 1)]


def test_pars_and_compliance_are_those_of_the_analysis(worked):
    tasks = {row["task"]: row for row in stats(worked.api, "compliance")}

    assert [list(row.values()) for row in stats(worked.api, "pars", by="month")] == [["2026-03", 1, 1, 1, 45, 45]]
    assert [tasks["deploy_rit"][name] for name in ("met", "missed", "percent_done")] == [1, 0, 100]
    assert [tasks["par"][name] for name in ("missed", "unrecorded", "percent_done")] == [1, 0, 0]
    assert tasks["expand_command"]["percent_done"] is None


def test_a_drill_that_turned_real_counts_only_its_real_mayday(metro):
    drill = metro.open(drill=True)
    drill.report("mayday.declared", cause="lost")
    drill.report("mayday.declared", cause="medical", real=True)

    def acknowledgements(**params):
        row = next(row for row in stats(metro, "compliance", **params) if row["task"] == "acknowledge")
        return row["open"], row["not_needed"]

    assert counts(metro, "cause") == [("medical", 1)]
    assert counts(metro, "cause", drills=True) == [("lost", 1), ("medical", 1)]
    assert (acknowledgements(), acknowledgements(drills=True)) == ((1, 0), (1, 1))


def test_a_key_sees_only_its_own_agencies(region, worked):
    county = region.admin.enrol(agency="county")

    assert [stats(county, topic) for topic in ("maydays", "pars", "compliance")] == [[], [], []]
    assert county.get("/v1/analytics/maydays?agency=metro").status_code == 404
    assert counts(region.admin, "agency") == [("metro", 2)]


def test_the_command_prints_a_table_json_or_csv(worked):
    table, as_json, as_csv = (
        fireground("stats", "--by", "cause", "--format", layout, url=worked.api.url, key=worked.api.key).stdout
        for layout in ("table", "json", "csv")
    )

    assert re.search(r"collapse +1 +1 +8 +8 +1 +50 +50 +1 +480 +480", table)
    assert json.loads(as_json)["rows"] == stats(worked.api, "maydays", by="cause")
    assert [row["median_seconds_to_end"] for row in csv.DictReader(as_csv.splitlines())] == ["480.0", "60.0"]


def test_the_ten_queries_answer_an_analyst(analyst):
    answers = [analyst.execute(query).fetchall() for query in QUERIES]

    missed, owed = answers.pop(5), answers.pop()
    assert answers == [
        [("collapse", 1, 1), ("lost", 1, 0)],
        [("metro", 2, 0, 13, 17)],
        [("2026-03", 2)],
        [(5, 1), (10, 1)],
        [("metro:26-7", 1, 50, 205, 225)],
        [("metro", 1, 1, 45)],
        [("live", 2, 13, 50)],
        [("structure_fire", 1, 2, 200)],
    ]
    assert ("backup_rit", "3.f.2", 1, 1) in missed
    assert owed == [("metro:26-7", "metro", START + timedelta(minutes=17), "a mayday was declared")]


def test_an_analyst_can_read_the_views_and_nothing_else(analyst):
    allowed = analyst.execute(
        """SELECT nspname, relname, has_table_privilege(pg_class.oid, 'INSERT, UPDATE, DELETE, TRUNCATE')
           FROM pg_class JOIN pg_namespace ON pg_namespace.oid = relnamespace
           WHERE nspname NOT IN ('pg_catalog', 'information_schema') AND relkind IN ('r', 'v')
           AND has_any_column_privilege(pg_class.oid, 'SELECT') ORDER BY 2"""
    ).fetchall()

    views = ["agencies", "incidents", "maydays", "obligations", "pars", "reviews"]
    assert allowed == [("analytics", view, False) for view in views]
    with pytest.raises(psycopg.errors.InsufficientPrivilege):
        analyst.execute("SELECT * FROM accountability.secrets")


def test_a_rebuild_keeps_the_rows_and_the_analysts_grants(region, analyst):
    def everything():
        views = ("incidents", "maydays", "obligations", "pars", "reviews")
        return [analyst.execute(f"SELECT * FROM {view} ORDER BY 1, 2, 3").fetchall() for view in views]

    before = everything()

    rebuilt = fireground("rebuild", database_url=region.database_url)

    assert rebuilt.returncode == 0, rebuilt.stderr
    assert everything() == before and all(before)


def test_the_command_touches_only_logins_that_it_made(region, worked):
    name, login = new_analyst(region.superuser_url)

    owner = fireground("analyst", region.database_user, database_url=region.superuser_url)
    removed = fireground("analyst", name, "--remove", database_url=region.superuser_url)

    assert owner.returncode == 2 and "is not an analyst's" in owner.stderr
    assert removed.returncode == 0
    with pytest.raises(psycopg.OperationalError):
        psycopg.connect(login)


def test_a_database_user_who_cannot_make_a_login_is_told_so(region):
    refused = fireground("analyst", database_url=region.database_url)

    assert refused.returncode == 2 and "CREATEROLE" in refused.stderr
